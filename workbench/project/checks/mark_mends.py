"""Finds the pitch marks of a suspect stretch again, near the F0 of the speech around it."""

import numpy as np

from workbench.arrays import Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.marks import detect_marks
from workbench.dsp.pitch.marks_f0 import is_period
from workbench.dsp.pitch.tracking import HIGHEST_HZ, LOWEST_HZ, PitchRange
from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.project.recordings.utterance import Utterance

_CONTEXT_S, _AROUND_S, _LONGEST_S = 0.06, 0.5, 2.0
_RANGE = 1.5
"""F0 is sought within this ratio of the F0 around, which shuts out both twice and half of it."""
_FEWEST_PERIODS = 8
_LEAST_GAIN_S = 0.008


def marks_found_again(utterance: Utterance, start: int, end: int) -> Suggestion | None:
    """Returns new marks from sample `start` to `end`, if more of that time then has periods of a usual length."""
    rate, marks = utterance.rate, utterance.marks
    period = _usual_period(utterance, start, end)
    if period is None or end - start > _LONGEST_S * rate:
        return None
    hz = min(max(rate / period, LOWEST_HZ), HIGHEST_HZ)
    limits = PitchRange(max(hz / _RANGE, LOWEST_HZ), min(hz * _RANGE, HIGHEST_HZ))
    margin = int(_CONTEXT_S * rate)
    # The detector's frames should fall where they did when it marked the whole recording.
    first = max(start - margin, 0) * FRAMES_PER_S // rate * rate // FRAMES_PER_S
    samples = utterance.samples(first, end + margin)
    found = first + detect_marks(samples, rate, limits, utterance.analysis.polarity).samples
    before, after = marks[marks < start][-1:], marks[marks >= end][:1]
    # A cycle that has a mark just outside the stretch must not get a second one inside.
    low, high = np.max(before + period / 2, initial=start), np.min(after - period / 2, initial=end)
    old, new = marks[(marks >= start) & (marks < end)], found[(found >= low) & (found < high)]
    gain = _regular(np.r_[before, new, after], period) - _regular(np.r_[before, old, after], period)
    if gain < _LEAST_GAIN_S * rate:
        return None
    summary = f"Find the pitch marks again: {len(new)} in place of {len(old)}"
    return Suggestion(Mend.MARKS, summary, int(start), int(end), tuple(new.tolist())).made_for(utterance)


def _usual_period(utterance: Utterance, start: int, end: int) -> float | None:
    """Returns the median period in samples near a stretch but outside it, or failing that in the whole recording."""
    marks = utterance.marks
    distances = np.maximum(start - marks[1:], marks[:-1] - end)
    outside = is_period(marks, utterance.rate) & (distances >= 0)
    for chosen in (outside & (distances < _AROUND_S * utterance.rate), outside):
        if chosen.sum() >= _FEWEST_PERIODS:
            return float(np.median(np.diff(marks)[chosen]))
    return None


def _regular(marks: Ints, period: float) -> int:
    """Returns the number of samples that lie in periods of about the usual length."""
    gaps = np.diff(marks)
    return int(gaps[(gaps > period / _RANGE) & (gaps < period * _RANGE)].sum())
