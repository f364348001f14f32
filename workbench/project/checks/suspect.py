"""A suspect is a stretch of a recording that a check finds doubtful, and that a person should look at."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from workbench.project.checks.suggestion import Suggestion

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
    suggestion: Suggestion | None = None
    """The likeliest mend, if there is a likely one."""

    @property
    def description(self) -> str:
        """The suggestion as a question, if there is one, and then the reason."""
        return f"{self.suggestion.summary}? {self.reason}" if self.suggestion else self.reason

    def stored(self) -> list[Any]:
        """Returns all but the utterance's name, in a form that JSON can hold."""
        return [self.start, self.end, self.topic, self.score, self.reason, self.suggestion and self.suggestion.stored()]

    @staticmethod
    def from_stored(utterance: str, stored: list[Any]) -> "Suspect":
        start, end, topic, score, reason, *suggested = stored
        suggestion = Suggestion.from_stored(suggested[0]) if any(suggested) else None
        return Suspect(utterance, start, end, topic, score, reason, suggestion)
