"""The pool, which holds all the candidates for a sentence and their unweighted target costs.

It depends on no weight, so it can be searched again after the weights have changed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.engine.costs.target_costs import TARGET_COSTS
from workbench.engine.costs.target_terms import TargetPairs
from workbench.engine.settings import UnitSettings
from workbench.engine.targets.plan import Plan
from workbench.engine.targets.schemes import SCHEMES, Scheme
from workbench.engine.targets.table import Columns, Targets, half_phone_targets
from workbench.engine.units.preselection import Query
from workbench.engine.units.table import Units
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Pool:
    """The candidates for every unit of a sentence, numbered in one sequence.

    Column `c` has the candidates from `offsets[c]` up to `offsets[c + 1]`. `rows` gives each one's first row in
    `units`.
    """

    voice: Voice
    units: Units
    scheme: Scheme
    targets: Targets
    columns: Columns
    rows: Ints
    offsets: Ints
    notices: tuple[str, ...] = ()
    _costs: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def column(self) -> Ints:
        """The column that each candidate belongs to."""
        return np.repeat(np.arange(len(self.columns)), np.diff(self.offsets))

    @cached_property
    def previous(self) -> Ints:
        """The candidate that comes just before each one in its recording, or -1 if the previous column lacks it."""
        previous = np.full(len(self), -1, np.int64)
        slots = 4 << int(np.diff(self.offsets).max(initial=1) - 1).bit_length()
        _link(self.rows, self.offsets, self.columns.length, np.empty(slots, np.int64), previous)
        return previous

    def ends(self, candidates: Ints) -> Ints:
        """Returns the row after the last row of each of these candidates."""
        return np.asarray(self.rows[candidates] + self.columns.length[self.column[candidates]])

    def name(self, column: int) -> str:
        """Returns the name of the unit that a column asks for."""
        first, stop = self.columns.bounds[column : column + 2]
        return self.scheme.unit_name(self.targets.context[first:stop], self.voice.language, self.voice.phoneset)

    def target_cost(self, name: str) -> Floats:
        """Returns one unweighted sub-cost for every candidate, summed over the candidate's rows."""
        if name not in self._costs:
            pairs, owner = self._pairs
            costs = TARGET_COSTS[name].compute(pairs)
            self._costs[name] = costs if owner is None else np.bincount(owner, costs, len(self)).astype(np.float32)
        return self._costs[name]

    def including(self, column: int, row: int) -> tuple["Pool", int]:
        """Returns a pool in which the unit at `row` is a candidate for `column`, and that candidate's number."""
        first, stop = (int(offset) for offset in self.offsets[column : column + 2])
        known = np.flatnonzero(self.rows[first:stop] == row)
        if len(known):
            return self, first + int(known[0])
        offsets = self.offsets + (np.arange(len(self.offsets)) > column)
        return replace(self, rows=np.insert(self.rows, stop, row), offsets=offsets), stop

    def noting(self, notices: Sequence[str]) -> "Pool":
        """Returns a pool that also has these notices."""
        new = [notice for notice in notices if notice not in self.notices]
        return replace(self, notices=(*self.notices, *new)) if new else self

    @cached_property
    def _pairs(self) -> tuple[TargetPairs, Ints | None]:
        """The rows of all candidates, paired with their targets, and the candidate that owns each pair.

        The second value is None if every unit is one row.
        """
        columns = self.columns
        if len(columns) == len(self.targets.context):
            return TargetPairs(self.voice, self.units, self.targets, self.rows, self.offsets), None
        column = np.repeat(np.arange(len(columns)), columns.length)
        counts = np.diff(self.offsets)[column]
        offsets = np.append(0, np.cumsum(counts))
        owner = np.arange(offsets[-1]) + np.repeat(self.offsets[column] - offsets[:-1], counts)
        rows = self.rows[owner] + np.repeat(np.arange(len(column)) - columns.first[column], counts)
        return TargetPairs(self.voice, self.units, self.targets, rows, offsets), owner


@dataclass(frozen=True)
class Source:
    """The recording that a candidate comes from, and its start and end there in samples."""

    utterance: str
    start: int
    end: int


def source_of(pool: Pool, candidate: int) -> Source:
    row = pool.rows[candidate]
    end = row + pool.columns.length[pool.column[candidate]]
    return Source(pool.voice.names[pool.units.recording[row]], int(pool.units.start[row]), int(pool.units.start[end]))


def half_phone_pool(
    voice: Voice, plan: Plan, settings: UnitSettings, progress: Progress = silent, *, leaves_out: bool = True
) -> Pool:
    """Returns the candidates for a plan under any unit scheme that is made of half phones.

    A unit that the voice lacks is split into smaller ones, first at its phone boundary, and a notice says so. The
    utterance `plan.without` is left out unless `leaves_out` is false.
    """
    targets, scheme = half_phone_targets(plan), SCHEMES[settings.scheme]
    without = voice.numbers.get(plan.without, -1) if leaves_out else -1
    begins = scheme.may_begin(targets.context, voice.phoneset)
    nearest = voice.remember("nearest phones", lambda: np.argsort(voice.phoneset.distances, axis=1, kind="stable"))
    notices: list[str] = []
    while True:
        columns = scheme.columns(begins)
        query = Query(targets.context, columns.first, columns.length, nearest, settings.pool or 1 << 30, without)
        rows, offsets = voice.index.preselect(voice.units, voice.first_rows, query)
        pool = Pool(voice, voice.units, scheme, targets, columns, rows, offsets, tuple(notices))
        empty = np.flatnonzero(np.diff(offsets) == 0)
        if not len(empty):
            return pool
        for column in empty.tolist():
            first, length = int(columns.first[column]), int(columns.length[column])
            if length > 1:
                begins[first + (2 - first % 2 if first % 2 + length > 2 else 1)] = True
                notices.append(f"The voice has no unit {pool.name(column)}; it is made of smaller ones.")
            else:
                raise WorkbenchError(f"the voice has no usable {pool.name(column)}")


@kernel
def _link(rows: Ints, offsets: Ints, lengths: Ints, table: Ints, previous: Ints) -> None:
    """Fills in `Pool.previous`, using a hash table of the rows in the column before."""
    slots = len(table)
    for column in range(1, len(lengths)):
        # The two halves of a phone mostly list the same instances in the same order.
        count = offsets[column + 1] - offsets[column]
        if count == offsets[column] - offsets[column - 1]:
            misses = 0
            for candidate in range(offsets[column], offsets[column + 1]):
                previous[candidate] = candidate - count
                misses += rows[np.uint64(candidate)] - rows[np.uint64(candidate - count)] != lengths[column - 1]
            if not misses:
                continue
        for slot in range(slots):
            table[slot] = -1
        for candidate in range(offsets[column - 1], offsets[column]):
            slot = (rows[candidate] * 40503 >> 3) & (slots - 1)
            while table[slot] >= 0:
                slot = (slot + 1) & (slots - 1)
            table[slot] = candidate
        for candidate in range(offsets[column], offsets[column + 1]):
            wanted = rows[candidate] - lengths[column - 1]
            slot = (wanted * 40503 >> 3) & (slots - 1)
            while table[slot] >= 0 and rows[table[slot]] != wanted:
                slot = (slot + 1) & (slots - 1)
            previous[candidate] = table[slot]
