"""Decides which of the pool's candidates enter the search: screening drops bad ones, and pruning keeps the best."""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.engine.costs.target_costs import SEMITONES_PER_COST
from workbench.engine.search.candidates import Pool
from workbench.engine.settings import ScreeningSettings

_LOOSENING = 1.25


def screen(pool: Pool, costs: Floats, allowed: Bools, limits: ScreeningSettings) -> tuple[Bools, Floats | None, int]:
    """Drops the candidates that are beyond any limit, loosening the limits in a column where none would be left.

    Returns which candidates pass, each candidate's gap, and the number of columns that were loosened. The gap is the
    largest ratio of one of the candidate's differences to its limit; it is None if no limit is set.
    """
    rows = pool.columns.length[pool.column] if limits != ScreeningSettings() else None
    named = (("f0", limits.f0 / SEMITONES_PER_COST), ("duration", limits.duration), ("adjacent_phone", limits.context))
    shares = [pool.target_cost(name) / (rows * limit) for name, limit in named if limit and rows is not None]
    if limits.distance:
        shares.append(costs / limits.distance)
    if not shares:
        return allowed, None, 0
    gap = np.max(shares, axis=0)
    least = np.minimum.reduceat(np.where(allowed, gap, np.inf), pool.offsets[:-1])
    steps = np.ceil(np.log(np.maximum(least, 1)) / np.log(_LOOSENING))
    limit = np.maximum(_LOOSENING**steps, least)
    return allowed & (gap <= limit[pool.column]), gap.astype(np.float32), int(np.count_nonzero(steps))


def prune(pool: Pool, costs: Floats, allowed: Bools, keep: int, run_bonus: float) -> Ints:
    """Returns the numbers of the best `keep` allowed candidates in each column, in pool order. A `keep` of 0 keeps all.

    Each candidate is ranked by the cost of the best path through it, supposing that every join cost exactly
    `run_bonus`. That takes only linear time, and it keeps the candidates that continue a good candidate's recording.
    """
    if not keep:
        return np.flatnonzero(allowed)
    rank = np.where(allowed, costs, np.float32(np.inf)).astype(np.float32)
    if run_bonus:
        forward, backward = np.empty_like(rank), np.full_like(rank, run_bonus)
        _add_neighbours(rank, pool.offsets, pool.previous, run_bonus, forward, backward)
    kept = np.empty(len(pool) + 1, np.int64)
    # Floats that are not negative sort as their bits do.
    return kept[: _lowest(rank.view(np.int32), pool.offsets, keep, kept)]


@kernel
def _add_neighbours(
    rank: Floats, offsets: Ints, previous: Ints, join: float, forward: Floats, backward: Floats
) -> None:
    """Turns each cost in `rank` into that of the best path through the candidate, up to a constant for each column."""
    join_cost = np.float32(join)
    least = np.float32(0)
    for column in range(len(offsets) - 1):
        floor, least = least, np.float32(np.inf)
        for candidate in range(offsets[column], offsets[column + 1]):
            way_in = forward[previous[candidate]] - floor if previous[candidate] >= 0 else join_cost
            forward[candidate] = rank[candidate] + min(way_in, join_cost)
            least = min(least, forward[candidate])
    for column in range(len(offsets) - 2, -1, -1):
        least = np.float32(np.inf)
        for candidate in range(offsets[column], offsets[column + 1]):
            least = min(least, rank[candidate] + backward[candidate])
        for candidate in range(offsets[column], offsets[column + 1]):
            if previous[candidate] >= 0:
                backward[previous[candidate]] = min(rank[candidate] + backward[candidate] - least, join_cost)
            rank[candidate] = forward[candidate] + backward[candidate]


@kernel
def _lowest(rank: Ints, offsets: Ints, keep: int, kept: Ints) -> int:
    """Writes the `keep` candidates with the lowest `rank` in each column into `kept`, and returns how many it wrote.

    It finds the cut-off value by bisection instead of sorting, because counting the values below a limit needs no
    branches and so runs fast.
    """
    count = 0
    for column in range(len(offsets) - 1):
        bits = rank[offsets[column] : offsets[column + 1]]
        low, high, below_low = np.int32(-1), np.int32(0x7F7FFFFF), 0
        while high - low > 1:
            middle, below = np.int32(low + (high - low) // 2), np.int32(0)
            for at in range(len(bits)):
                below = np.int32(below + np.int32(bits[at] <= middle))
            if below > keep:
                high = middle
            else:
                low, below_low = middle, int(below)
                if below == keep:
                    break
        ties = keep - below_low
        for at in range(len(bits)):
            kept[count] = offsets[column] + at
            is_tie = (bits[at] == high) & (ties > 0)
            count += (bits[at] <= low) | is_tie
            ties -= is_tie
    return count
