"""Finds the pitch marks of a suspect stretch again, near the F0 that it probably has."""

from itertools import pairwise
from operator import itemgetter

import numpy as np

from workbench.arrays import Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.marks import detect_marks
from workbench.dsp.pitch.marks_f0 import LONGEST_PERIOD_S, is_period
from workbench.dsp.pitch.tracking import HIGHEST_HZ, LOWEST_HZ, PitchRange
from workbench.dsp.quantiles import median
from workbench.engine.units.features import LOG_F0
from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.project.recordings.utterance import Utterance

_CONTEXT_S, _AROUND_S, _LONGEST_S = 0.06, 0.5, 2.0
_RANGE = 1.5
"""F0 is sought within this ratio of the expected F0, which shuts out both twice and half of it."""
_FEWEST_PERIODS = 8
_CHANCE_CORRELATION, _EXPECTED_BONUS = 0.3, 0.2
_LEAST_GAIN_S = 0.004


def marks_found_again(utterance: Utterance, start: int, end: int) -> Suggestion | None:
    """Returns new marks from sample `start` to `end`, unless none suit the waveform clearly better than those there.

    They are sought near the F0 that was tracked there. That may itself be an octave out, so they are also sought near
    the F0 of the speech around. One measure judges all, so a suggestion never leads to another that undoes it.
    """
    rate, marks = utterance.rate, utterance.marks
    log_f0 = utterance.analysis.frames[start * FRAMES_PER_S // rate : end * FRAMES_PER_S // rate + 1, LOG_F0]
    if end - start > _LONGEST_S * rate or not len(log_f0):
        return None
    periods = [rate / float(np.exp(median(log_f0)))]
    around = _period_around(utterance, start, end)
    if around and abs(np.log(around / periods[0])) > np.log(_RANGE) / 2:
        periods.append(around)
    first, stop = np.searchsorted(marks, (start, end))
    before, old, after = marks[:first][-1:], marks[first:stop], marks[stop:][:1]

    def merit(inside: Ints) -> float:
        return _periodicity(utterance, np.concatenate([before, inside, after]), periods)

    def found_near(period: float) -> Ints:
        found = _detected(utterance, start, end, rate / period)
        # A cycle that has a mark just outside the stretch must not get a second one inside.
        low, high = np.max(before + period / 2, initial=start), np.min(after - period / 2, initial=end)
        return np.asarray(found[(found >= low) & (found < high)])

    new_merit, new = max(((merit(each), each) for each in map(found_near, periods)), key=itemgetter(0))
    if not len(new) or new_merit - merit(old) < _LEAST_GAIN_S * rate:
        return None
    summary = f"Find the pitch marks again: {len(new)} in place of {len(old)}"
    return Suggestion(Mend.MARKS, summary, int(start), int(end), tuple(new.tolist())).made_for(utterance)


def _detected(utterance: Utterance, start: int, end: int, hz: float) -> Ints:
    """Returns the marks that the detector finds in and around a stretch, when it looks near one F0."""
    rate, hz = utterance.rate, min(max(hz, LOWEST_HZ), HIGHEST_HZ)
    limits = PitchRange(max(hz / _RANGE, LOWEST_HZ), min(hz * _RANGE, HIGHEST_HZ))
    margin = int(_CONTEXT_S * rate)
    # The detector's frames should fall where they did when it marked the whole recording.
    first = max(start - margin, 0) * FRAMES_PER_S // rate * rate // FRAMES_PER_S
    found = detect_marks(utterance.samples(first, end + margin), rate, limits, utterance.analysis.polarity)
    return np.asarray(first + found.samples)


def _period_around(utterance: Utterance, start: int, end: int) -> float | None:
    """Returns the median period in samples near a stretch but outside it, or failing that in the whole recording."""
    marks = utterance.marks
    distances = np.maximum(start - marks[1:], marks[:-1] - end)
    outside = is_period(marks, utterance.rate) & (distances > 0)
    for chosen in (outside & (distances < _AROUND_S * utterance.rate), outside):
        if chosen.sum() >= _FEWEST_PERIODS:
            return float(median(np.diff(marks)[chosen]))
    return None


def _periodicity(utterance: Utterance, marks: Ints, expected: list[float]) -> float:
    """Returns the summed lengths of the periods, each weighted by how alike the waveform is at its two marks.

    Every other mark would do as well by that alone, so a period gains for each expected length that it is near.
    """
    if len(marks) < 2:
        return 0.0
    total, rate, sample_count = 0.0, utterance.rate, utterance.sample_count
    longest = LONGEST_PERIOD_S * rate
    origin = max(int(marks[0] - longest), 0)
    samples = utterance.samples(origin, int(marks[-1] + longest) + 1)
    for left, right in pairwise(marks.tolist()):
        length = right - left
        first = left - length // 2
        if length > longest or first < 0 or first + 2 * length > sample_count:
            continue
        one, other = samples[first - origin :][:length], samples[first - origin + length :][:length]
        correlation = float(one.dot(other)) / (float(one.dot(one) * other.dot(other)) ** 0.5 + 1e-12)
        nearness = sum(period / _RANGE < length < period * _RANGE for period in expected)
        total += length * (correlation - _CHANCE_CORRELATION + _EXPECTED_BONUS * nearness)
    return total
