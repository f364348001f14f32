"""Makes a phone set from the letters of a corpus, and guesses each letter's features from its romanisation."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from anyascii import anyascii

from workbench.speech.phone_symbols import guess_phone
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet, phone_distance
from workbench.text.letters.spelling import SOFT_SIGN, is_abugida, plainer_forms, script_of

MOST_LETTERS = 200
"""The phone set's limit is higher, which leaves room for the user's own phones and for labels of noise."""
_FEWEST_USES = 3
_NO_PHONES = PhoneSet("none", (SILENT_PHONE,))
# The IPA for letters, and then for romanisations, that would otherwise be misread.
_LETTER_SOUNDS = {"ъ": "ə", "ы": "ɨ", "й": "j", "ј": "j", "щ": "ʃ", "υ": "i", "χ": "x", "ը": "ə", "ㅇ": "ŋ", "ㅡ": "ɯ"}
_LETTER_SOUNDS |= {"ㅓ": "ʌ", "ا": "a", "آ": "a", "ج": "ʤ", "ñ": "ɲ", "š": "ʃ", "ş": "ʃ", "ș": "ʃ", "ś": "ʃ", "ž": "ʒ"}
_LETTER_SOUNDS |= {"ż": "ʒ", "č": "ʧ", "ć": "ʧ", "ç": "s", "ł": "w", "ı": "ɯ", "ü": "y", "ö": "ø", "ä": "ɛ", "å": "o"}
_ROMAN_SOUNDS = {"c": "k", "ck": "k", "qu": "k", "x": "s", "y": "j", "th": "θ", "dh": "ð", "kh": "x", "gh": "ɣ"}
_ROMAN_SOUNDS |= {"ph": "f", "sz": "ʃ", "cz": "ʧ", "gn": "ɲ", "ny": "ɲ", "": "ʔ"}
_AS_VOWEL = {"palatal": "i", "labial": "u"}


def with_letters(phoneset: PhoneSet, words: Mapping[tuple[str, ...], int]) -> PhoneSet:
    """Returns the phone set with a phone or an alias for each letter that it lacks. `words` counts spelled words.

    A rare letter with marks becomes an alias of a plainer form. So do the rarest letters if there are too many, or
    failing that of the nearest phone.
    """
    uses: Counter[str] = Counter()
    for word, count in words.items():
        for letter in word:
            uses[letter] += count
    new = [letter for letter, _ in uses.most_common() if letter not in phoneset and letter not in phoneset.aliases]
    phones = {letter: _in_use(letter_phone(letter), words) for letter in new}
    common = {letter for letter, count in uses.items() if count >= _FEWEST_USES}
    worthy = [letter for letter in new if letter in common or common.isdisjoint(plainer_forms(letter))]
    phoneset = phoneset.extended(phones[letter] for letter in worthy[: max(MOST_LETTERS - len(phoneset), 0)])
    aliases = {
        letter: phone_for(letter, phoneset)
        or min(phoneset.phones[1:], key=lambda other: phone_distance(phones[letter], other)).name
        for letter in new
        if letter not in phoneset
    }
    return replace(phoneset, aliases={**phoneset.aliases, **aliases})


def phone_for(letter: str, phoneset: PhoneSet) -> str | None:
    """Returns the phone of a letter, or else of its nearest plainer form, or None if the set has neither."""
    for form in (letter, *plainer_forms(letter)):
        if form in phoneset:
            return form
        if form in phoneset.aliases:
            return phoneset.aliases[form]
    return None


@lru_cache(maxsize=1 << 12)
def letter_phone(letter: str) -> Phone:
    """Returns a phone with the features that a letter most often has. If nothing can be told, its kind is unknown."""
    bare = letter.removesuffix(SOFT_SIGN) or letter
    roman = re.sub("[^a-z]", "", anyascii(bare).lower())
    # One letter such as я, which is romanised as a glide and a vowel, makes a syllable.
    roman = re.sub("^[yw](?=[aeiou])", "", roman)
    if is_abugida(bare):
        sound = "ʧ" if roman in ("c", "ch") else "ʤ" if roman[:1] == "j" else roman[:1].replace("y", "j")
    else:
        sound = _ROMAN_SOUNDS.get(roman, roman)
    is_ipa = len(bare) == 1 and not bare.isascii() and script_of(bare) == "LATIN" and not plainer_forms(bare)
    for symbol in (_LETTER_SOUNDS.get(bare, bare if is_ipa else sound), sound, sound[:1]):
        if symbol and (phone := guess_phone(symbol, _NO_PHONES)).kind != "unknown":
            return replace(phone, name=letter, palatalised=phone.palatalised or bare != letter)
    return Phone(letter)


def _in_use(phone: Phone, words: Mapping[tuple[str, ...], int]) -> Phone:
    """Returns a glide as a vowel if it mostly stands away from vowels, as y does in Polish and w in Welsh."""
    if phone.kind != "glide" or phone.place not in _AS_VOWEL:
        return phone
    beside_vowel: Counter[bool] = Counter()
    for word, count in words.items():
        for at in (at for at, letter in enumerate(word) if letter == phone.name):
            beside_vowel[_has_vowel(word[max(at - 1, 0) : at + 2])] += count
    if beside_vowel[True] >= beside_vowel[False]:
        return phone
    return replace(guess_phone(_AS_VOWEL[phone.place], _NO_PHONES), name=phone.name)


def _has_vowel(letters: Sequence[str]) -> bool:
    return any(letter_phone(letter).kind == "vowel" for letter in letters)
