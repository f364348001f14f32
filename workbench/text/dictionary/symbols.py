"""Turns the symbols of a user's dictionary into phones, stress and tones.

The result is a transcription: tokens between spaces. A token is a full stop, which parts syllables, or a phone. A
phone with stress or a tone is followed by `MARK`, the digit of its stress, and the number of any tone.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from workbench.errors import WorkbenchError
from workbench.formats.dictionary_file import SYLLABLE
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.phone_symbols import STRESS_MARKS, guess_phone, is_noise
from workbench.speech.phoneset import SILENT_PHONE, Phone, PhoneSet, is_silence
from workbench.speech.reading import MAX_TONE, Pronunciation, Syllable

MARK = "§"
PRIMARY = MARK + "1"
_BOUNDARY = "."
_CONTOUR = re.compile("[˥˦˧˨˩]+ˀ?[˥˦˧˨˩]*|[¹²³⁴⁵]+")
_DIGIT = re.compile(r"(.*?[^\d_])_?(\d)")
_TOKEN = re.compile(rf"([^{MARK}]+)(?:{MARK}([012])(1[0-5]|[1-9])?)?")
_SECONDARY_MARKS = "ˌ%"
_ARPABET_SHARE = 0.8


def unmarked(token: str) -> str:
    return token.partition(MARK)[0]


def without_boundaries(transcription: str) -> str:
    return transcription.replace(f" {_BOUNDARY} ", " ")


def is_token(token: str, phoneset: PhoneSet) -> bool:
    """Says whether this is a speech sound of the set, with valid marks."""
    found = _TOKEN.fullmatch(token)
    return found is not None and found[1] in phoneset and phoneset[found[1]].kind != "silence"


def syllables_of(transcription: str, spans: Callable[[Sequence[str]], list[tuple[int, int]]]) -> Pronunciation:
    """Returns a transcription's syllables. If it does not part them itself, `spans` is asked where they are."""
    parts = [part.split() for part in transcription.split(f" {_BOUNDARY} ")]
    if len(parts) == 1:
        parts = [parts[0][start:end] for start, end in spans([unmarked(token) for token in parts[0]])]
    syllables = []
    for tokens in parts:
        marks = [token.partition(MARK)[2] or "0" for token in tokens]
        stress = min((int(mark[0]) for mark in marks if mark[0] != "0"), default=0)
        syllables.append(Syllable(tuple(map(unmarked, tokens)), stress, max(int(mark[1:] or 0) for mark in marks)))
    return tuple(syllables)


class Notation:
    """What each symbol of one dictionary means. That is judged from all of its symbols together."""

    def __init__(self, entries: Mapping[str, Sequence[str]], labelled: PhoneSet | None) -> None:
        """`labelled` holds the phones of the corpus's labels, if it has any. Symbols take their names from it."""
        symbols: set[str] = set()
        for variants in entries.values():
            symbols.update(" ".join(variants).split())
        self._labelled = labelled
        self._sounds = {each for each in symbols if _is_sound(each)}
        letters = "".join(self._sounds)
        self._keeps_case = letters not in (letters.lower(), letters.upper())
        self._digits_are_tones = any(re.search(rf"(?:[^\W\d]|[_{MARK}])[3-9]$", each) for each in symbols)
        self._contours = sorted({contour for each in symbols for contour in _CONTOUR.findall(each)})
        if len(self._contours) > MAX_TONE:
            raise WorkbenchError(f"it has {len(self._contours)} different tones; the limit is {MAX_TONE}")
        self._english = builtin_phoneset("en")
        bare = {each.lower().rstrip("012") for each in self._sounds}
        self._is_arpabet = not self._keeps_case and len(bare & set(self._english.names)) > _ARPABET_SHARE * len(bare)
        self._phones: dict[str, Phone] = {}
        self._meanings = {each: self._meaning(each) for each in sorted(symbols)}
        self._tokens = {
            symbol: _token(name, stress, tone)
            for symbol, (name, stress, tone) in self._meanings.items()
            if name and (self._phones[name].is_nucleus or not stress)
        }
        self.phoneset = PhoneSet("custom", (SILENT_PHONE, *(self._phones[name] for name in sorted(self._phones))))

    def transcription(self, variant: str) -> str:
        """Returns a variant as tokens. It is empty if the variant holds only pauses and noises."""
        symbols = variant.split()
        try:
            return " ".join([self._tokens[symbol] for symbol in symbols])
        except KeyError:
            starts = [at for at, symbol in enumerate(symbols) if symbol[0] == SYLLABLE or symbol == _BOUNDARY]
            parts = (self._with_marks_placed(symbols[start:end]) for start, end in pairwise([0, *starts, None]))
            return f" {_BOUNDARY} ".join(filter(None, parts))

    def _with_marks_placed(self, symbols: Sequence[str]) -> str:
        """Gives a mark that stands before a vowel to that vowel, and a tone that stands alone to the phone before."""
        placed: list[tuple[str, int, int]] = []
        waiting_stress = waiting_tone = 0
        for name, stress, tone in map(self._meanings.__getitem__, symbols):
            waiting_stress = stress or waiting_stress
            if name and self._phones[name].is_nucleus:
                placed.append((name, waiting_stress, tone or waiting_tone))
                waiting_stress = waiting_tone = 0
            elif name:
                placed.append((name, 0, tone))
            elif tone and placed:
                placed[-1] = (*placed[-1][:2], tone)
            else:
                waiting_tone = tone or waiting_tone
        if placed and (waiting_stress or waiting_tone):
            placed[-1] = (placed[-1][0], waiting_stress, waiting_tone or placed[-1][2])
        return " ".join(_token(*each) for each in placed)

    def _meaning(self, symbol: str) -> tuple[str, int, int]:
        """Returns a symbol's phone, stress and tone, and notes the phone's features. A mark alone has no phone."""
        if symbol[0] == SYLLABLE:
            return ("", 0, int(symbol[1:])) if self._digits_are_tones else ("", int(symbol[1:]), 0)
        stress = 0 if symbol[0] not in STRESS_MARKS else 2 if symbol[0] in _SECONDARY_MARKS else 1
        contour = _CONTOUR.search(symbol)
        tone = self._contours.index(contour[0]) + 1 if contour else 0
        if symbol not in self._sounds:
            return "", stress, tone
        name = unicodedata.normalize("NFC", _CONTOUR.sub("", symbol.lstrip(STRESS_MARKS)))
        name, has_stress_digit = name if self._keeps_case else name.lower(), False
        if (digit := _DIGIT.fullmatch(name)) and self._digits_are_tones:
            name, tone = digit[1], int(digit[2])
        elif digit and digit[2] in "012" and self._guessed(digit[1]).kind in ("vowel", "unknown"):
            name, stress, has_stress_digit = digit[1], int(digit[2]), True
        phone = self._as_labelled(symbol) or self._as_labelled(name) or self._guessed(name)
        if phone.kind == "unknown" and (has_stress_digit or tone):
            phone = replace(phone, kind="vowel")
        if phone.kind == "vowel" or phone.name not in self._phones:
            self._phones[phone.name] = phone
        return phone.name, stress, tone

    def _as_labelled(self, symbol: str) -> Phone | None:
        known = self._labelled
        if known is None or (self._keeps_case and symbol not in known and symbol not in known.aliases):
            return None
        name = known.resolve(symbol)
        return known[name] if name else None

    def _guessed(self, name: str) -> Phone:
        if self._is_arpabet and name in self._english:
            return self._english[name]
        return guess_phone(name, self._english, self._keeps_case)


def _is_sound(symbol: str) -> bool:
    bare = _CONTOUR.sub("", symbol.lstrip(STRESS_MARKS))
    return not (bare == _BOUNDARY or MARK in bare or is_silence(bare) or is_noise(bare))


def _token(name: str, stress: int, tone: int) -> str:
    return f"{name}{MARK}{stress}{tone or ''}" if stress or tone else name
