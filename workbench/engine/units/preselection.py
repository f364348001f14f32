"""Preselection finds the instances of a phone whose context is most like a target's.

Each half phone's context is packed into an integer key, so that sorting the keys puts similar contexts side by side.
A binary search then finds them, in a time that hardly grows with the corpus.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.dsp.kernel import inlined, kernel, step
from workbench.dsp.lanes import prefetch
from workbench.engine.units.context import Context
from workbench.engine.units.table import Units

# From its highest bits down, a key holds the phone, the phone that this half touches (the adjacent phone), a class for
# stress and phrase end, the phone on the other side, the recording, and the row within that recording. The constants
# give each field's lowest bit.
# A key holds no row of the whole table, so an edited voice lists its units in the same order as a rebuilt one.
_PHONE, _NEAR, _CLASS, _FAR, _RECORDING = 55, 47, 44, 36, 16
MAX_RECORDINGS = 1 << (_FAR - _RECORDING)
_USABLE = int(Context.USABLE)


@dataclass(frozen=True)
class UnitIndex:
    first_halves: Ints
    """The sorted keys of the usable first halves of phones. Their adjacent phone is the one on the left."""
    second_halves: Ints

    @staticmethod
    def of(units: Units, first_rows: Ints, offset: int = 0) -> "UnitIndex":
        """Indexes `units`, which begin at row `offset` of a table whose recordings begin at `first_rows`."""
        within = offset + np.arange(len(units)) - first_rows[units.recording]
        keys = _context_keys(units.context) | units.recording.astype(np.int64) << _RECORDING | within
        usable = units.context[:, Context.USABLE] > 0
        return UnitIndex(np.sort(keys[0::2][usable[0::2]]), np.sort(keys[1::2][usable[1::2]]))

    def replaced(self, old: "UnitIndex", new: "UnitIndex") -> "UnitIndex":
        """Returns this index without the keys of `old` and with those of `new`."""

        def swap(keys: Ints, out: Ints, into: Ints) -> Ints:
            kept = np.delete(keys, np.searchsorted(keys, out))
            return np.insert(kept, np.searchsorted(kept, into), into)

        return UnitIndex(
            swap(self.first_halves, old.first_halves, new.first_halves),
            swap(self.second_halves, old.second_halves, new.second_halves),
        )

    def renumbered(self, numbers: Ints) -> "UnitIndex":
        """Returns the index with recording `r` numbered `numbers[r]`. The recordings must keep their order."""
        changes = (numbers.astype(np.int64) - np.arange(len(numbers))) << _RECORDING
        halves = (self.first_halves, self.second_halves)
        return UnitIndex(*(keys + changes[(keys >> _RECORDING) & (MAX_RECORDINGS - 1)] for keys in halves))

    def limited_to(self, recordings: Bools) -> "UnitIndex":
        """Returns an index of only the recordings that are marked true."""
        halves = (self.first_halves, self.second_halves)
        return UnitIndex(*(keys[recordings[(keys >> _RECORDING) & (MAX_RECORDINGS - 1)]] for keys in halves))

    @cached_property
    def phone_counts(self) -> Ints:
        """For each phone number, the count of its usable first halves or second halves, whichever is smaller."""
        limits = np.arange(256, dtype=np.int64) << _PHONE
        counts = [np.diff(np.searchsorted(keys, limits)) for keys in (self.first_halves, self.second_halves)]
        return np.asarray(np.minimum(*counts))

    def rows(self, first_rows: Ints, half: int, step: int = 1) -> Ints:
        """Returns the rows of every `step`-th usable first (0) or second (1) half, by phone and adjacent phone."""
        keys = (self.second_halves if half else self.first_halves)[::step]
        return np.asarray(first_rows[(keys >> _RECORDING) & (MAX_RECORDINGS - 1)] + (keys & 0xFFFF))

    def preselect(self, units: Units, first_rows: Ints, query: "Query") -> tuple[Ints, Ints]:
        """Returns each candidate's first row, column after column, and the (columns + 1,) offsets of the columns."""
        size = min(query.limit, max(len(self.first_halves), len(self.second_halves)) * 2)
        found, offsets = np.empty(size * len(query.first), np.int64), np.zeros(len(query.first) + 1, np.int64)
        _preselect(
            self.first_halves,
            self.second_halves,
            np.array(first_rows, np.int64),
            units.context,
            _context_keys(query.context),
            np.array([query.first, query.length], np.int64),
            query.nearest_phones,
            size,
            query.without,
            *_scratch(size),
            found,
            offsets,
        )
        return found[: offsets[-1]], offsets


@dataclass(frozen=True)
class Query:
    """Asks for the candidates of a sentence. Each unit that is to be chosen has one column of candidates."""

    context: Ints
    """The context rows of the target's half phones."""
    first: Ints
    """Each column's first half phone. A column covers `length` half phones, within one phone or across two."""
    length: Ints
    nearest_phones: Ints
    """(phones, phones): for each phone, all phones from the most like it to the least."""
    limit: int
    """The most candidates that a column may have."""
    without: int = -1
    """The number of a recording to leave out, or -1 to use them all."""


def _context_keys(context: Ints) -> Ints:
    is_second = context[:, Context.HALF] > 0
    near = np.where(is_second, context[:, Context.RIGHT], context[:, Context.LEFT]).astype(np.int64)
    far = np.where(is_second, context[:, Context.LEFT], context[:, Context.RIGHT]).astype(np.int64)
    prosodic = (context[:, Context.TO_PHRASE_END] == 0) * 4 + context[:, Context.STRESS]
    # Where a syllable has a tone, that matters more. The class has room for eight values.
    prosodic = np.where(context[:, Context.TONE] > 0, context[:, Context.TONE] % 8, prosodic)
    phone = context[:, Context.PHONE].astype(np.int64)
    return np.asarray(phone << _PHONE | near << _NEAR | prosodic << _CLASS | far << _FAR)


@step
def _lower_bound(keys: Ints, key: int, low: int, high: int) -> int:
    """Returns the first place from `low` up to `high` whose key is not less than `key`, or `high` if there is none.

    It multiplies where it could branch, because a processor cannot predict which way a binary search goes.
    """
    count = high - low
    while count > 1:
        half = count >> 1
        low += half * (keys[np.uint64(low + half - 1)] < key)
        count -= half
    return low + int(count > 0 and keys[np.uint64(low)] < key)


@step
def _sharing(keys: Ints, key: int, shift: int, low: int, high: int) -> tuple[int, int]:
    """Returns the range, between `low` and `high`, of the keys that agree with `key` from bit `shift` upwards."""
    start = _lower_bound(keys, key >> shift << shift, low, high)
    return start, _lower_bound(keys, (key >> shift) + 1 << shift, start, high)


@step
def _nearest(keys: Ints, key: int, neighbours: Ints, without: int, into: Ints) -> int:
    """Fills `into` with keys of the same phone as `key`, and returns how many it found.

    It takes each phone of `neighbours` in turn as the adjacent phone, and within each the keys most like `key` first.
    """
    count = 0
    phone_low, phone_high = _sharing(keys, key, _PHONE, 0, len(keys))
    for neighbour in neighbours:
        wanted = key & ~(0xFF << _NEAR) | neighbour << _NEAR
        low, high = _sharing(keys, wanted, _NEAR, phone_low, phone_high)
        if low == high:
            continue
        inner_low = inner_high = _sharing(keys, wanted, _FAR, low, high)[0]
        for shift in (_FAR, _CLASS, _NEAR):
            outer_low, outer_high = _sharing(keys, wanted, shift, low, high)
            for start, stop in ((inner_high, outer_high), (outer_low, inner_low)):
                for at in range(start, stop):
                    if (keys[at] >> _RECORDING) & (MAX_RECORDINGS - 1) != without:
                        into[count] = keys[at]
                        count += 1
                        if count == len(into):
                            return count
            inner_low, inner_high = outer_low, outer_high
    return count


@inlined
def _is_new(seen: Ints, row: int) -> bool:
    """Adds `row` to the hash set `seen`, whose empty slots hold -1, and returns whether it was not yet there."""
    slot = (row * 40503 >> 3) & (len(seen) - 1)
    while seen[slot] >= 0:
        if seen[slot] == row:
            return False
        slot = (slot + 1) & (len(seen) - 1)
    seen[slot] = row
    return True


def _scratch(limit: int) -> tuple[Ints, Ints, Ints]:
    """Returns room for a hash set of `limit` rows, and for two lists of as many."""
    slots = 4 << int(limit - 1).bit_length()
    return np.empty(slots, np.int64), np.empty(limit, np.int64), np.empty(limit, np.int64)


@kernel
def _preselect(
    first_halves: Ints,
    second_halves: Ints,
    first_rows: Ints,
    context: Ints,
    keys: Ints,
    columns: Ints,
    nearest_phones: Ints,
    limit: int,
    without: int,
    seen: Ints,
    hits: Ints,
    instances: Ints,
    found: Ints,
    offsets: Ints,
) -> None:
    count, known, known_phone = 0, 0, -1
    for column in range(columns.shape[1]):
        first, length = columns[0, column], columns[1, column]
        phone, crosses = first // 2, first % 2 + length > 2
        # Both halves of a phone draw on the same instances, so that any of them can be kept whole.
        if crosses or phone != known_phone:
            for slot in range(len(seen)):
                seen[slot] = -1
            known, known_phone = 0, -1 if crosses else phone
            for half in range(1 if crosses else 0, 2):
                key = keys[2 * phone + half]
                neighbours = nearest_phones[(key >> _NEAR) & 0xFF]
                room = hits if crosses else hits[: max((limit + half) // 2, 1)]
                index = second_halves if half else first_halves
                for hit in range(_nearest(index, key, neighbours[:1] if crosses else neighbours, without, room)):
                    row = first_rows[(hits[hit] >> _RECORDING) & (MAX_RECORDINGS - 1)] + (hits[hit] & 0xFFFE)
                    prefetch(context, row * context.shape[1])
                    if known < limit and _is_new(seen, row):
                        instances[known] = row
                        known += 1
        for instance in range(known):
            row, usable = instances[instance] + first % 2, True
            for offset in range(length):
                usable &= context[np.uint64(row + offset), _USABLE] > 0
            found[count] = row
            count += usable
        offsets[column + 1] = count
