"""Tells words from the other things that stand beside them in a table, in any script."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum

_SAMPLED_CELLS = 300
_SAMPLED_CHARACTERS = 300
_MAX_NAME_WORDS = 3
_FIRST_CJK = "\u2e80"
_INTEGER = re.compile(r"\d++")
_MEASURE = re.compile(r"[-+\[(]*+[.,]?\d[-+\d.,:/ eTZ]*+(ms|s|sec|k?Hz|dB|%)?[\])]*+|(?i:true|false|nan|null|none)")
_FILE = re.compile(r"https?://\S*+|.*\.(wav|flac|mp3|ogg|opus|m4a|lab|txt|npy|npz|pt)", re.IGNORECASE)
_CODE = re.compile(r"(?=[^\d_/]*+[\d_/])[-\w/.]*\w", re.ASCII)
_BRACES = re.compile(r"\{[^{}]*+\}")
_TONED_SYLLABLE = re.compile(r"[a-zü]++[1-6]")
_LONG_PHONES = frozenset({"sil", "pau", "spn", "axr"})
_IPA_LETTER = re.compile(r"[ɐ-ʯ]")
_IPA_MARK = re.compile(r"[ˈˌː͡˥-˩]")


class Content(IntEnum):
    """What a column holds. The lower the value, the likelier the column is to be the text."""

    WORDS = 0
    WORDS_OR_IPA = 1
    """Words with letters such as ə and ɔ, which IPA shares with the spelling of some languages."""
    PHONES = 2
    NAMES = 3
    """A few short values that repeat, as the names of speakers do."""
    INTEGERS = 4
    CODES = 5
    MEASURES = 6

    @property
    def is_words(self) -> bool:
        return self <= Content.WORDS_OR_IPA

    @property
    def phrase(self) -> str:
        """The content as a message names it."""
        return ("words", "words", "phones", "names or tags", "numbers", "codes or file names", "numbers")[self]


def content_of(column: Iterable[str]) -> Content:
    """Returns what most of a column's cells hold, judging by an even sample of those that are filled."""
    filled = [cell for cell in column if cell]
    cells = [cell[:_SAMPLED_CHARACTERS] for cell in filled[:: 1 + len(filled) // _SAMPLED_CELLS]]
    if _mostly(_INTEGER, cells):
        return Content.INTEGERS
    if _mostly(_MEASURE, cells):
        return Content.MEASURES
    if _are_phones(cells):
        return Content.PHONES
    if _mostly(_FILE, cells) or _mostly(_CODE, cells):
        return Content.CODES
    values = set(cells)
    if 2 * len(values) <= len(cells) and all(map(_could_be_name, values)):
        return Content.NAMES
    text = "".join(cells)
    return Content.WORDS_OR_IPA if len(_IPA_LETTER.findall(text)) > 0.02 * len(text) else Content.WORDS


def _mostly(pattern: re.Pattern[str], cells: Sequence[str]) -> bool:
    return sum(bool(pattern.fullmatch(cell)) for cell in cells) >= 0.8 * len(cells)


def _could_be_name(value: str) -> bool:
    return len(value.split()) <= _MAX_NAME_WORDS and not value.endswith(tuple(".!?。！？"))


def _are_phones(cells: Sequence[str]) -> bool:
    """Says whether the cells are in braces, have IPA's stress marks, or are spelled a phone or syllable at a time."""
    text = " ".join(cells)
    if 2 * sum(map(len, _BRACES.findall(text))) > len(text) or len(_IPA_MARK.findall(text)) > 0.02 * len(text):
        return True
    tokens = [token for token in re.split(r"[\s_|-]+", text.casefold()) if any(map(str.isalpha, token))]
    if len(tokens) < 2.5 * len(cells):
        return False
    return _mostly(_TONED_SYLLABLE, tokens) or sum(map(_could_be_phone, tokens)) >= 0.9 * len(tokens)


def _could_be_phone(token: str) -> bool:
    letters = "".join(filter(str.isalpha, token))
    is_alphabetic = max(letters) < "\u0590" or "\u1d00" <= max(letters) < _FIRST_CJK
    return letters in _LONG_PHONES or (len(letters) <= 2 and is_alphabetic)
