"""Edits to pitch marks. Each gives new marks, still strictly increasing and within the recording."""

import numpy as np

from workbench.arrays import Ints


def between(marks: Ints, start: int, end: int) -> slice:
    """The marks from `start` to `end`, both included."""
    return slice(int(np.searchsorted(marks, start)), int(np.searchsorted(marks, end, side="right")))


def shift_marks(marks: Ints, which: slice, by: int, sample_count: int) -> Ints:
    """They move together, and stop short of the others."""
    if which.start >= which.stop:
        return marks
    low = int(marks[which.start - 1]) + 1 if which.start else 0
    high = (int(marks[which.stop]) if which.stop < len(marks) else sample_count) - 1
    shifted = marks.copy()
    shifted[which] += min(max(by, low - marks[which.start]), high - marks[which.stop - 1])
    return shifted
