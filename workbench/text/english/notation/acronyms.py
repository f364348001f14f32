"""Acronyms that are not simply spelled: those said as words, and those that mix letters, words and numerals."""

import re

from workbench.text.english.dictionary import look_up
from workbench.text.english.notation import numbers
from workbench.text.english.vocabulary import word_set, word_table

SAID_AS_WORDS = word_table(
    "json jh ey1 s ax0 n, bson b iy1 s ax0 n, yaml y ae1 m ax0 l, toml t aa1 m ax0 l, saml s ae1 m ax0 l, "
    "xaml z ae1 m ax0 l, jpeg jh ey1 p eh2 g, gif g ih1 f, gui g uw1 iy0, wav w ae1 v, oled ow1 l eh2 d, "
    "wysiwyg w ih1 z iy0 w ih2 g, captcha k ae1 p ch ax0, ftse f uh1 t s iy0, posix p aa1 z ih0 k s, "
    "wasm w aa1 z ax0 m, nginx eh1 n jh ih0 n eh2 k s, sqlite eh2 s k y uw2 eh2 l ay1 t, ios ay2 ow2 eh1 s, "
    "fomo f ow1 m ow0, potus p ow1 t ax0 s, scotus s k ow1 t ax0 s, hipaa hh ih1 p ax0, ebitda iy1 b ih0 t d aa2"
)
"""The pronunciations that neither the dictionary nor the rules get right."""
_READINGS = word_table(
    "wwi world war one, wwii world war two, wwiii world war three, naacp N double A C P, ncaa N C double A, "
    "ucla U C L A, uefi U E F I, raii R A I I, sram S ram, msdos M S dos, postgresql postgres Q L, "
    "rbac R back"
)
_FINAL_WORDS = word_set("ram rom lan led net sat vac json")
"""These are said as words at the end of an acronym, however many letters come first."""
_WITH_NUMERAL = re.compile(r"([a-z]{2,4}?)(x{0,3}v?iii?|x{1,3}(?:iv|vi|ix)|i[vx])")
_LONG_NUMERAL = re.compile(r"m{0,3}(?:cm|cd|d?c{0,3})(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})")
_SHORTEST_LONG_NUMERAL = 5
_LETTER_AND_SYLLABLE = re.compile(r"([^aeiouy])(?!\1)([^aeiouy]{1,2}[aeiou]{1,2}[^aeiou]{1,2})")


def listed_reading(word: str) -> str | None:
    """Returns the words for an acronym in lower case, if it is one of those that are listed here."""
    return word if word in SAID_AS_WORDS else _READINGS.get(word)


def mixed_reading(word: str) -> str | None:
    """Returns the words for an acronym that cannot be said as one word, if it ends in a word or a Roman numeral.

    So "vlan" is "V lan" and "ffvii" is "F F seven". Capitals in the result are the names of letters.
    """
    if len(word) >= _SHORTEST_LONG_NUMERAL and _LONG_NUMERAL.fullmatch(word):
        return numbers.amount_or_year(str(numbers.roman_value(word.upper())))
    if match := _WITH_NUMERAL.fullmatch(word):
        return f"{' '.join(match[1].upper())} {numbers.cardinal(numbers.roman_value(match[2].upper()))}"
    ending = next((each for each in _FINAL_WORDS if word.endswith(each) and word != each), "")
    if not ending and (match := _LETTER_AND_SYLLABLE.fullmatch(word)) and look_up(match[2]):
        ending = match[2]
    return f"{' '.join(word.removesuffix(ending).upper())} {ending}" if ending else None
