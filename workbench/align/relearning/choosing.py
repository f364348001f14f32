"""Picks the utterances whose correction would teach the boundary model most."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from workbench.align.relearning.boundaries import groups_of
from workbench.speech.phoneset import PhoneSet

_PRIOR_COUNT = 3
_OPENING_COST = 15
"""Opening and hearing an utterance takes about as long as checking this many boundaries."""


def most_instructive(
    phones: Mapping[str, Sequence[str]],
    taught: Collection[str],
    candidates: Sequence[str],
    count: int,
    phoneset: PhoneSet,
) -> list[str]:
    """Returns up to `count` of the candidates, best first. `phones` has the labelled phones of every utterance.

    The doubt about a group of boundaries falls with the examples that were taught, and matters as often as the group
    occurs. Each pick removes the most doubt for the work that it takes, once the picks before it are corrected.
    """
    from scipy.sparse import csr_array

    if not candidates:
        return []
    columns: dict[str, int] = {}
    cells: Counter[tuple[int, int]] = Counter()
    rows = {name: row for row, name in enumerate(phones)}
    for name, row in rows.items():
        groups = (group for each in groups_of(phones[name], phoneset) for group in each)
        cells.update((row, columns.setdefault(group, len(columns))) for group in groups)
    places, counts = np.array(list(cells)), np.array(list(cells.values()), np.float64)
    examples: Any = csr_array((counts, (places[:, 0], places[:, 1])), (len(rows), len(columns)))
    frequency = examples.sum(axis=0)
    known = _PRIOR_COUNT + examples[[rows[name] for name in taught]].sum(axis=0)
    offered = examples[[rows[name] for name in candidates]]
    work = np.array([len(phones[name]) + _OPENING_COST for name in candidates])
    gains, picks = offered.copy(), list[int]()
    for _ in range(min(count, len(candidates))):
        seen = known[offered.indices]
        gains.data = frequency[offered.indices] * (1 / seen - 1 / (seen + offered.data))
        worth = gains.sum(axis=1) / work
        worth[picks] = -1
        picks.append(int(worth.argmax()))
        known += offered[picks[-1:]].sum(axis=0)
    return [candidates[pick] for pick in picks]
