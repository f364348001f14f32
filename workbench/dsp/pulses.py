"""Candidate glottal closures: the places where the slope of the glottal flow springs back from a trough."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.excitation import HOP
from workbench.dsp.kernel import kernel

_RISE_SAMPLES = 12
_TROUGH_WEIGHT = 2.0
_TROUGH_SAMPLES = 4.0
_WEAKEST = 0.1
_RIVAL_PERIODS = 0.6


@dataclass(frozen=True)
class Pulses:
    """Increasing positions at the analysis rate, and each pulse's height over that of the highest near it."""

    positions: Ints
    heights: Floats
    strengths: Floats


def find_pulses(flow_slope: Floats, polarity: int, periods: Floats) -> Pulses:
    """`periods` has the expected period, in samples, of each frame."""
    shape = _closure_shape()
    likeness = np.correlate(flow_slope, polarity * shape, "same")
    middle = likeness[1:-1]
    positions = np.flatnonzero((middle > 0) & (middle > likeness[:-2]) & (middle >= likeness[2:])) + 1
    strengths = np.zeros(len(positions), np.float32)
    _compare_with_rivals(positions, likeness[positions], _RIVAL_PERIODS * periods[positions // HOP], strengths)
    kept = strengths > _WEAKEST
    return Pulses(positions[kept], likeness[positions[kept]], strengths[kept])


def _closure_shape() -> Floats:
    """A trough and then a rise. The rise is the sharper cue, but soft voicing has only the trough."""
    offsets = np.arange(-24, 25)
    rise = offsets * np.exp(-0.5 * (2 * offsets / _RISE_SAMPLES) ** 2)
    trough = np.exp(-0.5 * (offsets / _TROUGH_SAMPLES) ** 2)
    return np.asarray(2 * rise / np.abs(rise).sum() - _TROUGH_WEIGHT * trough / trough.sum(), np.float32)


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
