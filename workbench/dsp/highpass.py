"""Removal of DC offset and rumble, without moving anything in time."""

import math

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.kernel import kernel


def highpass(samples: Floats, rate: int, cutoff_hz: float) -> Floats:
    """A float32 copy filtered forwards and backwards by a second-order Butterworth high-pass.

    Samples that are not finite count as silence.
    """
    filtered = np.array(samples, np.float32)
    filtered[~np.isfinite(filtered)] = 0
    if len(filtered):
        _filter_both_ways(filtered, math.tan(math.pi * cutoff_hz / rate))
    return filtered


@kernel
def _filter_both_ways(samples: Floats, warped_cutoff: float) -> None:
    squared = warped_cutoff * warped_cutoff
    gain = 1 / (1 + math.sqrt(2.0) * warped_cutoff + squared)
    feedback_1 = 2 * (squared - 1) * gain
    feedback_2 = (1 - math.sqrt(2.0) * warped_cutoff + squared) * gain
    last = len(samples) - 1
    for backwards in range(2):
        # Starting as if the first value had always been there keeps an offset from ringing.
        in_1 = in_2 = np.float64(samples[last * backwards])
        out_1 = out_2 = 0.0
        for step in range(last + 1):
            at = last - step if backwards else step
            value = np.float64(samples[at])
            out = gain * (value - 2 * in_1 + in_2) - feedback_2 * out_2 - feedback_1 * out_1
            if step & 255 == 0 and abs(out) + abs(out_1) < 1e-15:
                out = out_1 = 0.0  # A tail left to decay turns into denormal numbers, which are very slow.
            in_2, in_1, out_2, out_1 = in_1, value, out_1, out
            samples[at] = out if abs(out) > 1e-12 else 0.0
