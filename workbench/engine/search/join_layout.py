"""Lays the weighted join terms out in memory as the search kernel reads them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.lanes import LANES, load, prefetch, store
from workbench.engine.costs.join_terms import STAGE_BITS, STAGE_MASKS, JoinTerm, Metric

_, _SECOND_BITS, _THIRD_BITS = STAGE_BITS
_AHEAD = 24
"""Candidates lie all over the table, so each is asked for this many turns early."""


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
    code_steps: Ints
    """The whole numbers that a bit of each stage counts, and a far first stage."""
    code_scale: Floats
    """What one of those steps costs in each column."""


def lay_out(terms: Sequence[tuple[float, JoinTerm]], candidates: int, columns: int) -> Joins:
    vectors = [(weight, term) for weight, term in terms if term.metric in (Metric.EUCLIDEAN, Metric.SQUARED)]
    # The kernel takes features singly or in fours.
    widths = [len(term.weights) for _, term in vectors if term.weights is not None]
    bounds = np.cumsum([0] + [width if width == 1 else width + -width % 4 for width in widths])
    before, after = np.empty((2, candidates, bounds[-1]), np.float32)
    groups, weights = np.zeros((len(vectors), 3), np.int64), np.zeros((columns, len(vectors)), np.float32)
    for number, (weight, term) in enumerate(vectors):
        assert term.before is not None and term.after is not None and term.weights is not None
        ends, starts = term.rows or (np.arange(candidates), np.arange(candidates))
        for source, rows, into in ((term.before, ends, before), (term.after, starts, after)):
            _copy_scaled(
                np.ascontiguousarray(source), rows, term.first_feature, term.weights, bounds[number : number + 2], into
            )
        groups[number], weights[:, number] = (bounds[number], bounds[number + 1], term.metric), weight * term.scale
    constant, code_scale = np.zeros((2, columns), np.float32)
    codes_before: Ints = np.zeros((0, 0), np.uint16)
    codes_after = codes_before
    steps = np.zeros(4, np.int16)
    for weight, term in terms:
        if term.metric == Metric.CONSTANT:
            constant += np.float32(weight) * term.scale
        elif term.metric == Metric.HAMMING:
            assert term.before is not None and term.after is not None and term.weights is not None
            codes_before, codes_after, code_scale[:] = _split(term.before), _split(term.after), weight * term.scale
            steps[:3], steps[3] = term.weights[:3], term.weights[4] - term.weights[3]
            constant += code_scale * term.weights[3]
    return Joins(before, after, groups, weights, constant, codes_before, codes_after, steps, code_scale)


def _split(codes: Ints) -> Ints:
    """(2, candidates and padding), as `weighted_popcount` takes them."""
    fields = np.zeros((2, len(codes) + LANES), np.uint16)
    first, second = codes >> (_SECOND_BITS + _THIRD_BITS), (codes & STAGE_MASKS[1]) >> _THIRD_BITS
    fields[0, :-LANES], fields[1, :-LANES] = first | (second << 8), codes & STAGE_MASKS[2]
    return fields


@kernel
def _copy_scaled(source: Floats, rows: Ints, first: int, weights: Floats, place: Ints, into: Floats) -> None:
    """Into the features from `place[0]` to `place[1]`, padded with zeros."""
    start, stop, skipped, count = np.uint64(place[0]), np.uint64(place[1]), np.uint64(first), np.uint64(len(weights))
    width, last = source.shape[1], len(rows) - 1
    if count == 1:
        for candidate in range(len(into)):
            into[candidate, start] = source[np.uint64(rows[candidate]), skipped] * weights[0]
    elif stop - start == LANES and first + LANES <= width:
        padded = np.zeros(LANES, np.float32)
        for feature in range(count):
            padded[feature] = weights[feature]
        for candidate in range(len(into)):
            prefetch(source, rows[min(candidate + _AHEAD, last)] * width)
            scaled = load(source, rows[candidate] * width + first) * load(padded, 0)
            store(into, candidate * into.shape[1] + place[0], scaled)
    else:
        for candidate in range(len(into)):
            row = np.uint64(rows[candidate])
            for feature in range(count):
                into[candidate, start + feature] = source[row, skipped + feature] * weights[feature]
            for feature in range(start + count, stop):
                into[candidate, feature] = 0
