"""Works out the changes of F0 that close the steps at joins, and that draw the speech towards the target contour.

A period is *trusted* if it is about as long as one of its neighbours. Creak and wrong pitch marks both give periods
that are not, and no change is ever worked out from those.
"""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.pitch.marks_f0 import is_period
from workbench.engine.search.lattice import Path
from workbench.engine.settings import SmoothingSettings
from workbench.engine.units.features import SEMITONES_PER_LOG
from workbench.engine.waveform.contours import along_targets, target_contour

_LARGEST_JITTER = 0.08
"""The largest difference in log F0 between a trusted period and its neighbour."""
_SMALLEST_STEP, _LARGEST_STEP = 0.3 / SEMITONES_PER_LOG, 6 / SEMITONES_PER_LOG
"""A smaller step is not worth the change, and a larger one is more likely an error in the marks."""
_JOIN_REACH_S = 0.06
_AVERAGING_S = 0.025
"""The distance from the target is averaged over this time on each side, so that the speaker's own jitter is kept."""
_LARGEST_GAP = 7 / SEMITONES_PER_LOG
_LARGEST_PULL = 2.5 / SEMITONES_PER_LOG


def pitch_change(path: Path, bounds: Ints, marks: Ints, settings: SmoothingSettings) -> Floats:
    """Returns the change in log F0 for each gap between pitch marks. The target rows begin at `bounds`."""
    pool, rate = path.pool, path.pool.voice.rate
    targets, change = pool.targets, np.zeros(max(len(marks) - 1, 0))
    if len(marks) < 2:
        return change
    voiced, centres = is_period(marks, rate), (marks[1:] + marks[:-1]) / 2
    log_f0 = np.log(rate / np.maximum(np.diff(marks), 1))
    trusted = _trusted(log_f0, voiced)
    pull = settings.target_pitch * pool.voice.models.steadiness
    forced = targets.plan.forced_f0
    if pull or forced is not None:
        gaps = target_contour(targets, bounds, centres) - log_f0
    if pull:
        mean_gaps = _averaged(centres, gaps, trusted & (np.abs(gaps) < _LARGEST_GAP), _AVERAGING_S * rate, 1.0)
        change = _LARGEST_PULL * np.tanh(pull * mean_gaps / _LARGEST_PULL)
    if forced is not None:
        mean_gaps = np.where(trusted, _averaged(centres, gaps, trusted, _AVERAGING_S * rate, 1e-9), gaps)
        change += along_targets(targets, forced, bounds, centres) * (mean_gaps - change)
    if settings.join_pitch:
        joins = bounds[pool.columns.first[path.joined]]
        _close_steps(marks, log_f0, voiced, trusted, joins, float(settings.join_pitch), _JOIN_REACH_S * rate, change)
    return np.asarray(change * voiced)


def _trusted(log_f0: Floats, voiced: Bools) -> Bools:
    alike = voiced[:-1] & voiced[1:] & (np.abs(np.diff(log_f0)) < _LARGEST_JITTER)
    trusted = np.zeros(len(voiced), bool)
    trusted[:-1] = alike
    trusted[1:] |= alike
    return trusted


@kernel
def _averaged(times: Floats, values: Floats, counted: Bools, reach: float, doubt: float) -> Floats:
    """Returns a triangular moving average of the counted values. `doubt` is the weight of an extra value of 0."""
    averages, first = np.empty(len(times)), 0
    for at in range(len(times)):
        while times[at] - times[first] >= reach:
            first += 1
        total, weights, other = 0.0, doubt, first
        while other < len(times) and times[other] - times[at] < reach:
            weight = counted[other] * (1 - abs(times[other] - times[at]) / reach)
            total, weights, other = total + weight * values[other], weights + weight, other + 1
        averages[at] = total / weights
    return averages


@kernel
def _close_steps(
    marks: Ints, log_f0: Floats, voiced: Bools, trusted: Bools, joins: Ints, share: float, reach: float, change: Floats
) -> None:
    """Adds to `change` half of each join's step on each side, less with distance, as far as the voicing goes."""
    across = 0
    for join in joins:
        while across < len(log_f0) and marks[across + 1] < join:
            across += 1
        if across < 2 or across + 2 >= len(log_f0) or not voiced[across]:
            continue
        if not (trusted[across - 2] and trusted[across - 1] and trusted[across + 1] and trusted[across + 2]):
            continue
        far_before, before = log_f0[across - 2] + change[across - 2], log_f0[across - 1] + change[across - 1]
        after, far_after = log_f0[across + 1] + change[across + 1], log_f0[across + 2] + change[across + 2]
        step = (after + far_after - before - far_before) / 2
        # A glide that both sides are already making is intonation, and no fault of the join.
        glide = 1.5 * (before - far_before + far_after - after)
        if glide * step > 0:
            step -= (1.0 if step > 0 else -1.0) * min(abs(glide), abs(step))
        if not _SMALLEST_STEP <= abs(step) < _LARGEST_STEP:
            continue
        for direction in (-1, 1):
            period = nearest = across + direction
            while 0 <= period < len(log_f0) and voiced[period] and abs(marks[period] - marks[nearest]) < reach:
                change[period] -= direction * share * step / 2 * (1 - abs(marks[period] - marks[nearest]) / reach)
                period += direction
        # The period that ends at the join, or spans it, moves with the side whose F0 it is nearer to.
        own = log_f0[across] + change[across]
        change[across] += share * step / 2 * (1 if abs(own - before) < abs(own - after) else -1)
