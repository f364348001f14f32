"""Pseudo-Gray coding: numbering a codebook so that the Hamming distance between indices says how far vectors are."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel

_MOST_SWEEPS = 40


def binary_switching(penalties: Floats, labels: Ints) -> Ints:
    """Improve the vectors' `labels` until no exchange of two lowers the total penalty.

    `penalties[i, j, h]` is the price of the labels of vectors `i` and `j` differing in `h` bits.
    """
    every = np.arange(len(labels))
    distances = np.bitwise_count(every[:, None] ^ every)
    both_ways = np.array(penalties + penalties.transpose(1, 0, 2), np.float64, order="C")
    both_ways[every, every] = 0
    labels = np.array(labels, np.int64)
    for _ in range(_MOST_SWEEPS):
        costs = both_ways[every[:, None], every, distances[labels[:, None], labels]].sum(axis=1)
        if not _sweep(both_ways, distances, np.argsort(-costs, kind="stable"), labels):
            break
    return labels


@kernel
def _sweep(penalties: Floats, distances: Ints, dearest_first: Ints, labels: Ints) -> int:
    """Give each vector in turn its best exchange, if it has one. Gives how many were made."""
    exchanges = 0
    for one in dearest_first:
        partner, best_gain = one, 1e-9
        for other in range(len(labels)):
            gain = 0.0
            for third in range(len(labels)):
                if third != one and third != other:
                    own, theirs = distances[labels[one], labels[third]], distances[labels[other], labels[third]]
                    gain += penalties[one, third, own] - penalties[one, third, theirs]
                    gain += penalties[other, third, theirs] - penalties[other, third, own]
            if gain > best_gain and other != one:
                partner, best_gain = other, gain
        labels[one], labels[partner] = labels[partner], labels[one]
        exchanges += partner != one
    return exchanges
