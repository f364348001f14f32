"""What a check says of a take."""

from dataclasses import dataclass
from enum import StrEnum


class Concern(StrEnum):
    NOTHING_SAID = "nothing said"
    TOO_LONG = "too long"
    TOO_LOUD = "too loud"
    TOO_QUIET = "too quiet"
    NOISE = "noise"
    HUM = "hum"
    DROPOUT = "dropout"
    CUT_OFF = "cut off"
    CLICK = "key click"
    PROCESSING = "processing"
    WORDS = "words"
    LEVEL = "level"
    PITCH = "pitch"
    PACE = "pace"
    TONE = "tone"


@dataclass(frozen=True)
class Finding:
    concern: Concern
    message: str
    """What is wrong and what to do about it, in whole sentences."""
    refuses: bool = True
    """Whether the take should be made again. If not, the finding is only advice."""
    word: str = ""
    """The word of the prompt that the finding is about, if it is about one."""
