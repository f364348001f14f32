"""Candidate glottal closures: the places where the slope of the glottal flow springs back from a trough."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.pitch.excitation import HOP

_BLOCK = 1024
_SHAPE_SAMPLES = 31
_RISE_SAMPLES = 10
_TROUGH_WEIGHT = 2.0
_TROUGH_SAMPLES = 4.0
_WEAKEST = 0.15
_RIVAL_PERIODS = 0.6


@dataclass(frozen=True)
class Pulses:
    """Increasing positions at the analysis rate. A strength is a height over the greatest height near it."""

    positions: Ints
    heights: Floats
    strengths: Floats


def find_pulses(flow_slope: Floats, polarity: int, periods: Floats) -> Pulses:
    """`periods` has the expected period, in samples, of each frame."""
    # Peaks are at least two samples apart. The pages that stay unused are never touched, so they cost no memory.
    positions, heights = np.empty(len(flow_slope) // 2, np.int64), np.empty(len(flow_slope) // 2, np.float32)
    count = _find_peaks(flow_slope, polarity * _closure_shape(), np.zeros(_BLOCK, np.float32), positions, heights)
    positions, heights, strengths = positions[:count], heights[:count], np.zeros(count, np.float32)
    _compare_with_rivals(positions, heights, _RIVAL_PERIODS * periods[positions // HOP], strengths)
    kept = strengths > _WEAKEST
    return Pulses(positions[kept], heights[kept], strengths[kept])


@cache
def _closure_shape() -> Floats:
    """A trough and then a rise. The rise is the sharper cue, but soft voicing has only the trough."""
    offsets = np.arange(_SHAPE_SAMPLES) - _SHAPE_SAMPLES // 2
    rise = offsets * np.exp(-0.5 * (2 * offsets / _RISE_SAMPLES) ** 2)
    trough = np.exp(-0.5 * (offsets / _TROUGH_SAMPLES) ** 2)
    return np.asarray(2 * rise / np.abs(rise).sum() - _TROUGH_WEIGHT * trough / trough.sum(), np.float32)


@kernel
def _find_peaks(flow_slope: Floats, shape: Floats, block: Floats, positions: Ints, heights: Floats) -> int:
    """List the positive peaks of the correlation with `shape`, and return their number."""
    count, half = 0, len(shape) // 2
    before = peak = np.float32(0)
    for start in range(half, len(flow_slope) - half, len(block)):
        length = min(len(block), len(flow_slope) - half - start)
        for at in range(length):
            block[at] = 0
        for step in range(len(shape)):
            weight = shape[step]
            for at in range(length):
                block[at] += weight * flow_slope[np.uint64(start - half + step + at)]
        for at in range(length):
            after = block[at]
            # Writing every sample and keeping few is quicker than a branch that cannot be predicted.
            positions[count], heights[count] = start + at - 1, peak
            count += (peak > before) & (peak >= after) & (peak > 0)
            before, peak = peak, after
    return count


@kernel
def _compare_with_rivals(positions: Ints, heights: Floats, reaches: Floats, strengths: Floats) -> None:
    for pulse in range(len(positions)):
        highest = heights[pulse]
        for direction in (-1, 1):
            rival = pulse + direction
            while 0 <= rival < len(positions) and abs(positions[rival] - positions[pulse]) <= reaches[pulse]:
                highest = max(highest, heights[rival])
                rival += direction
        strengths[pulse] = heights[pulse] / highest
