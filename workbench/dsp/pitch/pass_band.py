"""A recording made ready for pitch analysis: resampled, free of offset and rumble, and at one level."""

import math
from collections.abc import Iterator

import numpy as np
import soxr

from workbench.arrays import Floats
from workbench.dsp.kernel import kernel
from workbench.dsp.quantiles import median

_BLOCK = 1 << 20
_OFFSET_PROBES = 500


def pass_band(samples: Floats, rate: int, new_rate: int, low_hz: float, margin: int) -> Floats:
    """What lies above `low_hz`, as float32 at `new_rate` peaking at 1, with `margin` zeros on each side.

    Nothing is moved in time. Samples that are not finite count as silence.
    """
    padded = np.zeros(len(samples) * new_rate // rate + 2 * margin, np.float32)
    band = padded[margin : len(padded) - margin]
    if not len(band):
        return padded
    filled = 0
    for block in _resampled_blocks(samples, rate, new_rate):
        count = min(len(block), len(band) - filled)
        band[filled : filled + count] = block[:count]
        filled += count
    _filter_both_ways(band, math.tan(math.pi * low_hz / new_rate))
    if peak := max(band.max(), -band.min()):
        band /= peak
    return padded


def _resampled_blocks(samples: Floats, rate: int, new_rate: int) -> Iterator[Floats]:
    """A long recording is never copied whole. Its offset goes first, or the resampler would ring at both ends."""
    probes = samples[:: len(samples) // _OFFSET_PROBES + 1]
    offset = median(np.where(np.isfinite(probes), probes, 0))
    stream = soxr.ResampleStream(rate, new_rate, 1) if rate != new_rate else None
    for start in range(0, len(samples), _BLOCK):
        block = np.asarray(samples[start : start + _BLOCK] - offset, np.float32)
        block[~np.isfinite(block)] = 0
        yield stream.resample_chunk(block, last=start + _BLOCK >= len(samples)) if stream else block


@kernel
def _filter_both_ways(samples: Floats, warped_cutoff: float) -> None:
    """A second-order Butterworth high-pass, run forwards and then backwards, in place."""
    squared = warped_cutoff * warped_cutoff
    gain = 1 / (1 + math.sqrt(2.0) * warped_cutoff + squared)
    feedback_1 = 2 * (squared - 1) * gain
    feedback_2 = (1 - math.sqrt(2.0) * warped_cutoff + squared) * gain
    last = len(samples) - 1
    for backwards in range(2):
        # Starting as if the first value had always been there keeps an offset from ringing.
        in_1 = in_2 = np.float64(samples[last * backwards])
        out_1 = out_2 = np.float64(0)
        for step in range(last + 1):
            at = last - step if backwards else step
            value = np.float64(samples[at])
            out = gain * (value - 2 * in_1 + in_2) - feedback_2 * out_2 - feedback_1 * out_1
            if step & 255 == 0 and abs(out) + abs(out_1) < 1e-15:
                out = out_1 = np.float64(0)  # A tail left to decay turns into denormal numbers, which are very slow.
            in_2, in_1, out_2, out_1 = in_1, value, out_1, out
            samples[at] = out if abs(out) > 1e-12 else 0.0
