"""Edits to pitch marks. Each returns new marks, which are still strictly increasing and within the recording."""

import numpy as np

from workbench.arrays import Ints
from workbench.dsp.pitch.marks import detect_marks
from workbench.dsp.pitch.tracking import PitchRange
from workbench.project.recordings.utterance import Utterance


def between(marks: Ints, start: int, end: int) -> slice:
    """Returns the slice of the marks that lie from sample `start` to sample `end`, both included."""
    return slice(int(np.searchsorted(marks, start)), int(np.searchsorted(marks, end, side="right")))


def shift_marks(marks: Ints, which: slice, by: int, sample_count: int) -> Ints:
    """Moves the chosen marks together by `by` samples, stopping short of other marks and the recording's ends."""
    if which.start >= which.stop:
        return marks
    low = int(marks[which.start - 1]) + 1 if which.start else 0
    high = (int(marks[which.stop]) if which.stop < len(marks) else sample_count) - 1
    shifted = marks.copy()
    shifted[which] += min(max(by, low - marks[which.start]), high - marks[which.stop - 1])
    return shifted


def replace_marks(marks: Ints, start: int, end: int, new: Ints | None = None) -> Ints:
    """Replaces the marks from `start` to `end` with those of `new` there. Without `new`, the stretch is unvoiced."""
    which, new = between(marks, start, end), marks[:0] if new is None else new
    return np.concatenate([marks[: which.start], new[between(new, start, end)], marks[which.stop :]])


def snap_to_peaks(marks: Ints, which: slice, audio: Ints, rate: int) -> Ints:
    """Moves each chosen mark to the waveform's peak within a third of a period.

    All go to positive peaks or all to negative ones, whichever are stronger around the chosen marks.
    """
    gaps = np.minimum(np.diff(marks, prepend=marks[:1] - rate, append=marks[-1:] + rate), rate // 100)
    reaches = np.minimum(gaps[:-1], gaps[1:])[which] // 3
    starts = np.maximum(marks[which] - reaches, 0)
    windows = [
        audio[start:stop].astype(np.int32) for start, stop in zip(starts, marks[which] + reaches + 1, strict=True)
    ]
    sign = 1 if sum(int(window.max()) + int(window.min()) for window in windows) >= 0 else -1
    snapped = marks.copy()
    snapped[which] = starts + np.array([np.argmax(sign * window) for window in windows], np.int64)
    return snapped


def detect_again(utterance: Utterance, start: int, end: int, limits: PitchRange, polarity: int | None) -> Ints:
    """Returns the utterance's marks with those from `start` to `end` detected afresh.

    The detector is given 200 ms more on each side as context, but the marks there do not change.
    """
    margin = utterance.rate // 5
    first = max(start - margin, 0)
    found = detect_marks(utterance.samples(first, end + margin), utterance.rate, limits, polarity)
    return replace_marks(utterance.marks, start, end, first + found.samples)
