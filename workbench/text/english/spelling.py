"""Whether a run of letters is a word, an acronym to spell, a Roman numeral or several words joined."""

import re
from collections.abc import Container
from functools import lru_cache

from workbench.text.english.characters import unaccented
from workbench.text.english.context import word_after, word_before
from workbench.text.english.dictionary import look_up
from workbench.text.english.notation import numbers
from workbench.text.english.notation.acronyms import listed_reading, mixed_reading
from workbench.text.english.vocabulary import DETERMINERS, FUNCTION_WORDS, LETTER_NAMES, word_set

_SPELLED_IN_CAPITALS = word_set("us it ai id la un eu am pm ad bc ip os pa ma ms mit ira eta ups iou ui pr er cad doe")
_NUMBERED = word_set(
    "chapter part volume book act scene section war type class phase stage level title article appendix apollo bowl"
)
_LETTERED = _NUMBERED | word_set("vitamin plan grade letter option group figure table row exhibit point an press")
_ROMAN = re.compile(r"(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_CAMEL_PARTS = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])(?:'[a-z]+)?|[A-Z]?[^A-Z]+")
_ENDING = re.compile(r"(?:'(?i:s|d|ll|ve|re)|(?<=[A-Z]{2})s)\Z")
_ONSET = "(?:[bcfgps]l|[bcdfgkpt]r|s[chkmnptw]|[cptw]h|tw|s[cpt]r|thr|[^aeiou])?"
_CODA = "(?:[lnrs][cdfgkmnpst]|[cst]h|c[kt]|[fpx]t|m[bp]|ll|[^aeiouhjqv])?s?"
_SAYABLE = re.compile(f"{_ONSET}[aeiouy]{{1,2}}(?:[^aeiouy]{{1,3}}[aeiouy]{{1,2}})*{_CODA}")
_WAR_NUMBER = re.compile(r"[ -]?(?:[123]|I{1,3})\b")
_LONGEST_ACRONYM = 6


def spelled(letters: str, ending: str = "") -> str:
    return " ".join(letters.replace("'", "").upper()) + ending


def read_letters(text: str, start: int, end: int, lexicon: Container[str]) -> str:
    """The words for a run of Latin letters and apostrophes, with capitals for the names of letters."""
    word = text[start:end]
    stem, ending = _split_ending(word)
    if listed := listed_reading(stem.lower()):
        return listed + ending
    if word == "WW" and _WAR_NUMBER.match(text, end):
        return "world war"
    if len(word) == 1 or word.isupper():
        return _numeral(text, start, end) or _capitals(text, start, end)
    return _mixed_case(word, lexicon)


def _mixed_case(word: str, lexicon: Container[str]) -> str:
    key = unaccented(word)
    if not word.isascii():
        return key
    stem, ending = _split_ending(word)
    if stem.isupper() and word[:2] != "I'":
        return _acronym(stem.lower(), ending)
    if not word[1:].islower() and not look_up(stem.lower()) and len(parts := _CAMEL_PARTS.findall(word)) > 1:
        return " ".join(_part(part, lexicon) for part in parts)
    return _small_letters(key)


def _part(word: str, lexicon: Container[str]) -> str:
    if word.lower() in lexicon:
        return word.lower()
    if word in ("II", "III"):
        return numbers.cardinal(len(word))
    stem, ending = _split_ending(word)
    return _acronym(stem.lower(), ending) if stem.isupper() else _small_letters(word.lower())


def _small_letters(word: str) -> str:
    stem, ending = _split_ending(word)
    if re.search("[aeiouy]", stem) or look_up(word):
        return word
    return spelled(stem, ending)


def _split_ending(word: str) -> tuple[str, str]:
    """An ending comes with an apostrophe: "CPUs" gives "CPU" and "'s"."""
    match = _ENDING.search(word, 1)
    return (word[: match.start()], "'" + match[0].lstrip("'").lower()) if match else (word, "")


def _capitals(text: str, start: int, end: int) -> str:
    word = unaccented(text[start:end])
    if len(word) == 1:
        return word if word == "i" or (word == "a" and _is_article(text, start, end)) else word.upper()
    neighbours = (word_before(text, start), word_after(text, end))
    is_shouted = any(len(each) > 1 and each.isupper() and _is_ordinary(each.lower()) for each in neighbours)
    stem, ending = _split_ending(word)
    if look_up(word) and (ending or is_shouted) and _is_ordinary(stem):
        return word
    if is_shouted and len(word) > _LONGEST_ACRONYM - 2 and not look_up(stem):
        return _small_letters(word)
    return _acronym(stem, ending)


def _is_ordinary(word: str) -> bool:
    word = word.strip(""".,!?"():;""")
    return word in FUNCTION_WORDS or (bool(look_up(word)) and not _is_listed_as_letters(word))


def _is_article(text: str, start: int, end: int) -> bool:
    before, after = word_before(text, start), word_after(text, end)
    if text[start - 1 : start].isalnum() or text[end : end + 1].isalnum() or text.startswith(("&", "+"), end):
        return False
    if text[start] == "a":
        return bool(after) or not before or text.startswith(("-", " "), end)
    if not text[end : end + 1].isspace() or before.lower() in _LETTERED or after in ("and", "or", "is", "to"):
        return False
    if len(after) == 1 and after.isupper():
        return False
    return not (before[-1:].islower() and after.islower())


def _acronym(word: str, ending: str) -> str:
    if listed := listed_reading(word):
        return listed + ending
    if len(word) == 1 or word in _SPELLED_IN_CAPITALS or _is_listed_as_letters(word):
        return spelled(word, ending)
    has_vowel = re.search("[aeiouy]", word)
    if (
        has_vowel
        and look_up(word)
        and (len(word) > 2 or word in FUNCTION_WORDS or word in ("no", "go", "up", "oh", "hi"))
    ):
        return word + ending
    if len(word) > 3 and _SAYABLE.fullmatch(word) and not word.endswith("ii"):
        return word + ending
    if mixed := mixed_reading(word):
        return mixed + ending
    return word + ending if has_vowel and len(word) > _LONGEST_ACRONYM else spelled(word, ending)


def is_read_whole(word: str) -> bool:
    """Whether an acronym, given in small letters, is a word by the rules alone, without the list of acronyms."""
    if word in _SPELLED_IN_CAPITALS or _is_listed_as_letters(word) or not re.search("[aeiouy]", word):
        return False
    return bool((len(word) > 2 and look_up(word)) or (len(word) > 3 and _SAYABLE.fullmatch(word))) or (
        len(word) > _LONGEST_ACRONYM
    )


@lru_cache(maxsize=4096)
def _is_listed_as_letters(word: str) -> bool:
    """Whether the dictionary's first pronunciation is the names of the letters, as for "fbi"."""
    names = " ".join(LETTER_NAMES.get(letter, "") for letter in word)
    return any(re.sub(r"\d", "", listed) == re.sub(r"\d", "", names) for listed in look_up(word)[:1])


def _numeral(text: str, start: int, end: int) -> str | None:
    """A Roman numeral: "Chapter IV" is four and "Henry IV" is the fourth."""
    word = text[start:end]
    if not _ROMAN.fullmatch(word):
        return None
    before = word_before(text, start)
    if before.rstrip("-") == "WW" or (before.lower() in _NUMBERED and (len(word) > 1 or before.istitle())):
        return numbers.cardinal(numbers.roman_value(word))
    if len(word) == 1 or "L" in word:
        return None
    if before.istitle() and before.isalpha() and before.lower() not in FUNCTION_WORDS | DETERMINERS:
        return "the " + numbers.ordinal(numbers.roman_value(word))
    return None if word in ("IV", "XX", "XXX") else numbers.cardinal(numbers.roman_value(word))
