"""How far what a listener typed is from what was said."""

import re
import unicodedata
from collections.abc import Sequence

from workbench.text.english.notation.numbers import cardinal
from workbench.text.languages.japanese import JAPANESE
from workbench.text.languages.letters import LETTERS
from workbench.text.ssml.splitting import without_markup

_JAPANESE = re.compile("[\u3041-\u30ff\u4e00-\u9fff]")
_TO_HIRAGANA = {code: code - 0x60 for code in range(0x30A1, 0x30F7)}


def is_japanese(text: str) -> bool:
    return bool(_JAPANESE.search(text))


def as_written(sentence: str) -> str:
    """Returns a sentence without its SSML, but with its numbers and abbreviations left as they stand."""
    return without_markup(sentence, JAPANESE if is_japanese(sentence) else LETTERS)


def error_rate(said: str, typed: str) -> float:
    """In percent of the words said, or of the characters for Japanese. No answer costs more than an empty one."""
    split = _characters if is_japanese(said) else _words
    wanted, given = split(said), split(typed)
    if not wanted or len(given) >= 2 * len(wanted):
        return 100.0 if given else 0.0
    return min(100 * edit_distance(wanted, given) / len(wanted), 100.0)


def edit_distance(first: Sequence[str], second: Sequence[str]) -> int:
    above = list(range(len(second) + 1))
    for row, one in enumerate(first, 1):
        current = [row]
        for column, other in enumerate(second):
            current.append(min(above[column] + (one != other), above[column + 1] + 1, current[-1] + 1))
        above = current
    return above[-1]


def _words(text: str) -> list[str]:
    text = re.sub(r"['’`]|(?<=[0-9]),(?=[0-9]{3})", "", unicodedata.normalize("NFKC", text).casefold())
    text = re.sub(r"\b[0-9]{1,9}\b", lambda digits: cardinal(int(digits[0])), text)
    return "".join(sign if unicodedata.category(sign)[0] in "LMN" else " " for sign in text).split()


def _characters(text: str) -> list[str]:
    return [sign for sign in unicodedata.normalize("NFKC", text).casefold().translate(_TO_HIRAGANA) if sign.isalnum()]
