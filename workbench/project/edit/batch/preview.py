"""Adds up how much a batch would change."""

from dataclasses import dataclass, field

import numpy as np

from workbench.plurals import count_of
from workbench.project.recordings.differences import LabelDifference, describe_moves, segments
from workbench.project.recordings.utterance import Utterance, UtteranceText
from workbench.speech.phoneset import SILENCE


@dataclass
class Preview:
    examined: int = 0
    utterances: int = 0
    """The number of the examined utterances that change."""
    moves_ms: list[float] = field(default_factory=list)
    phones: int = 0
    marks_removed: int = 0
    marks_added: int = 0
    transcripts: int = 0
    accepted: int = 0
    approved: int = 0
    suggestions: int = 0
    """The number of suspects whose suggestion is applied."""
    without_suggestion: int = 0
    notes: int = 0
    lost_s: float = 0.0
    """The speech that leaves the voice by being excluded. It is negative if speech comes back."""
    replaced_phones: int = 0
    """The number of phones that a person had corrected or approved, and whose name or ends change."""
    replaced_marks: int = 0
    """The number of pitch marks that a person had placed and that go, or had removed and that come back."""
    replaced_transcripts: int = 0

    def add(self, before: Utterance, after: Utterance) -> None:
        self.utterances += 1
        self.approved += after.is_approved and not before.is_approved
        if after.labels != before.labels:
            difference = LabelDifference.between(before.labels, after.labels, before.rate)
            self.moves_ms += difference.moves_ms
            self.phones += difference.phones
            corrected = segments(before.labels) - (set() if before.is_approved else segments(before.automatic.labels))
            self.replaced_phones += len(corrected - segments(after.labels))
        if not np.array_equal(after.marks, before.marks):
            old, new, automatic = (set(each.tolist()) for each in (before.marks, after.marks, before.analysis.marks))
            self.marks_removed += len(old - new)
            self.marks_added += len(new - old)
            self.replaced_marks += max(len(old - automatic - new), len((automatic - old) & new))
        if after.script != before.script:
            self.transcripts += 1
            self.replaced_transcripts += before.script != UtteranceText(before.record.text)
        if after.review != before.review:
            self.accepted += len(set(after.review.accepted) - set(before.review.accepted))
            self.lost_s += _excluded_s(after) - _excluded_s(before)

    def rows(self) -> list[tuple[str, str]]:
        """Returns a heading and a figure for each kind of thing that changes."""
        lost_s = abs(self.lost_s)
        time = f"{lost_s / 60:.1f} minutes" if lost_s >= 60 else f"{lost_s:.2f} seconds"
        marks = f"{self.marks_removed:,} removed, {self.marks_added:,} placed"
        rows = {
            "Utterances changed": f"{self.utterances:,} of {self.examined:,}",
            "Suspects mended": self.suggestions and f"{self.suggestions:,}",
            "Without a suggestion": self.without_suggestion and count_of(self.without_suggestion, "suspect"),
            "Moved": self.moves_ms and describe_moves(self.moves_ms),
            "Phones changed": self.phones and f"{self.phones:,} renamed, added or deleted",
            "Pitch marks": (self.marks_removed or self.marks_added) and marks,
            "Transcripts changed": self.transcripts and f"{self.transcripts:,}",
            "Suspects accepted": self.accepted and f"{self.accepted:,}",
            "Utterances approved": self.approved and f"{self.approved:,}",
            "Notes": self.notes and f"{self.notes:,} added or changed",
            "Speech lost" if self.lost_s > 0 else "Speech regained": lost_s and time,
        }
        return [(heading, str(figure)) for heading, figure in rows.items() if figure]

    @property
    def replaced(self) -> str:
        """The corrections that would be replaced, in words. It is empty if there are none."""
        counts = {
            "phone": self.replaced_phones,
            "pitch mark": self.replaced_marks,
            "transcript": self.replaced_transcripts,
        }
        return " and ".join(count_of(count, f"corrected {noun}") for noun, count in counts.items() if count)


def _excluded_s(utterance: Utterance) -> float:
    """Returns how much of an utterance's speech is kept out of the voice. Pauses do not count."""
    bounds, review = np.array(utterance.labels.bounds), utterance.review
    middles, is_out = (bounds[:-1] + bounds[1:]) // 2, np.full(len(bounds) - 1, review.left_out)
    for start, end in review.excluded:
        is_out |= (start <= middles) & (middles < end)
    return float(np.diff(bounds)[is_out & (np.array(utterance.labels.phones) != SILENCE)].sum()) / utterance.rate
