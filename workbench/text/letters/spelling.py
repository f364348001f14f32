"""Splits a word into the letters that serve as its phones, in alphabets, abugidas, syllabaries and Hangul.

An abugida, such as Devanagari, writes vowels as signs on its consonants. A syllabary, such as Ethiopic, has one
character for each consonant and vowel together.
"""

import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache

from anyascii import anyascii

_DROPS_FINAL_VOWEL = ("DEVANAGARI", "BENGALI", "GURMUKHI", "GUJARATI")
_ABUGIDAS = (*_DROPS_FINAL_VOWEL, "ORIYA", "TAMIL", "TELUGU", "KANNADA", "MALAYALAM", "SINHALA", "MYANMAR")
_SYLLABARIES = ("ETHIOPIC", "CHEROKEE", "CANADIAN", "HIRAGANA", "KATAKANA", "VAI", "YI")
_IDEOGRAPHS = ("CJK", "IDEOGRAPHIC", "TANGUT", "EGYPTIAN", "CUNEIFORM")
_VIRAMA_CLASS = 9
_SOUNDED_SIGNS = re.compile("VOWEL|ANUSVARA|VISARGA|CANDRABINDU|BINDI|TIPPI|SUBJOINED|CONSONANT SIGN|MEDIAL|SARA |HAN-")
_POINTS = re.compile("ARABIC (FATHA|DAMMA|KASRA)|HEBREW POINT (HATAF|HIRIQ|TSERE|SEGOL|PATAH|QAMATS|HOLAM|QUBUTS)")
# Thai and Lao write these vowels before the consonant that they follow in speech.
_LEADING_VOWEL = re.compile("([เ-ไເ-ໄ])(.[่-๋່-໋]?)")
_SILENT_INITIAL = "\u110b"
SOFT_SIGN = "ь"


def script_of(character: str) -> str:
    """Returns the first word of a character's Unicode name, which is nearly always its script."""
    return re.split("[ -]", unicodedata.name(character, "TANGUT" if character.isalpha() else ""))[0]


def is_ideograph(character: str) -> bool:
    return script_of(character) in _IDEOGRAPHS


def is_abugida(letter: str) -> bool:
    return script_of(letter[0]) in _ABUGIDAS


def spell(word: str, digraphs: Collection[str] = ()) -> list[str]:
    """Returns the letters of a word that is in lower case. The longest digraph wins, but none spans a hyphen."""
    letters: list[str] = []
    longest = max(map(len, digraphs), default=1)
    for part in re.split("[-‐‑־֊]", word):
        single, at = _letters(part), 0
        while at < len(single):
            sizes = range(min(longest, len(single) - at), 1, -1)
            size = next((size for size in sizes if "".join(single[at : at + size]) in digraphs), 1)
            letters.append("".join(single[at : at + size]))
            at += size
    # An apostrophe or the like is heard only as part of a digraph.
    return [letter for letter in letters if unicodedata.category(letter[0])[0] != "P"]


@lru_cache(maxsize=1 << 15)
def _letters(word: str) -> tuple[str, ...]:
    """Returns each letter with its combining marks. A mark that is a vowel or a consonant is a letter of its own."""
    letters: list[str] = []
    inherent = ""  # The vowel that the last consonant has unless a sign says otherwise.
    characters = _LEADING_VOWEL.sub(r"\2\1", unicodedata.normalize("NFKC", word))
    for character in characters:
        name, is_mark = unicodedata.name(character, ""), unicodedata.category(character)[0] == "M"
        if unicodedata.combining(character) == _VIRAMA_CLASS:
            inherent = ""
        elif (is_mark or character == SOFT_SIGN) and not (_SOUNDED_SIGNS.search(name) or _POINTS.match(name)):
            if letters:
                letters[-1] += character
        else:
            if inherent and "VOWEL SIGN" not in name and "MEDIAL" not in name:
                letters.append(inherent)
            letters += _sounds(character)
            inherent = inherent if "MEDIAL" in name else _inherent_vowel(character)
    if inherent and (len(letters) == 1 or script_of(inherent) not in _DROPS_FINAL_VOWEL):
        letters.append(inherent)
    return tuple(letters)


@cache
def _sounds(character: str) -> tuple[str, ...]:
    """Returns the letters that one character stands for."""
    name, script = unicodedata.name(character, ""), script_of(character)
    if script == "HANGUL":
        jamo = [each for each in unicodedata.normalize("NFD", character) if each != _SILENT_INITIAL]
        parts = ((each, part) for each in jamo for part in unicodedata.name(each).split()[-1].split("-"))
        return tuple(_named(f"HANGUL LETTER {part}", each) for each, part in parts)
    if script in _SYLLABARIES:
        return tuple(re.findall("[aeiou]+|[^aeiou]+", re.sub("[^a-z]", "", anyascii(character).lower()))) or ("ʔ",)
    if _POINTS.match(name):
        return (anyascii(character) or "a",)
    # A vowel sign and the same vowel's full letter are one phone.
    return (_named(name.replace("VOWEL SIGN", "LETTER"), character) if script in _ABUGIDAS else character,)


@cache
def _inherent_vowel(character: str) -> str:
    """Returns the vowel that an abugida's consonant carries, or nothing for any other character."""
    script, name = script_of(character), unicodedata.name(character, "")
    is_full_letter = script in _ABUGIDAS and " LETTER " in name and not re.search("CHILLU|KHANDA|VOCALIC", name)
    if not is_full_letter or anyascii(character)[:1] in "aeiou":
        return ""
    return _named(f"{script} LETTER A", "අ")


def _named(name: str, otherwise: str) -> str:
    try:
        return unicodedata.lookup(name)
    except KeyError:
        return otherwise


def plainer_forms(letter: str) -> list[str]:
    """Returns a letter with fewer and fewer of its marks. A digraph ends as its first letter."""
    parts = unicodedata.normalize("NFD", letter)
    return [unicodedata.normalize("NFC", parts[:count]) for count in range(len(parts) - 1, 0, -1)]
