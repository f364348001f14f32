"""The one time grid of all analysis: frame `i` is centred at `i` × 5 ms."""

import numpy as np
import soxr

from workbench.arrays import Floats

FRAMES_PER_S = 200
ANALYSIS_RATE = 16000


def frame_count(sample_count: int, rate: int) -> int:
    return sample_count * FRAMES_PER_S // rate + 1


def resample(samples: Floats, rate: int, new_rate: int) -> Floats:
    """Mono float32 samples at `new_rate`."""
    samples = np.ascontiguousarray(samples, np.float32)
    if rate == new_rate or not len(samples):
        return samples
    return np.asarray(soxr.resample(samples, rate, new_rate), np.float32)
