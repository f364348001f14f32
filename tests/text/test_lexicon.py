import pytest

from workbench.errors import WorkbenchError
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.phoneset import Phone, PhoneSet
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
    ("phoneset", "typed", "shown"),
    [
        (EN, "HH AH0 L OW1", "hh ax0 . l ow1"),
        (EN, "ae p ax l", "ae1 . p ax0 l"),
        (EN, "ae1 p.ax l", "ae1 p . ax0 l"),
        (EN, "dh ax0", "dh ax0"),
        (EN, "sh", "sh1"),
        (PhoneSet("ja", PHONES), "k a cl k a N", "k a . cl . k a . N"),
        (PhoneSet("ja", PHONES), "k a2 N1 n a", "k a2 . N1 . n a0"),
        (PhoneSet("other", PHONES), "a r k r a", "a r . k r a"),
    ],
)
def test_parsing_and_formatting(phoneset, typed, shown):
    pronunciation = parse_pronunciation(typed, phoneset)
    assert format_pronunciation(pronunciation, phoneset) == shown
    assert parse_pronunciation(shown, phoneset) == pronunciation


@pytest.mark.parametrize(
    ("typed", "message"), [("k qq t", "'qq'"), (" . ", "at least one"), ("k pau", "pause"), ("k " * 501, "at most")]
)
def test_bad_pronunciations_are_explained(typed, message):
    with pytest.raises(WorkbenchError, match=message):
        parse_pronunciation(typed, EN)


@pytest.mark.parametrize("kana", ["ハ'シ", "トーキョー", "シュッパツ", "オ'ンガク", "ケンキュージョ'"])
def test_japanese_is_offered_in_the_kana_that_it_was_typed_in(kana):
    phoneset = builtin_phoneset("ja")
    assert as_typed(parse_pronunciation(kana, phoneset), phoneset) == kana


def test_what_kana_cannot_spell_is_offered_in_phones():
    phoneset = builtin_phoneset("ja")
    assert as_typed(parse_pronunciation("k a . s", phoneset), phoneset) == "k a . s"
