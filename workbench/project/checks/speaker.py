"""Measures how unlike the corpus's main speaker the voice in each recording is."""

import numpy as np

from workbench.arrays import Array, Bools, Floats
from workbench.engine.units.features import SEMITONES_PER_LOG

_FEWEST, _FEWEST_FOR_TIMBRE = 8, 20
_CORE_SHARE = 0.55
_NEAR, _FAR = 1.7, 2.9
_FAR_SEMITONES = 4.0
_SETTLING_S = 2.0
"""The length of speech at which what is said moves the mean timbre as much as the day of recording does."""


def strangeness(conditions: Array, comparable: Bools) -> Floats:
    """Returns a figure for each recording that is 1 or more where it seems to be of another speaker.

    It is the Mahalanobis distance of the recording's pitch and timbre from those of the core, or that of its pitch
    alone. The core is the most alike half of the `comparable` recordings, and those near it, so a second speaker who
    has a third of the corpus still stands out. A short recording must lie further off, since its mean is less certain.
    A recording that is not `comparable` is judged by its pitch alone.
    """
    if comparable.sum() < _FEWEST:
        return np.zeros(len(conditions))
    points = np.column_stack([conditions["timbre"], conditions["log_f0"]]).astype(np.float64)
    variance = 1 + _SETTLING_S / conditions["loud_s"]
    certainty = np.sqrt(np.minimum(np.median(variance) / variance, 1))[:, None]
    gaps = (points - np.median(points[comparable], axis=0)) * certainty
    distance = np.linalg.norm(gaps / (np.median(np.abs(gaps[comparable]), axis=0) + 1e-3), axis=1)
    for is_last in (False, False, False, True):
        core = comparable & (distance <= (_NEAR if is_last else np.quantile(distance[comparable], _CORE_SHARE)))
        gaps = (points - points[core].mean(axis=0)) * certainty
        distance = _distances(gaps, core)
    semitones = SEMITONES_PER_LOG * np.abs(gaps[:, -1])
    by_pitch = semitones / max(_FAR_SEMITONES, 6 * float(np.median(semitones[core])))
    # A few recordings say little about how much one speaker varies.
    by_timbre = distance / (_FAR + 6 / core.sum()) * (comparable.sum() >= _FEWEST_FOR_TIMBRE)
    return np.asarray(np.maximum(by_timbre * comparable, by_pitch))


def _distances(gaps: Floats, core: Bools) -> Floats:
    """Returns each row's distance as a multiple of the core's median. A row of the core is left out of its own test."""
    count = int(core.sum())
    covariance = gaps[core].T @ gaps[core] / count
    shrinkage = max(0.1, 30 / (30 + count))
    covariance = (1 - shrinkage) * covariance + shrinkage * np.diag(np.diag(covariance) + 1e-4)
    squares = np.sum(gaps @ np.linalg.inv(covariance) * gaps, axis=1)
    squares[core] /= np.maximum(1 - squares[core] * (1 - shrinkage) / count, 0.1) * (1 - 1 / count) ** 2
    return np.asarray(np.sqrt(squares / max(float(np.median(squares[core])), 1e-3)))
