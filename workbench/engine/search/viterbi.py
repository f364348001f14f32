"""The Viterbi search, which finds the path with the least sum of (target cost + join cost) ** exponent.

The candidates for one target form a column. A path enters a candidate either from its neighbour, the unit that came
before it in the recording, or by a join from any candidate of the previous column, which is called the source. Coming
from the neighbour has no join cost. Joins are costed for sixteen candidates at a time (see `dsp.lanes`).

A source is hopeless when its path already costs so much that no join from it could improve any candidate. Skipping
such sources saves time and does not change the best path.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import inlined, kernel
from workbench.dsp.lanes import (
    LANES,
    Lanes,
    borrowing,
    borrowing_step,
    if_less,
    load,
    lowest,
    magnitude,
    power,
    root,
    spread,
    spread_bits,
    spread_item,
    store,
    weighted_popcount,
)
from workbench.engine.costs.join_terms import FAR_BITS, Metric
from workbench.engine.search.join_layout import Joins

_EUCLIDEAN = int(Metric.EUCLIDEAN)
_FAR = np.int16(FAR_BITS)
_NEVER = np.float32(np.inf)
_BATCH = 8
"""The search tries the joins from this many sources before it works out again which of the rest are hopeless."""


class Trellis(NamedTuple):
    """All candidates, numbered column after column. Column `c` has those from `offsets[c]` up to `offsets[c + 1]`."""

    offsets: Ints
    target: Floats
    """Each candidate's target cost."""
    previous: Ints
    """For each candidate, the candidate that it follows in its recording, or -1 if there is none."""
    needs_neighbour: Bools
    """For each column, whether its unit is forbidden to have a join on both sides."""


class Rules(NamedTuple):
    exponent: float = 1.0
    ceiling: float = np.inf
    """Joins that cost more are forbidden."""
    beam: float = np.inf
    """No join is tried from a source whose score exceeds the best in its column by more than this."""
    skip_hopeless: bool = True


class Scores(NamedTuple):
    best: Floats
    """The cost of the best path that ends in each candidate, minus the least such cost in its column."""
    leaving: Floats
    """Like `best`, but counting only the paths that are allowed to go on with a join."""
    back: Ints
    """The candidate that comes before each one on its best path."""
    loosened: Bools
    """Marks the columns that no path could enter until the ceiling and the need for neighbours were lifted."""


@dataclass(frozen=True, eq=False)
class Solution:
    trellis: Trellis
    scores: Scores
    evaluations: int
    """The number of joins whose cost was computed."""

    def path(self) -> Ints:
        """Returns the best path through the whole trellis, as one candidate for each column."""
        last = int(self.trellis.offsets[-2])
        return self.path_to(len(self.trellis.offsets) - 2, last + int(np.argmin(self.scores.best[last:])))

    def path_to(self, column: int, candidate: int, then_joins: bool = False) -> Ints:
        """Returns the best path that ends in a candidate. With `then_joins`, a join must be able to follow."""
        path = np.empty(column + 1, np.int64)
        _trace(self.trellis, self.scores, candidate, then_joins, path)
        return path


def solve(trellis: Trellis, joins: Joins, rules: Rules) -> Solution:
    """Scores every candidate. Paths can then be read from the solution."""
    count, columns = len(trellis.target), len(trellis.offsets) - 1
    best, leaving = np.zeros((2, count), np.float32)
    scores = Scores(best, leaving, np.empty(count, np.int64), np.zeros(columns, bool))
    rules = Rules(float(rules.exponent), float(rules.ceiling), float(rules.beam), bool(rules.skip_hopeless))
    widest = -(-int(np.diff(trellis.offsets).max()) // LANES) * LANES
    scratch = _Scratch(
        np.zeros(joins.after.shape[1] * widest, np.float32),
        np.zeros(widest, np.float32),
        np.zeros(widest, np.float32),
        np.zeros(widest, np.int32),
        np.zeros(widest, np.uint32),
    )
    return Solution(trellis, scores, _forward(trellis, joins, rules, scratch, scores))


class _Scratch(NamedTuple):
    """Working space for one column, padded to a multiple of `LANES`, and for a batch of sources to join to it."""

    block: Floats
    """The join features of the column's candidates, as a flattened array of (groups of lanes, features, LANES)."""
    target: Floats
    best: Floats
    back: Ints
    """The source of each candidate's best join, or -1. These integers pass through float lanes as unchanged bits."""
    sources: Ints


@inlined
def _raised(cost: Lanes, exponent: float) -> Lanes:
    return cost if exponent == 1 else cost * cost if exponent == 2 else power(cost, spread(np.float32(exponent)))


@borrowing_step
def _try_joins(
    joins: Joins,
    scratch: _Scratch,
    leaving: Floats,
    column: int,
    first: int,
    count: int,
    batch: int,
    exponent: float,
    ceiling: float,
) -> None:
    """Tries the joins from a batch of sources, and keeps in the scratch column any that lowers a candidate's score.

    The loop over sources is the inner one, so that the scores of sixteen candidates stay in registers.
    """
    before, block, groups, features = joins.before, scratch.block, joins.groups, joins.before.shape[1]
    codes, after = joins.codes_before, joins.codes_after
    steps = joins.code_steps[0], joins.code_steps[1], joins.code_steps[2], joins.code_steps[3]
    constant, step = spread_item(joins.constant, column), spread_item(joins.code_scale, column)
    for lane in range(0, count, LANES):
        target, best, back = load(scratch.target, lane), load(scratch.best, lane), load(scratch.back, lane)
        for turn in range(batch):
            source = scratch.sources[turn]
            cost, row = constant, np.int64(source) * features
            for group in range(len(groups)):
                start, stop, is_euclidean = groups[group, 0], groups[group, 1], groups[group, 2] == _EUCLIDEAN
                weight = joins.weights[np.uint64(column), group]
                if weight == 0:
                    continue
                here, there = lane * features + start * LANES, row + start
                if stop - start == 1:
                    gap = load(block, here) - spread_item(before, there)
                    cost = cost + spread(weight) * (magnitude(gap) if is_euclidean else gap * gap)
                    continue
                squares = spread(np.float32(0))
                while there < row + stop:
                    w = load(block, here) - spread_item(before, there)
                    x = load(block, here + LANES) - spread_item(before, there + 1)
                    y = load(block, here + 2 * LANES) - spread_item(before, there + 2)
                    z = load(block, here + 3 * LANES) - spread_item(before, there + 3)
                    squares, here, there = squares + (w * w + x * x + y * y + z * z), here + 4 * LANES, there + 4
                cost = cost + spread(weight) * (root(squares) if is_euclidean else squares)
            if len(codes):
                cost = cost + step * weighted_popcount(after, first + lane, codes, source, codes.shape[1], steps, _FAR)
            total = spread_item(leaving, source) + _raised(target + cost, exponent)
            if ceiling < np.inf:
                total = if_less(spread(np.float32(ceiling)), cost, best, total)
            back = if_less(total, best, spread_bits(source), back)
            best = if_less(total, best, total, best)
        store(scratch.best, lane, best)
        store(scratch.back, lane, back)


@borrowing_step
def _try_coded_joins(
    joins: Joins, scratch: _Scratch, leaving: Floats, column: int, first: int, count: int, batch: int
) -> None:
    """Does the work of `_try_joins` faster when joins are costed by codes alone, with no exponent or ceiling."""
    codes, after, step = joins.codes_before, joins.codes_after, spread_item(joins.code_scale, column)
    steps = joins.code_steps[0], joins.code_steps[1], joins.code_steps[2], joins.code_steps[3]
    for lane in range(0, count, LANES):
        best, back = spread(_NEVER), spread(_NEVER)
        for turn in range(batch):
            source = scratch.sources[turn]
            bits = weighted_popcount(after, first + lane, codes, source, codes.shape[1], steps, _FAR)
            total = spread_item(leaving, source) + step * bits
            back = if_less(total, best, spread_bits(source), back)
            best = if_less(best, total, best, total)
        best, so_far = best + load(scratch.target, lane) + spread_item(joins.constant, column), load(scratch.best, lane)
        store(scratch.back, lane, if_less(best, so_far, back, load(scratch.back, lane)))
        store(scratch.best, lane, if_less(best, so_far, best, so_far))


@inlined
def _leader(scores: Floats) -> int:
    """Returns the place of the lowest score, or of the first if several are equal.

    Scores are never negative, so their bits sort in the same order when read as integers. The compiler can use vector
    instructions for the minimum of integers, which it cannot for floats.
    """
    key = 1 << 62
    for place in range(len(scores)):
        key = min(key, np.int64(np.float32(scores[place]).view(np.int32)) << 31 | place)  # type: ignore[assignment]
    return key & (1 << 31) - 1


@borrowing_step
def _enter(
    offsets: Ints, joins: Joins, rules: Rules, column: int, leaving: Floats, ceiling: float, scratch: _Scratch
) -> int:
    """Tries the joins into a column from every source worth trying, and returns how many joins were costed."""
    first, count = offsets[column - 1], offsets[column + 1] - offsets[column]
    scores = leaving[first : offsets[column]]
    is_coded = len(joins.codes_before) > 0 and len(joins.groups) == 0 and rules.exponent == 1 and ceiling == np.inf
    leader = _leader(scores)
    least = scores[leader]
    floor = lowest(_raised(spread_item(joins.constant, column), rules.exponent))
    bound, in_beam = _NEVER, np.float32(least + rules.beam)
    place, tried = 0, 0
    while least < _NEVER:
        # The source with the lowest score goes first, because it makes the most others hopeless.
        batch, room = 0, _BATCH if tried else 1 if rules.skip_hopeless else len(scores)
        if not tried:
            scratch.sources[0], batch = first + leader, 1
        while place < len(scores) and batch < room:
            score = scores[np.uint64(place)]
            scratch.sources[np.uint64(batch)] = first + place
            batch += (place != leader) & (score + floor < bound) & (score <= in_beam)
            place += 1
        if batch == 0:
            break
        if is_coded:
            _try_coded_joins(joins, scratch, leaving, column, offsets[column], count, batch)
        else:
            _try_joins(joins, scratch, leaving, column, offsets[column], count, batch, rules.exponent, ceiling)
        tried += batch
        # A source is hopeless if its score plus the target cost beats no candidate's best score so far.
        margin = spread(_NEVER)
        for lane in range(0, count if place < len(scores) else 0, LANES):
            own = _raised(load(scratch.target, lane), rules.exponent) - load(scratch.best, lane)
            margin = if_less(own, margin, own, margin)
        bound = -lowest(margin)
    return int(tried * count)


@borrowing_step
def _begin(trellis: Trellis, joins: Joins, exponent: float, column: int, scores: Scores, scratch: _Scratch) -> None:
    """Copies a column into the scratch space, and scores each candidate as if it were entered from its neighbour."""
    first, stop = trellis.offsets[column], trellis.offsets[column + 1]
    previous, target = trellis.previous[first:stop], trellis.target[first:stop]
    after, count, features = joins.after[first:stop], stop - first, joins.after.shape[1]
    store(scratch.target, (count - 1) // LANES * LANES, spread(_NEVER))
    store(scratch.best, (count - 1) // LANES * LANES, spread(_NEVER))
    for lane in range(count):
        way_in = scores.best[np.uint64(max(previous[lane], 0))] + (_NEVER if previous[lane] < 0 else np.float32(0))
        scratch.target[lane], scratch.best[lane] = target[lane], way_in if column else np.float32(0)
    for lane in range(count if features else 0):
        at = lane // LANES * LANES * features + lane % LANES
        for feature in range(features):
            scratch.block[np.uint64(at + feature * LANES)] = after[lane, feature]
    for lane in range(0, count, LANES):
        store(scratch.best, lane, load(scratch.best, lane) + _raised(load(scratch.target, lane), exponent))
        store(scratch.back, lane, spread_bits(np.int32(-1)))


@borrowing
def _forward(trellis: Trellis, joins: Joins, rules: Rules, scratch: _Scratch, scores: Scores) -> int:
    """Fills `scores` column by column, and returns how many joins were costed."""
    evaluations, offsets = 0, trellis.offsets
    for column in range(len(offsets) - 1):
        first, stop = offsets[column], offsets[column + 1]
        best, leaving, back = scores.best[first:stop], scores.leaving[first:stop], scores.back[first:stop]
        _begin(trellis, joins, rules.exponent, column, scores, scratch)
        for lane in range(len(best)):
            leaving[lane] = scratch.best[lane]
        lows = spread(_NEVER)
        # If the rules let no path into the column, a second attempt lifts them.
        for attempt in range(2):
            if column:
                sources, ceiling = (scores.best, np.inf) if attempt else (scores.leaving, rules.ceiling)
                evaluations += _enter(offsets, joins, rules, column, sources, ceiling, scratch)
            for lane in range(0, len(best), LANES):
                lows = if_less(load(scratch.best, lane), lows, load(scratch.best, lane), lows)
            if lowest(lows) < _NEVER:
                break
            scores.loosened[column] = True
        least, needs_neighbour = lowest(lows), trellis.needs_neighbour[column]
        previous = trellis.previous[first:stop]
        for lane in range(len(best)):
            best[lane] = scratch.best[lane] - least
            leaving[lane] = (leaving[lane] if needs_neighbour else scratch.best[lane]) - least
        for lane in range(len(best)):
            natural, source = previous[lane], scratch.back[lane]
            back[lane] = natural if source < 0 else source
    return evaluations


@kernel
def _trace(trellis: Trellis, scores: Scores, candidate: int, then_joins: bool, path: Ints) -> None:
    """Fills `path` backwards from its last candidate."""
    for column in range(len(path) - 1, -1, -1):
        path[column] = candidate
        natural = trellis.previous[candidate]
        before = natural if then_joins and trellis.needs_neighbour[column] else scores.back[candidate]
        then_joins = before != natural and not scores.loosened[column]
        candidate = before
