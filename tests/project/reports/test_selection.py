import numpy as np
import pytest

from workbench.project.reports.selection import Offers, greedy_order


@pytest.mark.parametrize("count", [0, 5, 120])
def test_the_order_is_that_of_valuing_every_sentence_at_every_step(count):
    rng = np.random.default_rng(count)
    sentences = [rng.integers(30, size=rng.integers(12)) for _ in range(count)]
    weights, have, costs = rng.random(30), rng.integers(3, size=30).astype(float), 1 + rng.random(count)
    costs[::4] = np.inf

    def worth(units, instances):
        return weights[units] * np.sqrt(instances)

    order = list(greedy_order(Offers.of(sentences), worth, have, costs))
    left = {number for number in range(count) if len(sentences[number]) and number % 4}
    assert sorted(order) == sorted(left)
    for chosen in order:
        after = {number: have + np.bincount(sentences[number], minlength=30) for number in left}
        assert chosen == max(left, key=lambda n: weights @ (np.sqrt(after[n]) - np.sqrt(have)) / costs[n])
        have = after[chosen]
        left.remove(chosen)
