"""A person's say in one sentence: pinned and banned units, pronunciations, and prosody."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from typing import Any, TypeAlias, TypeVar, get_type_hints

from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation, checked_pronunciation, phones_of, pronunciation_to_json
from workbench.speech.transcription import NO_WORD, Transcription

Spot: TypeAlias = tuple[int, int]
"""A phone, by its word's number and its own within that word. A pause counts on from the word before it."""
SHORTEST_S, LONGEST_S, MOST_SEMITONES = 0.015, 3.0, 18.0
Record = TypeVar("Record")
_LARGEST = 2**40


@dataclass(frozen=True)
class Pin:
    word: int
    phone: int
    part: float
    """How far through the phone the unit begins, from 0 to 1."""
    utterance: str
    sample: int
    """Within the unit's first half phone. A place in a recording outlives edits, as a row number would not."""
    is_frame: bool
    name: str


@dataclass(frozen=True)
class Ban:
    utterance: str
    start: int
    end: int
    name: str


@dataclass(frozen=True)
class Shape:
    duration_s: float = 0.0
    """0 leaves it to the model."""
    semitones: float = 0.0
    """Added to the model's F0."""


@dataclass(frozen=True)
class Overrides:
    pins: tuple[Pin, ...] = ()
    bans: tuple[Ban, ...] = ()
    pronunciations: Mapping[int, Pronunciation] = field(default_factory=dict)
    shapes: Mapping[Spot, Shape] = field(default_factory=dict)

    def within(self, phoneset: PhoneSet) -> "Overrides":
        """Without the pronunciations that name a phone which the set no longer has."""
        kept = {
            word: pronunciation
            for word, pronunciation in self.pronunciations.items()
            if all(phone in phoneset for phone in phones_of(pronunciation))
        }
        return replace(self, pronunciations=kept)

    def to_json(self) -> dict[str, Any] | None:
        if self == Overrides():
            return None
        return {
            "pins": [astuple(pin) for pin in self.pins],
            "bans": [astuple(ban) for ban in self.bans],
            "pronunciations": {
                word: pronunciation_to_json(value) for word, value in sorted(self.pronunciations.items())
            },
            "shapes": [(*spot, *astuple(shape)) for spot, shape in sorted(self.shapes.items())],
        }

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "Overrides":
        """Raises `ValueError`, `TypeError` or `LookupError` if it makes no sense."""
        return Overrides(
            tuple(_record(Pin, pin) for pin in stored["pins"]),
            tuple(_record(Ban, ban) for ban in stored["bans"]),
            {int(word): checked_pronunciation(value) for word, value in stored["pronunciations"].items()},
            {(int(word), int(phone)): _record(Shape, shape) for word, phone, *shape in stored["shapes"]},
        )


def _record(kind: type[Record], stored: Sequence[Any]) -> Record:
    values = [hint(value) for hint, value in zip(get_type_hints(kind).values(), stored, strict=True)]
    # The comparison fails for NaN too.
    if not all(isinstance(value, str) or abs(value) < _LARGEST for value in values):
        raise ValueError("a number is out of range")
    return kind(*values)


def sentence_key(text: str) -> str:
    """Steering holds wherever the same sentence is spoken, however it is spaced."""
    return " ".join(text.split())


def spots_of(transcription: Transcription) -> list[Spot]:
    spots, word, first = [], NO_WORD, 0
    for at, token in enumerate(transcription.tokens):
        if token.word not in (NO_WORD, word):
            word, first = token.word, at
        spots.append((word, at - first))
    return spots
