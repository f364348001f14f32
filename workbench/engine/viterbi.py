"""The search: the path with the least sum of (target cost + join cost) ** exponent."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import inlined, kernel
from workbench.dsp.popcount import popcount
from workbench.engine.seams import FAR_BITS, STAGE_MASKS, JoinTerm, Metric

_LANES = 16
_EUCLIDEAN = int(Metric.EUCLIDEAN)
_FIRST_STAGE, _SECOND_STAGE, _THIRD_STAGE = STAGE_MASKS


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


class Joins(NamedTuple):
    """Weighted join terms, laid out for the kernel. The weights in row `c` are for joins into column `c`."""

    before: Floats
    after: Floats
    groups: Ints
    """(terms, 3): the first feature, the one after the last, and the metric."""
    weights: Floats
    constant: Floats
    codes_before: Ints
    codes_after: Ints
    code_weights: Floats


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


def lay_out(terms: Sequence[tuple[float, JoinTerm]], candidates: int, columns: int) -> Joins:
    vectors = [(weight, term) for weight, term in terms if term.metric in (Metric.EUCLIDEAN, Metric.SQUARED)]
    # The kernel takes features singly or in fours.
    widths = [len(term.weights) for _, term in vectors if term.weights is not None]
    bounds = np.cumsum([0] + [width if width == 1 else width + -width % 4 for width in widths])
    before, after = np.zeros((2, candidates, bounds[-1]), np.float32)
    groups, weights = np.zeros((len(vectors), 3), np.int64), np.zeros((columns, len(vectors)), np.float32)
    for number, (weight, term) in enumerate(vectors):
        assert term.before is not None and term.after is not None and term.weights is not None
        _copy_scaled(term.before, term.weights, int(bounds[number]), before)
        _copy_scaled(term.after, term.weights, int(bounds[number]), after)
        groups[number], weights[:, number] = (bounds[number], bounds[number + 1], term.metric), weight * term.scale
    constant, code_weights = np.zeros(columns, np.float32), np.zeros((columns, 5), np.float32)
    codes_before = codes_after = np.zeros(0, np.uint16)
    for weight, term in terms:
        if term.metric == Metric.CONSTANT:
            constant += np.float32(weight) * term.scale
        elif term.metric == Metric.HAMMING:
            assert term.before is not None and term.after is not None and term.weights is not None
            codes_before, codes_after = term.before, term.after
            code_weights[:] = weight * np.outer(term.scale, term.weights)
    return Joins(before, after, groups, weights, constant, codes_before, codes_after, code_weights)


def solve(trellis: Trellis, joins: Joins, rules: Rules) -> Solution:
    count, columns = len(trellis.target), len(trellis.offsets) - 1
    best, leaving = np.empty((2, count), np.float32)
    scores = Scores(best, leaving, np.empty(count, np.int64), np.zeros(columns, bool))
    rules = Rules(float(rules.exponent), float(rules.ceiling), float(rules.beam), bool(rules.skip_hopeless))
    widest = int(np.diff(trellis.offsets).max()) + _LANES
    block = np.zeros((joins.after.shape[1], widest), np.float32)
    squares, cost, target, incoming = np.zeros((4, widest), np.float32)
    scratch = _Scratch(block, np.zeros(widest, np.uint16), squares, cost, target, incoming, np.zeros(widest, np.int32))
    return Solution(trellis, scores, _forward(trellis, joins, rules, scratch, scores))


class _Scratch(NamedTuple):
    """One column, feature by feature and padded to whole vector registers."""

    block: Floats
    codes: Ints
    squares: Floats
    cost: Floats
    target: Floats
    best: Floats
    back: Ints


@kernel
def _copy_scaled(source: Floats, weights: Floats, first: int, into: Floats) -> None:
    for row in range(len(into)):
        for feature in range(len(weights)):
            into[row, np.uint64(first + feature)] = source[row, feature] * weights[feature]


@inlined
def _raised(cost: np.float32, exponent: float) -> np.float32:
    return cost if exponent == 1 else cost * cost if exponent == 2 else np.float32(cost**exponent)


@inlined
def _code_costs(code: int, weights: Floats, column: int, codes: Ints, cost: Floats, width: int) -> None:
    first, second, third = weights[column, 0], weights[column, 1], weights[column, 2]
    constant, far = weights[column, 3], weights[column, 4]
    for lane in range(width):
        bits = codes[lane] ^ code
        coarse = popcount(bits & _FIRST_STAGE)
        near = constant + first * coarse + second * popcount(bits & _SECOND_STAGE)
        cost[lane] += far if coarse >= FAR_BITS else near + third * popcount(bits & _THIRD_STAGE)


@inlined
def _join_costs(joins: Joins, source: int, column: int, scratch: _Scratch, width: int) -> None:
    """The cost of joining `source` to every candidate in the scratch column."""
    before, block, squares, cost = joins.before, scratch.block, scratch.squares, scratch.cost
    constant = joins.constant[column]
    for lane in range(width):
        cost[lane] = constant
    for group in range(len(joins.groups)):
        first, stop, weight = joins.groups[group, 0], joins.groups[group, 1], joins.weights[column, group]
        is_euclidean = joins.groups[group, 2] == _EUCLIDEAN
        if weight == 0:
            continue
        if stop - first == 1:
            value = before[source, first]
            for lane in range(width):
                gap = abs(block[first, lane] - value)
                cost[lane] += weight * (gap if is_euclidean else gap * gap)
            continue
        for at in range(first, stop, 4):
            a, b, c, d = before[source, at], before[source, at + 1], before[source, at + 2], before[source, at + 3]
            carried = np.float32(at > first)
            for lane in range(width):
                w, x = block[at, lane] - a, block[at + 1, lane] - b
                y, z = block[at + 2, lane] - c, block[at + 3, lane] - d
                squares[lane] = carried * squares[lane] + w * w + x * x + y * y + z * z
        for lane in range(width):
            cost[lane] += weight * (np.sqrt(squares[lane]) if is_euclidean else squares[lane])
    if len(joins.codes_before):
        _code_costs(joins.codes_before[source], joins.code_weights, column, scratch.codes, cost, width)


@kernel
def _enter(
    trellis: Trellis, joins: Joins, rules: Rules, column: int, leaving: Floats, ceiling: float, scratch: _Scratch
) -> int:
    """Improve the scratch column's scores by real joins. Gives the number of joins evaluated."""
    first, stop = trellis.offsets[column - 1], trellis.offsets[column]
    count = trellis.offsets[column + 1] - stop
    width = (count + _LANES - 1) // _LANES * _LANES
    cost, target, best, back = scratch.cost, scratch.target, scratch.best, scratch.back
    exponent, highest, never = rules.exponent, np.float32(ceiling), np.float32(np.inf)
    leader = first
    for source in range(first, stop):
        if leaving[source] < leaving[leader]:
            leader = source
    floor = _raised(joins.constant[column], exponent)
    bound, evaluations = never, 0
    for turn in range(first - 1, stop):
        source = leader if turn < first else turn
        score = leaving[source]
        if turn == leader or score + floor >= bound or score > leaving[leader] + rules.beam:
            continue
        _join_costs(joins, source, column, scratch, width)
        evaluations += count
        if exponent == 1 or exponent == 2:
            for lane in range(width):
                local = target[lane] + cost[lane]
                total = score + (local if exponent == 1 else local * local)
                wins = (total < best[lane]) & (cost[lane] <= highest)
                best[lane], back[lane] = (total if wins else best[lane]), (np.int32(source) if wins else back[lane])
        else:
            for lane in range(count):
                total = score + np.float32((target[lane] + cost[lane]) ** exponent)
                if total < best[lane] and cost[lane] <= highest:
                    best[lane], back[lane] = total, source
        # No join can win if its path is already dearer than every candidate's best way in.
        if rules.skip_hopeless and (turn < first or evaluations % (8 * count) == 0):
            bound = -never
            for lane in range(count):
                bound = max(bound, best[lane] - _raised(target[lane], exponent))
    return int(evaluations)


@kernel
def _forward(trellis: Trellis, joins: Joins, rules: Rules, scratch: _Scratch, scores: Scores) -> int:
    evaluations, never = 0, np.float32(np.inf)
    offsets, previous, block = trellis.offsets, trellis.previous, scratch.block
    for column in range(len(offsets) - 1):
        first, count = offsets[column], offsets[column + 1] - offsets[column]
        for lane in range(count):
            candidate = first + lane
            for feature in range(len(block)):
                block[feature, lane] = joins.after[candidate, feature]
            if len(joins.codes_after):
                scratch.codes[lane] = joins.codes_after[candidate]
            way_in = scores.best[previous[candidate]] if previous[candidate] >= 0 else never
            scratch.target[lane], scratch.back[lane] = trellis.target[candidate], previous[candidate]
            scratch.best[lane] = (way_in if column else 0) + _raised(trellis.target[candidate], rules.exponent)
            scores.leaving[candidate] = scratch.best[lane]
        least = never
        for attempt in range(2):
            if column:
                leaving, ceiling = (scores.best, np.inf) if attempt else (scores.leaving, rules.ceiling)
                evaluations += _enter(trellis, joins, rules, column, leaving, ceiling, scratch)
            for lane in range(count):
                least = min(least, scratch.best[lane])
            if least < never:
                break
            scores.loosened[column] = True
        for lane in range(count):
            candidate = first + lane
            scores.best[candidate], scores.back[candidate] = scratch.best[lane] - least, scratch.back[lane]
            needs_neighbour = trellis.needs_neighbour[column]
            scores.leaving[candidate] = scores.leaving[candidate] - least if needs_neighbour else scores.best[candidate]
    return evaluations


@kernel
def _trace(trellis: Trellis, scores: Scores, candidate: int, then_joins: bool, path: Ints) -> None:
    for column in range(len(path) - 1, -1, -1):
        path[column] = candidate
        natural = trellis.previous[candidate]
        before = natural if then_joins and trellis.needs_neighbour[column] else scores.back[candidate]
        then_joins = before != natural and not scores.loosened[column]
        candidate = before
