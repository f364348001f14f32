"""A suspect is a stretch of a recording that a check finds doubtful, and that a person should look at."""

from dataclasses import dataclass
from enum import StrEnum

LISTED = 1.0
"""The lowest score that is worth listing. All checks share one scale, on which 3 or more is likely to be a fault."""


class Topic(StrEnum):
    LABELS = "labels"
    MARKS = "pitch marks"
    TEXT = "transcript"
    RECORDING = "recording"


@dataclass(frozen=True, slots=True)
class Suspect:
    utterance: str
    start: int
    end: int
    topic: str
    score: float
    reason: str
    """A phrase that tells the user in plain words what seems wrong."""
