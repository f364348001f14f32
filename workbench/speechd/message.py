"""What the server asks the module to say, and what the module sends back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from workbench.arrays import Floats

FASTEST, SLOWEST = 4.0, 0.5
_MOST_SEMITONES = 8


class Kind(Enum):
    """The kinds of message, by the commands that bring them."""

    TEXT = "SPEAK"
    CHARACTER = "CHAR"
    KEY = "KEY"
    SOUND_ICON = "SOUND_ICON"


@dataclass(frozen=True)
class Message:
    kind: Kind
    text: str
    settings: Mapping[str, str] = field(default_factory=dict)
    """The server's settings, by its own names. One that is missing or malformed has its usual value."""

    @property
    def speed(self) -> float:
        """The multiple of the voice's usual speed. Each step of the server's rate changes it by the same share."""
        rate = self._level("rate")
        return float(FASTEST**rate if rate > 0 else SLOWEST**-rate)

    @property
    def pitch(self) -> float:
        return float(2 ** (self._level("pitch") * _MOST_SEMITONES / 12))

    @property
    def pitch_range(self) -> float:
        return 1 + self._level("pitch_range")

    @property
    def gain(self) -> float:
        return (1 + self._level("volume", usual=1)) / 2

    @property
    def is_spelled(self) -> bool:
        return self.kind is Kind.CHARACTER or self.settings.get("spelling_mode") == "on"

    @property
    def punctuation(self) -> str:
        """How much punctuation is named: `none`, `some`, `most` or `all`."""
        return self.settings.get("punctuation_mode", "none")

    @property
    def capitals(self) -> str:
        """How a capital letter is shown: `none`, `spell` for a word or `icon` for a sound."""
        return self.settings.get("cap_let_recogn", "none")

    def _level(self, name: str, usual: float = 0) -> float:
        """Returns a setting that runs from -100 to 100 as a number from -1 to 1."""
        try:
            return max(-100, min(100, int(self.settings[name]))) / 100
        except (KeyError, ValueError):
            return usual


class Sound(NamedTuple):
    samples: Floats
    rate: int


class IndexMark(NamedTuple):
    """A named place in the text, which the server reports to its client when the speech gets there."""

    name: str
