import subprocess
import sys
from pathlib import Path

import pytest

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet
from workbench.speech.reading import Reading, Word, phones_of
from workbench.text.languages.base import Language
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.languages.registry import LANGUAGES, stored_language
from workbench.text.lexicon import as_typed, parse_pronunciation

PHONES = PhoneSet("custom", (SILENT_PHONE, Phone("a", "vowel"), Phone("k", "stop"), Phone("r", "liquid")))


@pytest.mark.parametrize("language", [each for each in LANGUAGES if each.code != "labels"], ids=repr)
def test_a_language_is_stored_as_its_code(language):
    assert language.to_stored()["language"] == language.code
    assert stored_language(language.to_stored().get).fingerprint == language.fingerprint


def test_without_a_front_end_text_is_refused_and_transcripts_have_no_words():
    with pytest.raises(WorkbenchError, match="--phones"):
        LABELS_ONLY.read_text("kara", PHONES, {})
    assert LABELS_ONLY.read_transcript("kara", "", PHONES, {}) == ()
    assert list(LABELS_ONLY.split_sentences("k a . r a\n\n a")) == ["k a . r a", "a"]


def test_a_new_language_needs_only_a_reader():
    class Spelled(Language):
        code = name = "spelled"

        def _read(self, text, lexicon):
            return Reading((Word(text, (parse_pronunciation(" ".join(text), self, PHONES),)),), ())

    language = Spelled()
    (word,) = language.read_transcript("1", "arkra", PHONES, {})
    assert list(phones_of(word.pronunciations[0])) == list("arkra")
    assert as_typed(word.pronunciations[0], language, PHONES) == "a r . k r a"


def test_no_front_end_is_imported_before_it_is_used():
    code = "import sys, workbench.text.languages.registry; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=Path(__file__).parents[2]).split()
    assert "workbench.text.languages.japanese" in modules
    assert not {"workbench.text.english", "workbench.text.japanese"} & set(modules)
