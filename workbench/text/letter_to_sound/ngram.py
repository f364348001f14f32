"""An interpolated Kneser-Ney n-gram model over numbered symbols, where 0 is the edge of a sequence."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints

_DISCOUNTS = np.array([0.0, 0.85, 1.35, 1.8])
"""Taken from n-grams seen never, once, twice and more often."""


@dataclass(frozen=True)
class Ngrams:
    """A tree of n-grams. Node 0 is the empty history, and node 1 + s is the symbol s alone."""

    keys: Ints
    """Each node's parent times `symbols` plus its last symbol, ascending."""
    log_probabilities: Floats
    log_backoffs: Floats
    shorter: Ints
    """The node that is left when the oldest symbol is forgotten."""
    symbols: int

    def advance(self, nodes: Ints, symbols: Ints) -> tuple[Floats, Ints]:
        """The log probability of each symbol after each node, and the node that it leads to."""
        scores, reached = np.zeros(len(nodes)), np.zeros(len(nodes), np.int64)
        waiting = np.arange(len(nodes))
        while len(waiting):
            keys = nodes.astype(np.int64) * self.symbols + symbols[waiting]
            found = np.minimum(self.keys.searchsorted(keys), len(self.keys) - 1)
            missed = self.keys[found] != keys
            scores[waiting] += np.where(missed, self.log_backoffs[nodes], self.log_probabilities[found])
            reached[waiting] = found
            waiting, nodes = waiting[missed], self.shorter[nodes[missed]]
        return scores, reached


def count_ngrams(stream: Ints, order: int) -> Ngrams:
    """Learn from sequences with a 0 before and after each. Every symbol up to the highest must occur."""
    symbols = int(stream.max()) + 1
    keys, shorter = [np.array([-1]), np.arange(symbols)], [np.zeros(1 + symbols, np.int64)]
    seen = [np.zeros(1 + symbols, np.int64)]
    ending_at = stream + 1
    ends = np.arange(1, len(stream))
    for _ in range(order - 1):
        level, which = np.unique(ending_at[ends - 1] * symbols + stream[ends], return_inverse=True)
        suffixes = np.zeros(len(level), np.int64)
        suffixes[which] = ending_at[ends]
        ending_at[ends] = which + sum(map(len, keys))
        keys.append(level)
        shorter.append(suffixes)
        seen.append(np.bincount(which))
        ends = ends[stream[ends] != 0] + 1
    return _smooth(keys, np.concatenate(shorter), np.concatenate(seen), symbols)


def _smooth(levels: list[Ints], shorter: Ints, seen: Ints, symbols: int) -> Ngrams:
    keys = np.concatenate(levels)
    parents = np.maximum(keys, 0) // symbols
    histories = np.bincount(shorter, minlength=len(keys))
    counts = np.where(histories > 0, histories, seen)
    counts[0] = 0
    discounts = _DISCOUNTS[np.minimum(counts, 3)]
    totals = np.bincount(parents, counts, len(keys))
    backoffs = np.where(totals > 0, np.bincount(parents, discounts, len(keys)) / np.maximum(totals, 1), 1)
    probabilities = np.full(len(keys), 1 / symbols)
    start = 1
    for level in levels[1:]:
        span = slice(start, start + len(level))
        own = (counts[span] - discounts[span]) / totals[parents[span]]
        probabilities[span] = own + backoffs[parents[span]] * probabilities[shorter[span]]
        start = span.stop
    logs = np.log([probabilities, backoffs]).astype(np.float32)
    return Ngrams(keys, logs[0], logs[1], shorter.astype(np.int32), symbols)
