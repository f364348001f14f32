"""Steadying of pitch marks, so that like cycles are marked at the same phase.

Soft voicing has no sharp closure, and its pulses wander by a few samples. Overlap-add would turn that into roughness.
"""

import math

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel

_REACH_SAMPLES = 10
_LONGEST_CYCLE_PERIODS = 1.4
_LEAST_LIKENESS = 0.5
_STIFFNESS = 8.0


def steady_marks(speech: Floats, marks: Ints, periods: Floats) -> Floats:
    """Fractional positions near `marks`, spaced as the waveform repeats. Each mark has a period in samples."""
    slips, likeness = np.zeros(len(marks)), np.zeros(len(marks))
    _measure_slips(
        speech, marks.astype(np.int64), periods.astype(np.float64), np.zeros(2 * _REACH_SAMPLES + 1), slips, likeness
    )
    stiffness = _STIFFNESS * (np.maximum(likeness - _LEAST_LIKENESS, 0) / (1 - _LEAST_LIKENESS)) ** 2
    shifts = np.zeros(len(marks))
    _balance(slips, stiffness, np.zeros(len(marks)), shifts)
    return marks + shifts


@kernel
def _measure_slips(
    speech: Floats, marks: Ints, periods: Floats, by_slip: Floats, slips: Floats, likeness: Floats
) -> None:
    """How far each mark's successor would have to move for their cycles to match best, and how well they then do."""
    for mark in range(len(marks) - 1):
        early, late = marks[mark], marks[mark + 1]
        half = int(periods[mark] / 2)
        reach = min(_REACH_SAMPLES, (late - early) // 5)
        if late - early > _LONGEST_CYCLE_PERIODS * periods[mark] or early < half or late + half + reach > len(speech):
            continue
        best = 0
        for index in range(2 * reach + 1):
            cross = early_energy = late_energy = np.float32(0)
            for step in range(2 * half):
                first = speech[np.uint64(early - half + step)]
                second = speech[np.uint64(late - half - reach + index + step)]
                cross += first * second
                early_energy += first * first
                late_energy += second * second
            by_slip[index] = cross / math.sqrt(np.float64(early_energy) * late_energy + 1e-30)
            if by_slip[index] > by_slip[best]:
                best = index
        slips[mark], likeness[mark] = best - reach, by_slip[best]
        if 0 < best < 2 * reach:
            before, after = by_slip[best - 1], by_slip[best + 1]
            slips[mark] += 0.5 * (before - after) / (before - 2 * by_slip[best] + after)


@kernel
def _balance(slips: Floats, stiffness: Floats, pull: Floats, shifts: Floats) -> None:
    """Minimise Σ shifts[i]² + Σ stiffness[i] (shifts[i + 1] - shifts[i] - slips[i])², a tridiagonal system.

    The last stiffness must be 0.
    """
    for mark in range(len(slips)):
        diagonal, force = 1 + stiffness[mark], -stiffness[mark] * slips[mark]
        if mark:
            diagonal += stiffness[mark - 1] * (1 - pull[mark - 1])
            force += stiffness[mark - 1] * (slips[mark - 1] + shifts[mark - 1])
        pull[mark], shifts[mark] = stiffness[mark] / diagonal, force / diagonal
    for mark in range(len(slips) - 2, -1, -1):
        shifts[mark] += pull[mark] * shifts[mark + 1]
