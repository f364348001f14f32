"""Brings sound to a chosen loudness without clipping it."""

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.loudness import loudness_lufs

CEILING_DB = -1.5
"""The highest peak, relative to full scale. The room above it is for the overshoot of lossy formats."""
NEAR_ENOUGH_DB = 0.1
_RAMP_S = 0.015
_MOST_MAKE_UP_DB = 6.0
_MOST_ROUNDS = 8


def at_loudness(samples: Floats, rate: int, lufs: float) -> tuple[Floats, float]:
    """Returns the sound at an integrated loudness, and the loudness that it really has. Silence stays as it is.

    Peaks that would pass the ceiling are turned down by a limiter, and the gain is raised to make up for that. It is
    raised only so far, since the speech would be crushed, so a very high loudness may not be reached.
    """
    reached = loudness_lufs(samples, rate)
    if not np.isfinite(reached):
        return samples, reached
    gain_db = lufs - reached
    highest_db = gain_db + _MOST_MAKE_UP_DB
    for _ in range(_MOST_ROUNDS):
        levelled = _limited(samples * np.float32(10 ** (gain_db / 20)), rate)
        reached = loudness_lufs(levelled, rate)
        if abs(lufs - reached) < NEAR_ENOUGH_DB / 2 or gain_db == highest_db:
            break
        gain_db = min(gain_db + 1.3 * (lufs - reached), highest_db)
    return levelled, reached


def _limited(samples: Floats, rate: int) -> Floats:
    """Returns the sound with a gain that glides down before each peak above the ceiling, and up again after it."""
    from scipy.ndimage import minimum_filter1d, uniform_filter1d

    ceiling, width = np.float32(10 ** (CEILING_DB / 20)), 2 * round(_RAMP_S * rate) + 1
    allowed = ceiling / np.maximum(np.abs(samples), ceiling)
    if allowed.min() == 1:
        return samples
    # Each mean is over minima that all take in the middle sample, so it never exceeds what that sample allows.
    return np.asarray(samples * uniform_filter1d(minimum_filter1d(allowed, width), width), np.float32)
