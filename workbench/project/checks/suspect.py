"""Something that a person should look at."""

from dataclasses import dataclass
from enum import StrEnum

LISTED = 1.0
"""Scores are on one scale for all checks: from here on a thing is worth listing, and from 3 on it is likely wrong."""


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
    """A phrase in plain words."""
