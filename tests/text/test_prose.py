import textwrap

import pytest

from workbench.text.languages.registry import language_named
from workbench.text.prose import prose_sentences

SENTENCES = [
    "The ferry left at dawn, with Dr. Moss and two well-fed goats on board.",
    "Nobody had told the captain.",
    "He found them behind the wheelhouse, eating a chart of the northern channel.",
    "Was it the only copy?",
    "It was, and so they followed the gulls all the way home.",
]


def divided(text, code="en"):
    return prose_sentences(text, language_named(code).split_sentences)


@pytest.mark.parametrize("width", [25, 40, 72, 1000])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_prose_is_divided_into_sentences_at_any_width(width, newline):
    text = "CHAPTER ONE\n\n" + textwrap.fill(" ".join(SENTENCES), width, break_on_hyphens=False)
    assert divided(text.replace("\n", newline)) == ["CHAPTER ONE", *SENTENCES]


def test_a_script_keeps_its_lines():
    lines = [*SENTENCES, "Stop. Who goes there?", "no capitals and no full stop"]
    assert divided("\n".join(lines)) == lines
    bare = [line.lower().replace(".", "").replace("?", "") for line in SENTENCES]
    assert divided("\n".join(bare)) == bare


def test_a_word_that_is_broken_at_a_line_end_is_mended():
    text = "A well-fed goat ate. The cap-\ntain saw a well-\nfed goat. He\nleft."
    assert divided(text) == ["A well-fed goat ate.", "The captain saw a well-fed goat.", "He left."]


def test_wrapped_text_without_spaces_gains_none():
    assert divided("船は朝に出た。山羊が二\n頭いた。船長は知\nらなかった。", "letters") == [
        "船は朝に出た。",
        "山羊が二頭いた。",
        "船長は知らなかった。",
    ]
