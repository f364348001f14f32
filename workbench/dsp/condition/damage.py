"""Finds what a recording chain does to a waveform when it fails: flat tops, and holes."""

import numpy as np

from workbench.arrays import Floats

_FULL_SCALE = 0.995
_HOLE_S, _BESIDE_S = 0.002, 0.005
_AUDIBLE_DB = -38.0
_LONGEST_BUFFER_S, _ABOVE_ROUNDING = 0.1, 5 / 32768


def is_clipped(samples: Floats) -> bool:
    """Says whether a waveform reaches full scale, or has flat tops lower down, as when a preamplifier overloads."""
    sizes = np.abs(samples)
    if np.count_nonzero(sizes >= _FULL_SCALE) >= 3:
        return True
    # Only a few periods come near the peak of natural speech, but clipping brings many of them to one height.
    peak = float(np.quantile(sizes, 1 - 2e-4))
    at_top, below = (np.count_nonzero((low * peak < sizes) & (sizes <= (low + 0.03) * peak)) for low in (0.975, 0.85))
    return bool(peak > 0.02 and at_top >= max(24, 8e-4 * len(sizes)) and at_top > 2.5 * below)


def dropouts_s(samples: Floats, rate: int) -> list[float]:
    """Returns the times at which a sound is broken by 2 ms or more of one repeated value, as a lost buffer leaves."""
    changes = np.flatnonzero(np.diff(np.diff(samples) == 0, prepend=False, append=False))
    starts, stops = changes[::2], changes[1::2] + 1
    is_long, beside = stops - starts >= _HOLE_S * rate, round(_BESIDE_S * rate)
    peak = float(np.abs(samples).max())
    found = []
    for start, stop in zip(starts[is_long].tolist(), stops[is_long].tolist(), strict=True):
        sides = samples[max(start - beside, 0) : start + 1], samples[stop - 1 : stop + beside]
        is_flat_top = abs(samples[start]) > 0.97 * peak
        quieter, louder = sorted(float(side.std()) for side in sides)
        # A noise gate also leaves silence, but for longer, and it fades the sound on either side.
        is_sharp = stop - start < _LONGEST_BUFFER_S * rate and quieter > _ABOVE_ROUNDING
        if (is_sharp or louder > peak * 10 ** (_AUDIBLE_DB / 20)) and not is_flat_top:
            found.append(start / rate)
    return found
