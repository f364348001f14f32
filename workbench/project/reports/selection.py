"""Chooses sentences to record, one after another, each for what it adds to those before it."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from workbench.arrays import Floats, Ints

Worth: TypeAlias = Callable[[Ints, Floats], Floats]
"""Given units and a number of instances of each, returns what it is worth to have that many.

No instance may add more than the one before it did.
"""
_MOST_MISSES = 0.05
"""Once this share of the sentences have been valued again one by one, it is quicker to value them all at once."""


@dataclass(frozen=True)
class Offers:
    """The units that each of many sentences would supply. Sentence `n` has the entries from `bounds[n]` to the next."""

    bounds: Ints
    units: Ints
    counts: Ints

    @classmethod
    def of(cls, sentences: Sequence[Ints]) -> "Offers":
        """Counts the units of each sentence, which are given by number and once for each instance."""
        tallies = [np.unique(units, return_counts=True) for units in sentences]
        nothing = np.zeros(0, np.int64)
        return cls(
            np.cumsum([0, *(len(units) for units, _ in tallies)]),
            np.concatenate([nothing, *(units for units, _ in tallies)]),
            np.concatenate([nothing, *(counts for _, counts in tallies)]),
        )

    def entries(self, sentence: int) -> slice:
        return slice(self.bounds[sentence], self.bounds[sentence + 1])

    def supply(self, sentences: Sequence[int], unit_count: int) -> Floats:
        """Returns how many instances of each unit these sentences hold together."""
        total = np.zeros(unit_count)
        for entries in map(self.entries, sentences):
            total[self.units[entries]] += self.counts[entries]
        return total


def greedy_order(offers: Offers, worth: Worth, have: Floats, costs: Floats) -> Iterator[int]:
    """Yields the sentence that adds most worth for its cost, then the best after that, until none adds anything.

    `have` counts the instances of each unit at the start. A sentence with an infinite cost is never chosen, and of two
    equal sentences the earlier is.
    """
    have, costs = have.astype(np.float64), costs.astype(np.float64)

    def gains(entries: slice | Ints) -> Floats:
        units = offers.units[entries]
        return worth(units, have[units] + offers.counts[entries]) - worth(units, have[units])

    def ranked() -> list[tuple[float, int]]:
        """Values every sentence. Most units come once in a sentence, and what one more adds is worked out once."""
        every_unit, repeated = np.arange(len(have)), np.flatnonzero(offers.counts > 1)
        added = (worth(every_unit, have + 1) - worth(every_unit, have))[offers.units]
        added[repeated] = gains(repeated)
        filled = np.flatnonzero(np.diff(offers.bounds))
        values = np.add.reduceat(added, offers.bounds[filled]) / costs[filled]
        return sorted(zip((-values[values > 0]).tolist(), filled[values > 0].tolist(), strict=True))

    heap, misses = ranked(), 0
    # A sentence's value only falls, so one that is still the best after being valued again is truly the best.
    while heap:
        number = heapq.heappop(heap)[1]
        entries = offers.entries(number)
        value = float(gains(entries).sum() / costs[number])
        if value > 0 and heap and value < -heap[0][0] * (1 - 1e-9):
            heapq.heappush(heap, (-value, number))
            misses += 1
            if misses > _MOST_MISSES * len(costs):
                heap, misses = ranked(), 0
        elif value > 0:
            yield number
            have[offers.units[entries]] += offers.counts[entries]
            costs[number], misses = np.inf, 0


def greedy_cover(offers: Sequence[Counter[str]], needs: Counter[str]) -> list[int]:
    """Returns the numbers of a few offers that together meet `needs`. An offer counts the units of one sentence.

    The method is greedy set cover, so the result is small but may not be the smallest. A rare unit counts for more,
    because its sentence must be taken anyway and brings common units along. Offers that later ones made needless are
    then dropped.
    """
    numbers = {unit: number for number, unit in enumerate(needs)}
    table = Offers.of([np.array([numbers[u] for u in offer.elements() if u in numbers], np.int64) for offer in offers])
    wanted, holders = np.array(list(needs.values())), np.bincount(table.units, minlength=len(needs)).clip(1)

    def worth(units: Ints, instances: Floats) -> Floats:
        return np.asarray(np.minimum(instances, wanted[units]) / holders[units])

    chosen = list(greedy_order(table, worth, np.zeros(len(needs)), np.ones(len(offers))))
    total = Counter[str]()
    for number in chosen:
        total.update(offers[number])
    for number in reversed(list(chosen)):
        if all(total[unit] - count >= needs[unit] for unit, count in offers[number].items()):
            chosen.remove(number)
            total.subtract(offers[number])
    return chosen
