"""An accent may be one character with its letter (NFC) or a combining mark after it (NFD). Both must read alike."""

from unicodedata import normalize

from workbench.engine.overrides import Overrides, sentence_key
from workbench.project.store.history import Kind
from workbench.project.store.overrides import save_overrides, stored_overrides
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet

TEXT = "The café is closed."


def test_a_sentence_has_one_key():
    assert sentence_key(normalize("NFD", TEXT)) == sentence_key(TEXT)


def test_overrides_stored_under_a_decomposed_key_are_found_and_can_be_cleared(project):
    project.history.commit(
        "Old", {(Kind.OVERRIDES, normalize("NFD", TEXT)): {"pins": [], "bans": [], "pronunciations": {}, "shapes": []}}
    )
    assert list(stored_overrides(project.history)) == [TEXT]
    save_overrides(project.history, "Clear", TEXT, Overrides())
    assert not stored_overrides(project.history)


def test_a_label_finds_its_phone_in_either_form():
    phoneset = PhoneSet("custom", (SILENT_PHONE, Phone("\xe3"), Phone("o\u0303")))
    assert (phoneset.resolve("a\u0303"), phoneset.resolve("\xf5")) == ("\xe3", "o\u0303")
