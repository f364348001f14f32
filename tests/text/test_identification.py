"""The sentences are model-written."""

import pytest

from workbench.text.espeak.library import is_installed
from workbench.text.languages import identification
from workbench.text.languages.identification import identify

ITALIAN = "Questa mattina siamo andati al mercato per comprare della frutta, ma il negozio era già chiuso. " * 3
TAJIK = "Мо имрӯз ба бозор рафтем, то ки мева ва сабзавот харем, вале мағоза аллакай баста шуда буд. " * 3
MAORI = "I haere mātou ki te mākete i tēnei ata ki te hoko huarākau, engari kua kati kē te toa. " * 3
needs_espeak = pytest.mark.skipif(not is_installed(), reason="the extra espeak is not installed")


@needs_espeak
def test_a_clear_language_is_chosen():
    assert identify(ITALIAN).code == "it"


@needs_espeak
def test_a_language_that_espeak_lacks_is_named_and_not_chosen():
    found = identify(TAJIK)
    assert not found.code and "is tg, which espeak-ng lacks" in found.obstacle


@pytest.mark.parametrize("text", [MAORI, "12 34"])
def test_a_language_that_the_classifier_does_not_know_is_not_taken_for_another(text):
    found = identify(text)
    assert not found.code and ("in doubt" in found.obstacle or "cannot be told" in found.obstacle)


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr(identification, "is_installed", lambda: False)
    monkeypatch.setattr(identification, "espeak_voices", tuple)
    found = identify(ITALIAN)
    assert not found.code and "voice-workbench[espeak]" in found.obstacle
