import unicodedata

import pytest

from workbench.speech.reading import Break, Reading, Syllable, Word
from workbench.text.segmentation import MAX_SENTENCE_LENGTH, read_words, sentences, written_words


@pytest.mark.parametrize(
    "parts",
    [
        ["¿Qué tal?", "Son 3.5 km, dijo J. Pérez.", "«Sí.»", "Vale"],
        ["كيف حالك؟", "بخير."],
        ["ሰላም ነው።", "ደህና"],
        ["यह घर है।", "वह नहीं।"],
        ["你好。", "再见！"],
    ],
)
def test_sentences_end_at_any_scripts_marks(parts):
    assert list(sentences(" ".join(parts))) == parts


def test_run_ons_are_cut_and_nothing_is_lost():
    text = "uno due, tre " * 200
    parts = list(sentences(text))
    assert max(map(len, parts)) <= MAX_SENTENCE_LENGTH
    assert " ".join(parts) == text.strip()


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_words_keep_their_marks_apostrophes_and_hyphens(form):
    words = written_words(unicodedata.normalize(form, "L’été, peut-être 3,5 % हिन्दी? Τι;"))
    assert [(word.text, word.kind, word.break_after) for word in words] == [
        ("L’été", "word", Break.PHRASE),
        ("peut-être", "word", Break.NONE),
        ("3,5", "number", Break.NONE),
        ("%", "symbol", Break.NONE),
        ("हिन्दी", "word", Break.QUESTION),
        ("Τι", "word", Break.QUESTION),
    ]


def test_the_lexicon_takes_words_phrases_and_parts_and_an_unspoken_word_keeps_its_break():
    lexicon = dict.fromkeys(["new york", "été", "mp3"], (Syllable(("a",)),))
    reading = read_words("New York l'ÉTÉ 12, MP3", lexicon, lambda word: Reading((), (word.text,)))
    assert reading.unspoken == ("l'", "12")
    breaks = {"new york": Break.NONE, "été": Break.PHRASE, "mp3": Break.SENTENCE}
    assert reading.words == tuple(Word(text, (lexicon[text],), after) for text, after in breaks.items())
