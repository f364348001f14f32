from dataclasses import replace

import pytest

from tests.formats.samples import saved
from workbench.formats.labels import read_phone_labels
from workbench.formats.labels.full_context.writing import full_contexts
from workbench.speech.reading import Break, Syllable, Word
from workbench.speech.transcription import PAUSE, Token, Transcription, transcribe


def word(spelling, break_after=Break.NONE, **options):
    """From syllables such as "m uw 1|n 0"."""
    syllables = tuple(Syllable(tuple(part.split()[:-1]), int(part[-1])) for part in spelling.split("|"))
    return Word("", (syllables,), break_after, **options)


def read_back(folder, words, is_japanese):
    labels = read_phone_labels(saved(folder, "\n".join(full_contexts(transcribe(words), is_japanese))))
    assert labels.phones == ()
    return [replace(word, text="") for word in labels.words]


def test_english_words_come_back(tmp_path):
    words = [
        word("dh ax 0", is_function=True),
        word("m uw n 1|l ay t 2", Break.PHRASE),
        word("g ow z 1", Break.SENTENCE),
        word("ax 0|g eh n 1", Break.QUESTION),
    ]
    assert read_back(tmp_path, words, False) == words


def test_japanese_falling_flat_and_final_accents_come_back(tmp_path):
    words = [
        word("h a 1|sh i 0"),
        word("h a 0|sh i 2"),
        word("h a 0|sh i 1", Break.PHRASE),
        word("k o 0|N 2|d o 1|o 0", Break.QUESTION),
    ]
    assert read_back(tmp_path, words, True) == words


def test_japanese_words_join_into_accent_phrases(tmp_path):
    words = [word("m i 0|z u 2"), word("o 2", Break.SENTENCE, starts_group=False)]
    assert read_back(tmp_path, words, True) == [word("m i 0|z u 2|o 2", Break.SENTENCE)]
    assert full_contexts(transcribe(words), True)[3] == (
        "m^i-z+u=o/A:-1+2+2/B:xx-xx_xx/C:xx_xx+xx/D:xx+xx_xx/E:xx_xx!xx_xx-xx/F:3_3#0_xx@1_1|1_3/G:xx_xx%xx_xx_xx"
        "/H:xx_xx/I:1-3@1+1&1-1|1+3/J:xx_xx/K:1+1-3"
    )


@pytest.mark.parametrize("is_japanese", [False, True])
def test_phones_without_words_keep_their_names(tmp_path, is_japanese):
    contexts = full_contexts(Transcription((PAUSE, Token("a"), Token("k"), PAUSE)), is_japanese)
    text = "".join(f"{at}000000 {at + 1}000000 {label}\n" for at, label in enumerate(contexts))
    labels = read_phone_labels(saved(tmp_path, text))
    assert ([phone.label for phone in labels.phones], labels.words) == (["sil", "a", "k", "sil"], ())
