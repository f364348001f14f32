import pytest

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.phoneset import Phone, PhoneSet
from workbench.text.languages.english import ENGLISH
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.labels_only import LABELS_ONLY
from workbench.text.lexicon import as_typed, format_pronunciation, parse_pronunciation

EN = builtin_phoneset("en")
PHONES = (
    Phone("pau", "silence"),
    Phone("a", "vowel"),
    Phone("k", "stop"),
    Phone("r", "liquid"),
    Phone("n", "nasal"),
    Phone("N", "nasal", syllabic=True),
    Phone("cl", "geminate"),
)


@pytest.mark.parametrize(
    ("language", "phoneset", "typed", "shown"),
    [
        (ENGLISH, EN, "HH AH0 L OW1", "hh ax0 . l ow1"),
        (ENGLISH, EN, "ae p ax l", "ae1 . p ax0 l"),
        (ENGLISH, EN, "ae1 p.ax l", "ae1 p . ax0 l"),
        (ENGLISH, EN, "dh ax0", "dh ax0"),
        (ENGLISH, EN, "sh", "sh1"),
        (JAPANESE, PhoneSet("ja", PHONES), "k a cl k a N", "k a . cl . k a . N"),
        (JAPANESE, PhoneSet("ja", PHONES), "k a2 N1 n a", "k a2 . N1 . n a0"),
        (LABELS_ONLY, PhoneSet("other", PHONES), "a r k r a", "a r . k r a"),
    ],
)
def test_parsing_and_formatting(language, phoneset, typed, shown):
    pronunciation = parse_pronunciation(typed, language, phoneset)
    assert format_pronunciation(pronunciation, language, phoneset) == shown
    assert parse_pronunciation(shown, language, phoneset) == pronunciation


@pytest.mark.parametrize(
    ("typed", "message"), [("k qq t", "'qq'"), (" . ", "at least one"), ("k pau", "pause"), ("k " * 501, "at most")]
)
def test_bad_pronunciations_are_explained(typed, message):
    with pytest.raises(WorkbenchError, match=message):
        parse_pronunciation(typed, ENGLISH, EN)


@pytest.mark.parametrize("kana", ["ハ'シ", "トーキョー", "シュッパツ", "オ'ンガク", "ケンキュージョ'"])
def test_japanese_is_offered_in_the_kana_that_it_was_typed_in(kana):
    phoneset = builtin_phoneset("ja")
    assert as_typed(parse_pronunciation(kana, JAPANESE, phoneset), JAPANESE, phoneset) == kana


def test_what_kana_cannot_spell_is_offered_in_phones():
    phoneset = builtin_phoneset("ja")
    assert as_typed(parse_pronunciation("k a . s", JAPANESE, phoneset), JAPANESE, phoneset) == "k a . s"
