"""Turns the `ph` of a `phoneme` element, or a letter that is spelled, into a pronunciation in a voice's phones."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.speech.phone_symbols import ENGLISH_NOTATIONS, ipa_phone, without_marks
from workbench.speech.phoneset import PhoneSet, phone_distance
from workbench.speech.reading import Pronunciation, Syllable, phones_of
from workbench.text.english.vocabulary import word_table
from workbench.text.languages.base import Language
from workbench.text.lexicon import MAX_PRONUNCIATION_PHONES, parse_pronunciation

_STRESSES = {"ˈ": 1, "'": 1, "ˌ": 2}
_LONGEST_SYMBOL = 5
_ENGLISH = {symbol: phone for symbol, phone in ENGLISH_NOTATIONS[0].items() if symbol not in ("aw", "aj", "ej", "ɔj")}
_ENGLISH |= {"ɜr": "er", "ɜɹ": "er", "ɜːr": "er", "ɜːɹ": "er", "e": "eh", "eː": "ey", "x": "k", "ʍ": "w"}
_JAPANESE = word_table(
    "ɯ u, ɯ̥ U, u̥ U, i̥ I, ɴ N, ɕ sh, ʃ sh, tɕ ch, tʃ ch, dʑ j, ʑ j, dʒ j, dz z, ɸ f, ç h, j y, ɾ r, ɽ r, ɡ g, ŋ g, "
    "ɲ ny, ɰ w, ʔ cl, kʲ ky, ɡʲ gy, gʲ gy, mʲ my, bʲ by, pʲ py, ɾʲ ry, nʲ ny, kj ky, ɡj gy, mj my, bj by, pj py, "
    "ɾj ry, nj ny"
)


def pronunciation_of(
    phones: str, alphabet: str, language: Language, phoneset: PhoneSet
) -> tuple[Pronunciation, list[str]]:
    """Returns a pronunciation, and a notice for each sound that another stands in for. Raises `WorkbenchError`.

    Any alphabet but IPA and X-SAMPA is taken for the voice's own phones. With none, those are tried first, then IPA.
    """
    if "sampa" in alphabet:
        raise WorkbenchError("the alphabet must be IPA or the voice's own phones")
    if alphabet != "ipa":
        try:
            return parse_pronunciation(phones, language, phoneset), []
        except WorkbenchError:
            if alphabet or (phones.isascii() and " " in phones):
                raise
    return _from_ipa(phones, language, phoneset)


def letter_name(letter: str, language: Language, phoneset: PhoneSet) -> Pronunciation:
    """Returns how a letter is said alone, which is nothing if the language cannot say it."""
    if language.code == "en" and letter.isascii():
        from workbench.text.english import pronounce

        name = pronounce.letter_name(letter.lower())
        if all(phone in phoneset for phone in phones_of(name)):
            return name
    words = language.read_text(letter, phoneset, {}).words
    return tuple(syllable for word in words for syllable in word.pronunciations[0])


def _from_ipa(ipa: str, language: Language, phoneset: PhoneSet) -> tuple[Pronunciation, list[str]]:
    if len(ipa) > MAX_PRONUNCIATION_PHONES:
        raise WorkbenchError(f"a pronunciation may have at most {MAX_PRONUNCIATION_PHONES} phones")
    usable = [phone for phone in phoneset.phones if phone.kind not in ("silence", "unknown")]
    table = {phone.name: phone.name for phone in usable}
    # ARPAbet's and Open JTalk's names of two letters mean something else in IPA.
    if own := {"en": _ENGLISH, "ja": _JAPANESE}.get(language.code):
        table = {name: name for name in table if len(name) == 1 or name == "ts"}
        table |= {symbol: phone for symbol, phone in own.items() if phone in phoneset}
    phones: list[str] = []
    stresses, notices, stress = {}, [], 0
    for symbol in _symbols(ipa, table):
        if symbol in _STRESSES:
            stress = _STRESSES[symbol]
            continue
        phone = table.get(symbol) or table.get(symbol.replace("ː", "")) or table.get(without_marks(symbol))
        if not phone:
            wanted = ipa_phone(symbol)
            if wanted.kind == "unknown" or not usable:
                raise WorkbenchError(f"“{symbol}” is not a sound of IPA")
            phone = min(usable, key=lambda other: phone_distance(replace(wanted, name=""), other)).name
            notices.append(f"The voice has no /{symbol}/; /{phone}/ stands in.")
        if stress and phoneset[phone].is_nucleus:
            stresses[len(phones)], stress = stress, 0
        if language.code == "ja" and "ː" in symbol:
            phones.append(phone if phoneset[phone].is_nucleus or "cl" not in phoneset else "cl")
        phones.append(phone)
    if not phones:
        raise WorkbenchError("a pronunciation needs at least one phone")
    syllables = [
        Syllable(tuple(phones[start:end]), min((stresses[at] for at in range(start, end) if at in stresses), default=0))
        for start, end in language.syllable_spans(phones, phoneset)
    ]
    if language.has_word_stress and not stresses:
        syllables[0] = replace(syllables[0], stress=1)
    return tuple(syllables), notices


def _symbols(ipa: str, known: Mapping[str, str]) -> Iterator[str]:
    """Yields the stress marks, and the longest known symbols with the marks that follow them."""
    for part in re.split(r"[\s./\[\]‿|-]+", re.sub("[\u0361\u035c\u032f]", "", ipa).replace(":", "ː")):
        part, at = unicodedata.normalize("NFC", part), 0
        while at < len(part):
            size = next((size for size in range(_LONGEST_SYMBOL, 1, -1) if part[at : at + size] in known), 1)
            end = min(at + size, len(part))
            while part[at] not in _STRESSES and end < len(part) and _is_mark(part[end]):
                end += 1
            yield part[at:end]
            at = end


def _is_mark(letter: str) -> bool:
    return letter not in _STRESSES and unicodedata.category(letter) in ("Mn", "Lm", "Sk")
