import json
import unicodedata
from collections import Counter

import pytest

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import MAX_PHONES
from workbench.speech.reading import phones_of
from workbench.text.languages.letters import LETTERS
from workbench.text.languages.registry import stored_language
from workbench.text.lexicon import format_pronunciation, parse_pronunciation


def said(text, corpus=None, language=LETTERS, lexicon=None):
    transcripts = [corpus or text] * 3
    language = language.learned_from(transcripts)
    reading = language.read_text(text, language.starting_phoneset(transcripts), lexicon or {})
    return " | ".join(" ".join(phones_of(word.pronunciations[0])) for word in reading.words), reading.unspoken


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("L'Été ẹ́", "l é t é | ẹ́"),
        ("Мой день", "м о й | д е нь"),
        ("IŞIK İki ılık", "ı ş ı k | i k i | ı l ı k"),
        ("हिंदी कमल क्या", "ह इ ं द ई | क अ म अ ल | क य आ"),
        ("அம்மா கடல", "அ ம ம ஆ | க அ ட அ ல அ"),
        ("한국 앙", "ㅎ ㅏ ㄴ ㄱ ㅜ ㄱ | ㅏ ㅇ"),
        ("ሰላም", "s e l a m"),
        ("كَتَب", "ك a ت a ب"),
        ("ไป", "ป ไ"),
    ],
)
def test_letters_of_many_scripts(text, phones, form):
    assert said(unicodedata.normalize(form, text)) == (phones, ())


def test_digits_symbols_and_unheard_letters_are_reported_and_unheard_marks_dropped():
    assert said("cása 12 € cosa дом", "casa") == ("c a s a | c s a", ("12", "€", "o", "дом"))


def test_digraphs_are_phones_and_are_stored():
    language = LETTERS.with_digraphs("CH, ng ng' sh").learned_from(["x"])
    restored = stored_language(json.loads(json.dumps(language.to_stored())).get)
    assert restored.fingerprint == language.fingerprint != LETTERS.learned_from(["x"]).fingerprint
    assert said("Chang’a n-g sha", "chang'a n g s h a", restored)[0] == "ch a ng' a | n g | s h a"


@pytest.mark.parametrize("declared", ["c", "c1", "sp", "abcdefg", "'"])
def test_a_bad_digraph_is_named(declared):
    with pytest.raises(WorkbenchError, match=declared):
        LETTERS.with_digraphs(declared)


@pytest.mark.parametrize(
    ("corpus", "vowels"), [("syn ryba jak", "ya"), ("ya yo kayo", "ao"), ("мы мой яд щи", "ыояи"), ("किताब", "इआ")]
)
def test_vowels_are_told_from_consonants(corpus, vowels):
    phones = LETTERS.starting_phoneset([corpus]).phones
    assert {phone.name for phone in phones if phone.kind == "vowel"} == set(vowels)
    assert "unknown" not in {phone.kind for phone in phones}


def test_rare_and_surplus_letters_become_aliases():
    assert LETTERS.starting_phoneset(["eee é ø"]).aliases == {"é": "e"}
    marked = " ".join(letter + chr(mark) for letter in "abcdefghijklmnopqrstuvwxyz" for mark in range(0x300, 0x314))
    assert len(LETTERS.starting_phoneset([marked] * 3)) <= MAX_PHONES
    assert said(marked)[1] == ()


def test_han_and_labels_in_other_phones_are_refused():
    with pytest.raises(WorkbenchError, match="--dictionary"):
        LETTERS.learned_from(["你好世界"])
    with pytest.raises(WorkbenchError, match="not letters"):
        LETTERS.check_labels(LETTERS.starting_phoneset(["hello"]), Counter(["hh", "ax", "l", "ow"]))


def test_the_lexicon_takes_a_respelling_and_can_speak_a_number():
    phoneset = LETTERS.starting_phoneset(["due case"])
    entry = parse_pronunciation("Due", LETTERS, phoneset)
    assert format_pronunciation(entry, LETTERS, phoneset) == "d u1 . e0"
    assert said("2 case", "due case", lexicon={"2": entry}) == ("d u e | c a s e", ())


def test_frequent_short_words_lead_into_the_next_word():
    transcripts = [f"Vedo la {noun}." for noun in ("casa", "luna", "nave", "rosa", "vela")] + ["Ciao."] * 5
    language = LETTERS.learned_from([text.replace("Vedo", "Guardiamo") for text in transcripts])
    words = language.read_text("Vedo la luna", language.starting_phoneset(transcripts), {}).words
    assert language.function_words == {"la"}
    assert [(word.is_function, word.starts_group) for word in words] == [(False, True), (True, True), (False, False)]
    assert language.greeting == "Guardiamo la casa."
