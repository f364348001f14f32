"""A suggestion is the likeliest mend of a suspect, in a form that can be drawn, heard, applied and cached."""

import zlib
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from workbench.project.recordings.utterance import Utterance, UtteranceText
from workbench.speech.segmentation import Segmentation


class Mend(StrEnum):
    """What a suggestion replaces."""

    LABELS = "labels"
    MARKS = "pitch marks"
    TEXT = "transcript"


@dataclass(frozen=True, slots=True)
class Suggestion:
    """New labels or pitch marks for the samples from `start` up to `end`, or a new transcript."""

    mend: str
    summary: str
    """What it does, such as "Move t–ax 40 ms earlier". This is also the name of the step that applies it."""
    start: int
    end: int
    samples: tuple[int, ...] = ()
    """The new boundaries between `phones`, or the new pitch marks."""
    phones: tuple[str, ...] = ()
    text: str = ""
    basis: int = 0
    """A checksum of what it replaces, by which a later edit there is noticed."""

    def made_for(self, utterance: Utterance) -> "Suggestion":
        """Returns the suggestion tied to what the utterance now has in its place."""
        return replace(self, basis=self._checksum(utterance))

    def fits(self, utterance: Utterance) -> bool:
        """Says whether the utterance still has what this suggestion was made to replace."""
        return self.basis == self._checksum(utterance)

    def applied_to(self, utterance: Utterance) -> Utterance:
        """Returns the mended utterance. The suggestion must fit it."""
        if self.mend == Mend.TEXT:
            return replace(utterance, script=UtteranceText(self.text))
        if self.mend == Mend.MARKS:
            marks = utterance.marks
            first, stop = np.searchsorted(marks, (self.start, self.end))
            return replace(utterance, marks=np.r_[marks[:first], np.array(self.samples, marks.dtype), marks[stop:]])
        bounds, phones = utterance.labels.bounds, utterance.labels.phones
        first, stop = bounds.index(self.start), bounds.index(self.end)
        labels = Segmentation(
            (*bounds[: first + 1], *self.samples, *bounds[stop:]), (*phones[:first], *self.phones, *phones[stop:])
        )
        mended = {self.start, *self.samples, self.end} - utterance.placed_by_hand
        return replace(utterance, labels=labels, suggested_bounds=utterance.suggested_bounds | mended)

    def stored(self) -> list[Any]:
        return [self.mend, self.summary, self.start, self.end, self.samples, self.phones, self.text, self.basis]

    @staticmethod
    def from_stored(stored: list[Any]) -> "Suggestion":
        mend, summary, start, end, samples, phones, text, basis = stored
        return Suggestion(mend, summary, start, end, tuple(samples), tuple(phones), text, basis)

    def _checksum(self, utterance: Utterance) -> int:
        replaced: object = utterance.script.text
        if self.mend == Mend.MARKS:
            replaced = utterance.marks[slice(*np.searchsorted(utterance.marks, (self.start, self.end)))].tolist()
        elif self.mend == Mend.LABELS:
            labels = utterance.labels
            first, stop = labels.index_at(self.start), labels.index_at(self.end - 1) + 1
            replaced = [int(bound) for bound in labels.bounds[first : stop + 1]], " ".join(labels.phones[first:stop])
        return zlib.crc32(repr((utterance.record.digest, replaced)).encode())
