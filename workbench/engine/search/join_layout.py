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
"""Candidates' rows are scattered in memory, so each is prefetched this many candidates before it is copied."""


class Joins(NamedTuple):
    """The weighted join terms as plain arrays. Where an array has a row per column, row `c` is for joins into `c`."""

    before: Floats
    """(candidates, features): the scaled features at each candidate's end, which comes before a join."""
    after: Floats
    """The same features at each candidate's start, which comes after a join."""
    groups: Ints
    """(terms, 3): each term's first feature, the feature after its last, and its metric."""
    weights: Floats
    """(columns, terms): what each term's distance is multiplied by."""
    constant: Floats
    """The cost that every join into a column pays, whichever units it joins."""
    codes_before: Ints
    """The quantised features at each candidate's end, arranged by `_split`. It is empty if no term uses codes."""
    codes_after: Ints
    code_steps: Ints
    """How many steps a differing bit counts in each of a code's three stages, and then how many a far pair counts."""
    code_scale: Floats
    """What one of those steps costs in each column."""


def lay_out(terms: Sequence[tuple[float, JoinTerm]], candidates: int, columns: int) -> Joins:
    """Packs (weight, term) pairs into the arrays that the search reads."""
    vectors = [(weight, term) for weight, term in terms if term.metric in (Metric.EUCLIDEAN, Metric.SQUARED)]
    # The search reads a term's features singly or in fours, so wider terms are padded to a multiple of four.
    widths = [len(term.weights) for _, term in vectors if term.weights is not None]
    bounds = np.cumsum([0] + [width if width == 1 else width + -width % 4 for width in widths])
    before, after = np.empty((2, candidates, bounds[-1]), np.float32)
    groups, weights = np.zeros((len(vectors), 3), np.int64), np.zeros((columns, len(vectors)), np.float32)
    for number, (weight, term) in enumerate(vectors):
        assert term.before is not None and term.after is not None and term.weights is not None
        ends, starts = term.rows or (np.arange(candidates), np.arange(candidates))
        for source, rows, into in ((term.before, ends, before), (term.after, starts, after)):
            place, padded = bounds[number : number + 2], np.zeros(LANES, np.float32)
            _copy_scaled(np.ascontiguousarray(source), rows, term.first_feature, term.weights, place, padded, into)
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
    """Returns the codes' three stages in the two padded rows that `weighted_popcount` reads."""
    fields = np.zeros((2, len(codes) + LANES), np.uint16)
    first, second = codes >> (_SECOND_BITS + _THIRD_BITS), (codes & STAGE_MASKS[1]) >> _THIRD_BITS
    fields[0, :-LANES], fields[1, :-LANES] = first | (second << 8), codes & STAGE_MASKS[2]
    return fields


@kernel
def _copy_scaled(
    source: Floats, rows: Ints, first: int, weights: Floats, place: Ints, padded: Floats, into: Floats
) -> None:
    """Copies weighted features of `rows` into the columns from `place[0]` up to `place[1]`, padding with zeros."""
    start, stop, skipped, count = np.uint64(place[0]), np.uint64(place[1]), np.uint64(first), np.uint64(len(weights))
    width, last = source.shape[1], len(rows) - 1
    if count == 1:
        for candidate in range(len(into)):
            into[candidate, start] = source[np.uint64(rows[candidate]), skipped] * weights[0]
    elif stop - start == LANES and first + LANES <= width:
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
