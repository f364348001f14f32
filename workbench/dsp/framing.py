"""The one time grid of all analysis: frame `i` is centred at `i` × 5 ms."""

from typing import TypeVar

import numpy as np
import soxr

from workbench.arrays import Array, Floats

Count = TypeVar("Count", int, Array)
FRAMES_PER_S = 200
ANALYSIS_RATE = 16000


def frame_count(sample_count: Count, rate: int) -> Count:
    count: Count = sample_count * FRAMES_PER_S // rate + 1
    return count


def resample(samples: Floats, rate: int, new_rate: int) -> Floats:
    """Mono float32 samples at `new_rate`."""
    samples = np.ascontiguousarray(samples, np.float32)
    if rate == new_rate or not len(samples):
        return samples
    return np.asarray(soxr.resample(samples, rate, new_rate), np.float32)
