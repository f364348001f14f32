"""The intensity contour."""

from functools import cache

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.dsp.phonetics.frames import decibels, frames_around

_WINDOW_S = 0.064
"""The taper leaves half of this in effect, which smooths away the pitch periods of any F0 above about 80 Hz."""


def intensity_db(audio: Array, rate: int, centres: Ints) -> Floats:
    """Returns the intensity of 16-bit audio around some of its samples. A sine at full scale reads 91 dB."""
    taper = _taper(rate)
    return decibels(np.einsum("ft,t->f", frames_around(audio, centres, len(taper)) ** 2, taper))


@cache
def _taper(rate: int) -> Floats:
    taper = np.kaiser(round(_WINDOW_S * rate), 20)
    return np.asarray(taper / taper.sum())
