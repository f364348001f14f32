"""The F0 that pitch marks imply."""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S

LONGEST_PERIOD_S = 0.02
"""Marks further apart than this have unvoiced speech between them."""


def is_period(marks: Ints, rate: int) -> Bools:
    """For each gap between marks, whether it is one pitch period."""
    return np.diff(marks) <= LONGEST_PERIOD_S * rate


def implied_f0(marks: Ints, rate: int) -> tuple[Floats, Floats]:
    """The time in seconds and the F0 in Hz of each gap between marks; NaN where the gap is no period."""
    hz = np.where(is_period(marks, rate), rate / np.maximum(np.diff(marks), 1), np.nan)
    return (marks[1:] + marks[:-1]) / (2 * rate), hz


def log_f0_frames(marks: Ints, rate: int, count: int, fallback_hz: float) -> Floats:
    """Log F0 of `count` frames, rid of lone outliers and drawn straight across unvoiced stretches."""
    times_s, hz = implied_f0(marks, rate)
    voiced = np.isfinite(hz)
    if not voiced.any():
        return np.full(count, np.log(fallback_hz), np.float32)
    values = np.log(hz[voiced])
    if len(values) >= 3:
        before, here, after = values[:-2], values[1:-1], values[2:]
        values[1:-1] = np.clip(here, np.minimum(before, after), np.maximum(before, after))
        values[0], values[-1] = values[1], values[-2]
    return np.interp(np.arange(count) / FRAMES_PER_S, times_s[voiced], values).astype(np.float32)


def voiced_frames(marks: Ints, rate: int, count: int) -> Bools:
    """Which of `count` frames lie inside a pitch period."""
    inside = np.concatenate([[False], is_period(marks, rate), [False]])
    return np.asarray(inside[np.searchsorted(marks, np.arange(count) * rate / FRAMES_PER_S)])


def nearest_marks(marks: Ints, positions: Ints, reach: int) -> Ints:
    """Each position moved to the nearest mark, if there is one within `reach` samples."""
    if not len(marks):
        return positions
    after = np.minimum(np.searchsorted(marks, positions), len(marks) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(positions - marks[before] <= marks[after] - positions, marks[before], marks[after])
    return np.where(np.abs(nearest - positions) <= reach, nearest, positions)
