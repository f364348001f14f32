"""Writes a transcript as it was spoken, with numbers, symbols and abbreviations as words."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher

from workbench.speech.reading import Break, Word

_MARKS = r"""\s"'“”‘’„«»()\[\]{}.,;:!?¿¡…—–"""
_TOKEN = re.compile(rf"[^{_MARKS}-](?:(?:[^\s—–-]|-(?=\d))*[^{_MARKS}-])?|-\d[\d.,]*(?<=\d)")
"""A written word without the punctuation around it. A hyphen parts two words, unless a digit follows it."""


def spelled_out(text: str, words: Sequence[Word]) -> str:
    """Returns `text` with each part that is not written as it is said replaced by its `words`.

    "In 1469, Dr. Lee" becomes "In fourteen sixty nine, doctor Lee". The rest keeps its case and punctuation.
    """
    tokens = list(_TOKEN.finditer(text))
    written, said = [_letters(token[0]) for token in tokens], [_letters(word.text) for word in words]
    pieces, done = [], 0
    for change, first, last, start, end in SequenceMatcher(None, written, said, autojunk=False).get_opcodes():
        if change != "replace" or "".join(written[first:last]) == "".join(said[start:end]):
            continue
        begin, finish = tokens[first].start(), tokens[last - 1].end()
        # Chinese and Japanese have no spaces, so a token there is a whole clause.
        if any(unicodedata.east_asian_width(each) == "W" for each in text[begin:finish]):
            continue
        *leading, final = words[start:end]
        pieces += [
            text[done:begin],
            *(word.text + (" " if word.break_after == Break.NONE else ", ") for word in leading),
        ]
        pieces.append(final.text)
        is_abbreviation = text[finish : finish + 1] == "." and final.break_after == Break.NONE and end < len(words)
        done = finish + is_abbreviation
    return "".join(pieces) + text[done:]


def _letters(word: str) -> str:
    """Returns what tells one word from another: its letters, digits and symbols, without case or accents."""
    plain = unicodedata.normalize("NFKD", word.casefold())
    return "".join(each for each in plain if unicodedata.category(each)[0] in "LNS" or each in "%&#@*")
