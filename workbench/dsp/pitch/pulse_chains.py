"""The choice among candidate pulses: chains whose cycles resemble each other and last about a period."""

import math

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import inlined, kernel

_CHAIN_COST = 3.2
_UNLIKENESS_COST = 1.3
_WRONG_PERIOD_COST = 1.4
# Without this, marking each cycle twice could pay, by earning two rewards.
_SHORT_CYCLE_COST = 1.5
# In expected periods. The limits are wide because creak strays far from the F0 track.
_SHORTEST_CYCLE = 0.4
_LONGEST_CYCLE = 2.3
_COMPARED_EACH_SIDE = 0.4


def choose_pulses(speech: Floats, positions: Ints, periods: Floats, rewards: Floats) -> Ints:
    """The positions of the pulses whose rewards most exceed the costs of starting chains and of linking them.

    Each pulse has a position in `speech`, an expected period in samples, and a reward.
    """
    count = len(positions)
    previous, best_ends = np.zeros(count, np.int64), np.full(count + 1, -1, np.int64)
    _link_pulses(
        speech,
        positions.astype(np.int64),
        periods.astype(np.float64),
        rewards.astype(np.float64),
        np.zeros(count + 1),
        previous,
        best_ends,
    )
    chosen = np.zeros(count, np.bool_)
    _trace_back(previous, best_ends[count], chosen)
    return positions[chosen]


@kernel
def _trace_back(previous: Ints, pulse: int, chosen: Bools) -> None:
    while pulse >= 0:
        chosen[pulse] = True
        pulse = previous[pulse]


@inlined
def _likeness(speech: Floats, early: int, late: int, reach: int) -> float:
    """The normalised correlation of the speech around two positions."""
    before = min(reach, early)
    cross = early_energy = late_energy = np.float32(0)
    for step in range(before + min(reach, len(speech) - late)):
        first, second = speech[np.uint64(early - before + step)], speech[np.uint64(late - before + step)]
        cross += first * second
        early_energy += first * first
        late_energy += second * second
    return float(cross / math.sqrt(np.float64(early_energy) * late_energy + 1e-30))


@kernel
def _link_pulses(
    speech: Floats, positions: Ints, periods: Floats, totals: Floats, best: Floats, previous: Ints, best_ends: Ints
) -> None:
    """Turn each pulse's reward in `totals` into the best score of any choice that ends with it.

    `best[n]` becomes the best score among the first `n` pulses, and `best_ends[n]` that choice's last pulse.
    """
    for pulse in range(len(positions)):
        total, link = -_CHAIN_COST, -1
        for other in range(pulse - 1, -1, -1):
            period = 0.5 * (periods[pulse] + periods[other])
            cycle = (positions[pulse] - positions[other]) / period
            if cycle < _SHORTEST_CYCLE:
                continue
            if best[other + 1] - _CHAIN_COST > total:
                total, link = best[other + 1] - _CHAIN_COST, best_ends[other + 1]
            if cycle > _LONGEST_CYCLE:
                break
            # Costs only lower a score, so most links are ruled out before the slow comparison.
            if totals[other] <= total:
                continue
            linked = totals[other] - _WRONG_PERIOD_COST * abs(math.log(cycle)) - _SHORT_CYCLE_COST * max(1 - cycle, 0.0)
            if linked <= total:
                continue
            likeness = _likeness(speech, positions[other], positions[pulse], int(_COMPARED_EACH_SIDE * period))
            linked -= _UNLIKENESS_COST * (1 - likeness)
            if linked > total:
                total, link = linked, other
        totals[pulse] += total
        previous[pulse] = link
        best[pulse + 1], best_ends[pulse + 1] = best[pulse], best_ends[pulse]
        if totals[pulse] > best[pulse]:
            best[pulse + 1], best_ends[pulse + 1] = totals[pulse], pulse
