"""The search against brute force."""

from itertools import pairwise, product

import numpy as np
import pytest

from workbench.engine.costs.join_terms import JoinTerm, Metric
from workbench.engine.search.join_layout import lay_out
from workbench.engine.search.viterbi import Rules, Trellis, solve


def random_lattice(seed, widest=4, columns=6, lone=False):
    rng = np.random.default_rng(seed)
    offsets = np.append(0, np.cumsum(rng.integers(1, widest + 1, columns)))
    count = offsets[-1]
    previous = np.full(count, -1)
    for column in range(1, columns):
        sources = rng.permutation(np.arange(offsets[column - 1], offsets[column]))
        for candidate, source in zip(range(offsets[column], offsets[column + 1]), sources, strict=False):
            previous[candidate] = source if rng.random() < 0.6 else -1
    needs_neighbour = (rng.random(columns) < 0.4) & lone
    needs_neighbour[[0, -1]] = False

    def vectors(metric, width):
        before, after = rng.normal(size=(2, count, width)).astype(np.float32)
        return JoinTerm(rng.random(columns), metric, before, after, rng.random(width).astype(np.float32))

    codes = rng.integers(0, 1 << 16, (2, count)).astype(np.uint16)
    terms = [
        (0.5, vectors(Metric.EUCLIDEAN, 14)),
        (0.7, vectors(Metric.EUCLIDEAN, 1)),
        (0.1, vectors(Metric.SQUARED, 5)),
        (0.3, JoinTerm(rng.random(columns) < 0.5)),
        (0.005, JoinTerm(rng.random(columns), Metric.HAMMING, *codes, np.float32([41, 11, 9, 30, 200]))),
    ]
    return Trellis(offsets, 2 * rng.random(count, np.float32), previous, needs_neighbour), terms


def path_cost(path, trellis, terms, rules):
    path, columns = np.array(path), np.arange(1, len(path))
    joined = trellis.previous[path[1:]] != path[:-1]
    joins = sum(weight * term.costs(path[:-1], path[1:], columns) for weight, term in terms) * joined
    stands_alone = trellis.needs_neighbour[1:-1] & joined[:-1] & joined[1:]
    if stands_alone.any() or (joins > rules.ceiling).any():
        return np.inf
    return np.sum((trellis.target[path] + np.append(0, joins)) ** rules.exponent)


def solved(trellis, terms, rules):
    return solve(trellis, lay_out(terms, len(trellis.target), len(trellis.offsets) - 1), rules)


@pytest.mark.parametrize("exponent", [1, 2, 2.5])
@pytest.mark.parametrize(("lone", "ceiling"), [(False, np.inf), (True, np.inf), (True, 1.6)])
def test_finds_the_path_that_brute_force_finds(exponent, lone, ceiling):
    rules, feasible = Rules(exponent, ceiling), 0
    for seed in range(15):
        trellis, terms = random_lattice(seed, lone=lone)
        every_path = product(*(range(first, stop) for first, stop in pairwise(trellis.offsets)))
        least = min(path_cost(path, trellis, terms, rules) for path in every_path)
        solution = solved(trellis, terms, rules)
        assert solution.scores.loosened.any() == np.isinf(least)
        if np.isfinite(least):
            feasible += 1
            assert path_cost(solution.path(), trellis, terms, rules) == pytest.approx(least, rel=1e-5)
    assert feasible >= 4


@pytest.mark.parametrize("exponent", [1, 2])
def test_skipping_hopeless_joins_saves_work_and_changes_nothing(exponent):
    trellis, terms = random_lattice(0, widest=70, columns=30)
    full, quick = (solved(trellis, terms, Rules(exponent, skip_hopeless=skip)) for skip in (False, True))
    widths = np.diff(trellis.offsets)
    assert full.evaluations == widths[:-1] @ widths[1:] > quick.evaluations
    assert np.array_equal(full.path(), quick.path())


def test_a_path_that_meets_the_ceiling_is_not_extended():
    trellis, terms = random_lattice(1, widest=40, columns=20)
    free, capped = (solved(trellis, terms, Rules(1, ceiling, skip_hopeless=False)) for ceiling in (np.inf, 0.8))
    assert capped.evaluations < free.evaluations


@pytest.mark.parametrize("exponent", [1, 2, 1.5])
@pytest.mark.parametrize("used", [slice(0, 5), slice(0, 4), slice(3, 5)], ids=["both", "exact", "codes"])
@pytest.mark.parametrize("skip", [False, True])
def test_wide_columns_score_as_plain_dynamic_programming_does(exponent, used, skip):
    trellis, terms = random_lattice(2, widest=70, columns=12)
    terms, columns = terms[used], [np.arange(first, stop) for first, stop in pairwise(trellis.offsets)]
    solution = solved(trellis, terms, Rules(exponent, skip_hopeless=skip))
    scores = trellis.target[columns[0]].astype(float) ** exponent
    for place, (before, after) in enumerate(pairwise(columns), 1):
        ending, starting = np.repeat(before, len(after)), np.tile(after, len(before))
        joins = sum(weight * term.costs(ending, starting, np.full(len(ending), place)) for weight, term in terms)
        local = (trellis.target[starting] + joins * (trellis.previous[starting] != ending)) ** exponent
        scores = (scores[:, None] + local.reshape(len(before), -1)).min(axis=0)
        assert solution.scores.best[after] == pytest.approx(scores - scores.min(), abs=1e-4)
    assert path_cost(solution.path(), trellis, terms, Rules(exponent)) == pytest.approx(scores.min(), rel=1e-5)
