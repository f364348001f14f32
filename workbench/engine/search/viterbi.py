"""The search: the path with the least sum of (target cost + join cost) ** exponent."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import borrowing, inlined, kernel
from workbench.dsp.lanes import (
    LANES,
    Lanes,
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
"""How many candidates' joins are tried before looking again at which others are hopeless."""


class Trellis(NamedTuple):
    """Column `c` has the candidates from `offsets[c]` to `offsets[c + 1]`."""

    offsets: Ints
    target: Floats
    previous: Ints
    """The candidate that each follows in its recording, or -1."""
    needs_neighbour: Bools


class Rules(NamedTuple):
    exponent: float = 1.0
    ceiling: float = np.inf
    """Joins that cost more are forbidden."""
    beam: float = np.inf
    skip_hopeless: bool = True


class Scores(NamedTuple):
    best: Floats
    """Of any path that ends in the candidate, less that of the best one in its column."""
    leaving: Floats
    """The same, of paths that may go on with a join."""
    back: Ints
    loosened: Bools
    """Columns that no path could enter until the ceiling and the need for neighbours were lifted."""


@dataclass(frozen=True, eq=False)
class Solution:
    trellis: Trellis
    scores: Scores
    evaluations: int

    def path(self) -> Ints:
        last = int(self.trellis.offsets[-2])
        return self.path_to(len(self.trellis.offsets) - 2, last + int(np.argmin(self.scores.best[last:])))

    def path_to(self, column: int, candidate: int, then_joins: bool = False) -> Ints:
        """The best path from the first column to a candidate."""
        path = np.empty(column + 1, np.int64)
        _trace(self.trellis, self.scores, candidate, then_joins, path)
        return path


def solve(trellis: Trellis, joins: Joins, rules: Rules) -> Solution:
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
    """One column, padded to whole lanes, and a batch of the sources that may be joined to it."""

    block: Floats
    """Flat (groups of lanes, features, LANES)."""
    target: Floats
    best: Floats
    back: Ints
    """The candidate that a join comes from, or -1. Its bits travel in float lanes, where they are only copied."""
    sources: Ints


@inlined
def _raised(cost: Lanes, exponent: float) -> Lanes:
    return cost if exponent == 1 else cost * cost if exponent == 2 else power(cost, spread(np.float32(exponent)))


@borrowing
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
    """Improve the scratch column by the joins from a batch of sources. Each group of lanes stays in registers."""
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


@borrowing
def _try_coded_joins(
    joins: Joins, scratch: _Scratch, leaving: Floats, column: int, first: int, count: int, batch: int
) -> None:
    """The same where costs come from codes alone and are simply added, which needs no branch."""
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
    """The first of the least. Scores are not negative, so their bits sort as they do, and integers vectorise."""
    key = 1 << 62
    for place in range(len(scores)):
        key = min(key, np.int64(np.float32(scores[place]).view(np.int32)) << 31 | place)  # type: ignore[assignment]
    return key & (1 << 31) - 1


@borrowing
def _enter(
    offsets: Ints, joins: Joins, rules: Rules, column: int, leaving: Floats, ceiling: float, scratch: _Scratch
) -> int:
    """Improve the scratch column's scores by real joins. Gives the number of joins evaluated."""
    first, count = offsets[column - 1], offsets[column + 1] - offsets[column]
    scores = leaving[first : offsets[column]]
    is_coded = len(joins.codes_before) > 0 and len(joins.groups) == 0 and rules.exponent == 1 and ceiling == np.inf
    leader = _leader(scores)
    least = scores[leader]
    floor = lowest(_raised(spread_item(joins.constant, column), rules.exponent))
    bound, in_beam = _NEVER, np.float32(least + rules.beam)
    place, tried = 0, 0
    while least < _NEVER:
        # The leader goes first, as it makes the most others hopeless.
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
        # No join can win if its path is already dearer than every candidate's best way in.
        margin = spread(_NEVER)
        for lane in range(0, count if place < len(scores) else 0, LANES):
            own = _raised(load(scratch.target, lane), rules.exponent) - load(scratch.best, lane)
            margin = if_less(own, margin, own, margin)
        bound = -lowest(margin)
    return int(tried * count)


@borrowing
def _begin(trellis: Trellis, joins: Joins, exponent: float, column: int, scores: Scores, scratch: _Scratch) -> None:
    """Fill the scratch column, with the scores of coming from a recorded neighbour."""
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
    evaluations, offsets = 0, trellis.offsets
    for column in range(len(offsets) - 1):
        first, stop = offsets[column], offsets[column + 1]
        best, leaving, back = scores.best[first:stop], scores.leaving[first:stop], scores.back[first:stop]
        _begin(trellis, joins, rules.exponent, column, scores, scratch)
        for lane in range(len(best)):
            leaving[lane] = scratch.best[lane]
        lows = spread(_NEVER)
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
    for column in range(len(path) - 1, -1, -1):
        path[column] = candidate
        natural = trellis.previous[candidate]
        before = natural if then_joins and trellis.needs_neighbour[column] else scores.back[candidate]
        then_joins = before != natural and not scores.loosened[column]
        candidate = before
