"""Overrides: what the user has set by hand for one sentence, namely pins, bans, pronunciations and prosody."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import cache
from typing import Any, TypeAlias, TypeVar, cast, get_type_hints

from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation, checked_pronunciation, phones_of, pronunciation_to_json
from workbench.speech.transcription import NO_WORD, Transcription

Spot: TypeAlias = tuple[int, int]
"""Names a phone by the number of its word and its number within that word.

A pause is numbered as if it were a further phone of the word before it.
"""
SHORTEST_S, LONGEST_S, MOST_SEMITONES = 0.015, 3.0, 18.0
Record = TypeVar("Record")
_LARGEST = 2**40


@dataclass(frozen=True)
class Pin:
    """Forces the search to use one recorded unit at one place in the sentence. `word` and `phone` are a `Spot`."""

    word: int
    phone: int
    part: float
    """How far through the phone the unit begins, from 0 to 1."""
    utterance: str
    sample: int
    """A sample within the unit's first half phone. Unlike a row number, it stays valid when labels are edited."""
    is_frame: bool
    name: str


@dataclass(frozen=True)
class Ban:
    """Keeps a stretch of one recording out of the sentence. `start` and `end` are in samples."""

    utterance: str
    start: int
    end: int
    name: str


@dataclass(frozen=True)
class Shape:
    """The prosody that the user has set for one phone."""

    duration_s: float = 0.0
    """The phone's duration, or 0 to keep the predicted one."""
    semitones: float = 0.0
    """The shift that is added to the predicted F0."""


@dataclass(frozen=True)
class Overrides:
    """All the overrides of one sentence. Pronunciations are keyed by the number of their word."""

    pins: tuple[Pin, ...] = ()
    bans: tuple[Ban, ...] = ()
    pronunciations: Mapping[int, Pronunciation] = field(default_factory=dict)
    shapes: Mapping[Spot, Shape] = field(default_factory=dict)
    words: tuple[str, ...] = field(default=(), compare=False)
    """The spoken words that the numbers refer to. The first release did not note them."""

    def within(self, phoneset: PhoneSet) -> "Overrides":
        """Returns a copy without the pronunciations that use a phone which `phoneset` does not have."""
        kept = {
            word: pronunciation
            for word, pronunciation in self.pronunciations.items()
            if all(phone in phoneset for phone in phones_of(pronunciation))
        }
        return replace(self, pronunciations=kept)

    def to_json(self) -> dict[str, Any] | None:
        """Returns the form in which the overrides are stored, or None if there are none."""
        if self == Overrides():
            return None
        return {
            "pins": [astuple(pin) for pin in self.pins],
            "bans": [astuple(ban) for ban in self.bans],
            "pronunciations": {
                word: pronunciation_to_json(value) for word, value in sorted(self.pronunciations.items())
            },
            "shapes": [(*spot, *astuple(shape)) for spot, shape in sorted(self.shapes.items())],
            **({"words": list(self.words)} if self.words else {}),
        }

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Overrides":
        """Reads what `to_json` wrote. Raises `ValueError`, `TypeError` or `LookupError` if the data is malformed."""
        return Overrides(
            tuple(_record(Pin, pin) for pin in stored["pins"]),
            tuple(_record(Ban, ban) for ban in stored["bans"]),
            {int(word): checked_pronunciation(value) for word, value in stored["pronunciations"].items()},
            {(int(word), int(phone)): _record(Shape, shape) for word, phone, *shape in stored["shapes"]},
            tuple(map(str, stored.get("words", ()))),
        )


@cache
def _field_types(kind: type) -> list[Any]:
    return list(get_type_hints(kind).values())


def _record(kind: type[Record], stored: Sequence[Any]) -> Record:
    values = [hint(value) for hint, value in zip(_field_types(cast(type, kind)), stored, strict=True)]
    # The comparison fails for NaN too.
    if not all(isinstance(value, str) or abs(value) < _LARGEST for value in values):
        raise ValueError("a number is out of range")
    return kind(*values)


def sentence_key(text: str) -> str:
    """Returns the key under which a sentence's overrides are stored, which is its text with the spacing evened out.

    Accents are composed, so that a sentence has one key however it was typed.
    """
    return " ".join(unicodedata.normalize("NFC", text).split())


def spots_of(transcription: Transcription) -> list[Spot]:
    """Returns the `Spot` of each phone in a transcription."""
    spots, word, first = [], NO_WORD, 0
    for at, token in enumerate(transcription.tokens):
        if token.word not in (NO_WORD, word):
            word, first = token.word, at
        spots.append((word, at - first))
    return spots
