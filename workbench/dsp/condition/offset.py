"""Finds and removes a DC offset, which is a waveform's standing away from zero."""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workbench.arrays import Array, Floats, Ints
from workbench.dsp.quantiles import quantile

_BLOCK_S = 0.1
_AROUND = 4
_LEAST = 0.003
"""A smaller offset, as a share of full scale, is left alone unless the recording is quiet."""
_LEAST_OF_PEAK = 0.01


def has_offset(samples: Array, rate: int, full_scale: float = 1.0) -> bool:
    """Says whether a quarter or more of a recording has an offset that could be heard as a click at a join."""
    offsets = _offsets(samples, rate)
    peak = (float(samples.max()) - float(samples.min())) / 2
    return bool(quantile(np.abs(offsets), 0.75) > min(_LEAST * full_scale, _LEAST_OF_PEAK * peak))


def without_offset(samples: Floats, rate: int) -> Floats:
    """Returns a recording without its offset, even one that drifts. If it has none, the same array is returned."""
    if not has_offset(samples, rate):
        return samples
    offsets, size = _offsets(samples, rate), _block_size(samples, rate)
    centred = np.empty(len(samples), np.float32)
    middles = (np.arange(len(offsets)) + 0.5) * size
    for start in range(0, len(samples), 2**20):
        stop = min(start + 2**20, len(samples))
        centred[start:stop] = samples[start:stop] - np.interp(np.arange(start, stop), middles, offsets)
    return centred


def _block_size(samples: Array, rate: int) -> int:
    return min(round(_BLOCK_S * rate), len(samples))


def _offsets(samples: Array, rate: int) -> Floats:
    """Returns the offset in each block. It is the median of the means around, so a puff of breath does not count."""
    size = _block_size(samples, rate)
    means = samples[: len(samples) // size * size].reshape(-1, size).mean(axis=1, dtype=np.float64)
    return np.asarray(np.sort(means[_blocks_around(len(means))], axis=1)[:, _AROUND])


@lru_cache(maxsize=128)
def _blocks_around(count: int) -> Ints:
    """Returns the numbers of the blocks around each of `count` blocks, mirrored at both ends."""
    return sliding_window_view(np.pad(np.arange(count), _AROUND, mode="reflect"), 2 * _AROUND + 1)
