"""Turns espeak-ng's output into plain IPA phones, each with its stress and tone."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from workbench.speech.phone_symbols import ipa_phone
from workbench.text.espeak.library import Answer

_TONAL = frozenset({"cmn", "hak", "my", "shn", "th", "vi", "yue"})
_MANDARIN_TONES = {"55": 1, "35": 2, "214": 3, "21": 3, "51": 4, "53": 4}
"""By pitch contour, as the ASCII notation writes it. Any other contour is that of the neutral tone."""
_NEUTRAL_TONE = 5
_TONE = re.compile(r"(?<=[^ˈˌ|])[1-9ɜ]$")
"""The IPA notation writes only a tone's first digit, and takes a 3 for the vowel that 3 means in ASCII."""
_LEFT_IN_ASCII = {"s.h": "ʂʰ", "s.": "ʂ", "z.": "ʐ", "i.": "ɨ", "r.": "ɽ", "t.": "ʈ", "d.": "ɖ", 'u"': "ʉ", ":": "ː"}
_LEFT_IN_ASCII |= {"ɪ^": "ɪ", "g": "ɡ", "ε": "ɛ", "Φ": "ɸ", ";": "ʲ", "?": "ʔ", "@": "ə", "~": "\u0303"}
_LEFT_IN_ASCII |= dict(zip("AEIOUVYSZTDNXK", "ɑɛɪɔʊʌʏʃʒθðŋχk", strict=True))
_NOT_IPA = re.compile("|".join(map(re.escape, _LEFT_IN_ASCII)))
_SEGMENT = re.compile(r"[^\W\d_\u02b0-\u02ff][\u02b0-\u02c7\u02d0-\u02e4\u0300-\u036f]*")
"""A letter with the marks that modify it."""


class Sound(NamedTuple):
    """A phone as espeak-ng says it. Only a nucleus has stress or tone."""

    phone: str
    stress: int = 0
    tone: int = 0
    is_loan: bool = False
    """Whether it is of a word that was read by the rules of another language."""


def has_tones(code: str) -> bool:
    return code.split("-")[0] in _TONAL


def needs_ascii(code: str) -> bool:
    """Says whether a voice has tones that only the ASCII notation tells apart."""
    return code.startswith("cmn")


def spoken_words(answer: Answer, code: str) -> list[list[Sound]]:
    """Returns the sounds of each word that the voice with this code said."""
    contours = iter(re.findall(r"(?<=[^\d\s|',])[1-5]{2,3}(?![^\s|])", " ".join(answer.ascii_clauses)))
    words, is_loan = [], False
    for written in " ".join(answer.ipa_clauses).split():
        sounds: list[Sound] = []
        for field in re.findall(r"\([^)]*\)|[^|(]+", written):
            if field.startswith("("):
                is_loan = not code.startswith(field[1:-1].split("-")[0])
            elif field == "ʲ":
                if sounds and not ipa_phone(sounds[-1].phone).is_nucleus and "ʲ" not in sounds[-1].phone:
                    sounds[-1] = sounds[-1]._replace(phone=sounds[-1].phone + "ʲ")
            else:
                tone = int(has_tones(code) and not is_loan)
                if tone and (mark := _TONE.search(field)):
                    field, tone = field[:-1], int(mark[0].replace("ɜ", "3"))
                    if needs_ascii(code):
                        tone = _MANDARIN_TONES.get(next(contours, ""), _NEUTRAL_TONE)
                sounds += _sounds(field, tone, is_loan)
        if sounds:
            words.append(sounds)
    return words


def _sounds(field: str, tone: int, is_loan: bool) -> Iterator[Sound]:
    stress = 1 if "ˈ" in field else 2 if "ˌ" in field else 0
    for phone in phones_in(field):
        if ipa_phone(phone).is_nucleus:
            yield Sound(phone, stress, tone, is_loan)
            stress = 0
        else:
            yield Sound(phone, is_loan=is_loan)


@lru_cache(maxsize=4096)
def phones_in(field: str) -> tuple[str, ...]:
    """Returns the phones in one of espeak-ng's phonemes, without the marks that are not IPA.

    A compound such as `ja` or `əl` is parted between vowel and consonant, and a third vowel stands alone. Diphthongs
    and affricates stay whole. A doubled letter becomes a long phone.
    """
    plain = _NOT_IPA.sub(lambda found: _LEFT_IN_ASCII[found[0]], field)
    segments = [each for each in _SEGMENT.findall(plain) if ipa_phone(each).kind != "unknown"]
    phones = []
    for is_vowel, group in groupby(segments, lambda segment: ipa_phone(segment).kind == "vowel"):
        run = list(group)
        if len(run) == 2 and run[0] == run[1]:
            phones.append(run[0].rstrip("ː") + "ː")
        else:
            phones += ["".join(run[:2]), *run[2:]] if is_vowel else ["".join(run)]
    return tuple(unicodedata.normalize("NFC", phone) for phone in phones)
