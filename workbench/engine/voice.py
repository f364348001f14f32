"""A voice: recordings, their units, and the speaker's models."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.engine.derived import DerivedData
from workbench.engine.kept import KeptRenderings
from workbench.engine.models.speaker import Models
from workbench.engine.overrides import Overrides
from workbench.engine.units.preselection import UnitIndex
from workbench.engine.units.table import Units
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Pronunciation
from workbench.text.languages.base import Language

Value = TypeVar("Value")

RECORDING = np.dtype(
    [
        ("audio_start", "<i8"),
        ("sample_count", "<i8"),
        ("frame_start", "<i8"),
        ("first_row", "<i8"),
        ("row_count", "<i8"),
        ("mark_start", "<i8"),
        ("mark_count", "<i8"),
        ("gain", "<f8"),
    ]
)
"""Says where a recording's samples, frames, units and pitch marks lie in the voice's arrays.

`gain` brings the recording to the loudness of the corpus. It is negative if the polarity has to be turned too.
"""


@dataclass(frozen=True, eq=False)
class Voice:
    """All that the synthesiser needs of one speaker.

    A voice never changes: an edit gives a new voice that shares its big arrays with the old one. `units` and `marks`
    end in spare room. An edit writes the recording's new rows there. The old rows stay in place for any search that is
    still running, but the new voice does not list them.
    """

    language: Language
    phoneset: PhoneSet
    rate: int
    names: tuple[str, ...]
    recordings: Array
    audio: Ints
    """The 16-bit samples of all recordings, end to end."""
    frames: Floats
    marks: Ints
    units: Units
    index: UnitIndex
    models: Models
    filled: list[int]
    """The numbers of rows in use in `units` and in `marks`. Voices that share those arrays share this list."""
    lexicon: Mapping[str, Pronunciation] = field(default_factory=dict)
    preferred_variants: Mapping[str, str] = field(default_factory=dict)
    overrides: Mapping[str, Overrides] = field(default_factory=dict)
    """The pins, bans, pronunciations and prosody that the user has set for single sentences, by `sentence_key`."""
    kept: KeptRenderings = field(default_factory=KeptRenderings)
    """The renderings of words and phrases that the user has kept for every sentence."""
    derived: DerivedData = field(default_factory=DerivedData)
    _memo: dict[object, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The number of each recording, by its name."""
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def first_rows(self) -> Ints:
        """For each recording, the row of `units` at which its half phones begin."""
        return np.array(self.recordings["first_row"])

    def remember(self, key: object, make: Callable[[], Value]) -> Value:
        """Returns the result of `make`, which is called only once for each key and must depend on this voice alone."""
        if key not in self._memo:
            self._memo[key] = make()
        return cast(Value, self._memo[key])

    def rows_of(self, recording: int) -> slice:
        """Returns the rows of `units` that belong to a recording. There are none if it is left out."""
        first = int(self.first_rows[recording])
        return slice(first, first + int(self.recordings["row_count"][recording]))

    def marks_of(self, recording: int) -> Ints:
        """Returns the pitch marks of a recording, in samples from its start."""
        first = int(self.recordings["mark_start"][recording])
        return self.marks[first : first + int(self.recordings["mark_count"][recording])]

    def samples_of(self, recording: int, start: int = 0, end: int | None = None) -> Floats:
        """Returns part of a recording as floats, with its gain applied."""
        entry = self.recordings[recording]
        whole = self.audio[entry["audio_start"] : entry["audio_start"] + entry["sample_count"]]
        return np.asarray(whole[max(start, 0) : end] * np.float32(entry["gain"] / 32768))

    def row_at(self, recording: int, sample: int) -> int | None:
        """Returns the row of the half phone that holds a sample, or None if no labelled half phone does."""
        rows = self.rows_of(recording)
        within = int(np.searchsorted(self.units.start[rows], sample, side="right")) - 1
        return rows.start + within if 0 <= within < rows.stop - rows.start - 2 else None

    def with_recording(self, recording: int, units: Units | None, marks: Ints) -> "Voice":
        """Returns a voice in which one recording has new units and pitch marks. With no units it is left out."""
        return self.with_recordings({recording: (units, marks)})

    def with_recordings(self, changes: Mapping[int, tuple[Units | None, Ints]]) -> "Voice":
        """Does the work of `with_recording` for several. It passes through the index once, however many they are."""
        if not changes:
            return self
        table, mark_table, filled = self.units, self.marks, self.filled
        row_count = sum(len(units or ()) for units, _ in changes.values())
        mark_count = sum(len(marks) for _, marks in changes.values())
        if filled[0] + row_count > len(table) or filled[1] + mark_count > len(mark_table):
            room = filled[0] // 4 + row_count
            table = Units(**{name: _grown(column, filled[0], room) for name, column in table.columns().items()})
            mark_table, filled = _grown(mark_table, filled[1], filled[1] // 4 + mark_count), list(filled)
        recordings, gone, added = self.recordings.copy(), [], []
        for recording, (units, marks) in changes.items():
            units, (first_row, mark_start) = units or self.units.rows(slice(0, 0)), filled
            for name, column in table.columns().items():
                if len(column):
                    column[first_row : first_row + len(units)] = getattr(units, name)
            mark_table[mark_start : mark_start + len(marks)] = marks
            filled[:] = first_row + len(units), mark_start + len(marks)
            entry, old_rows = recordings[recording], self.rows_of(recording)
            entry["first_row"], entry["row_count"] = first_row, len(units)
            entry["mark_start"], entry["mark_count"] = mark_start, len(marks)
            gone.append(UnitIndex.of(self.units.rows(old_rows), self.first_rows, old_rows.start))
            added.append(UnitIndex.of(units, recordings["first_row"], first_row))
        index = self.index.replaced(_merged(gone), _merged(added))
        return replace(self, recordings=recordings, marks=mark_table, units=table, index=index, filled=filled)

    def relisted(self, names: Sequence[str], recordings: Array) -> "Voice":
        """Returns a voice of these recordings, in which those that it had keep their units and new ones have none.

        `recordings` says where their sound lies. The names that stay must keep their order.
        """
        places = {name: number for number, name in enumerate(names)}
        numbers = np.array([places.get(name, -1) for name in self.names], np.int32)
        voice = self.with_recordings(dict.fromkeys(np.flatnonzero(numbers < 0).tolist(), (None, self.marks[:0])))
        recordings, stays = recordings.copy(), numbers >= 0
        for column in ("first_row", "row_count", "mark_start", "mark_count"):
            recordings[column] = 0
            recordings[column][numbers[stays]] = voice.recordings[column][stays]
        units = replace(voice.units, recording=np.maximum(numbers, 0)[voice.units.recording])
        index = voice.index.renumbered(numbers)
        return replace(voice, names=tuple(names), recordings=recordings, units=units, index=index)


def _merged(parts: Sequence[UnitIndex]) -> UnitIndex:
    halves = [part.first_halves for part in parts], [part.second_halves for part in parts]
    return UnitIndex(*(np.sort(np.concatenate(keys)) for keys in halves))


def _grown(column: Array, filled: int, room: int) -> Array:
    grown = np.zeros((filled + room, *column.shape[1:]), column.dtype)
    grown[:filled] = column[:filled]
    return grown


@dataclass(frozen=True)
class Inventory:
    """The parts of a voice that come from labels and pitch marks."""

    recordings: Array
    units: Units
    marks: Ints
    index: UnitIndex
    filled: list[int]


def gather(recordings: Array, units: Sequence[Units | None], marks: Sequence[Ints], spare_rows: int = 0) -> Inventory:
    """Lays the units and pitch marks of all recordings end to end, with spare room after them for edits."""
    gathering = Gathering()
    for parts in zip(units, marks, strict=True):
        gathering.add(*parts)
    return gathering.inventory(recordings, spare_rows)


class Gathering:
    """Does the work of `gather` as the recordings come, so that a large table is never in memory twice."""

    def __init__(self) -> None:
        self.row_counts: list[int] = []
        self._mark_counts: list[int] = []
        self._example: Units | None = None
        self._columns: dict[str, bytearray] = defaultdict(bytearray)
        self._marks = bytearray()

    def add(self, units: Units | None, marks: Ints) -> None:
        self.row_counts.append(len(units or ()))
        self._mark_counts.append(len(marks))
        self._marks += np.asarray(marks, np.int64).tobytes()
        if units is not None:
            self._example = self._example or units
            self._append(units)

    def _append(self, units: Units) -> None:
        for name, column in units.columns().items():
            self._columns[name] += np.asarray(column, getattr(self._example, name).dtype).tobytes()

    def inventory(self, recordings: Array, spare_rows: int) -> Inventory:
        """Returns what was added, after which no more can be. At least one recording must have had units."""
        assert self._example is not None
        recordings, examples = recordings.copy(), self._example.columns()
        recordings["row_count"], recordings["mark_count"] = self.row_counts, self._mark_counts
        recordings["first_row"] = np.cumsum(recordings["row_count"]) - recordings["row_count"]
        recordings["mark_start"] = np.cumsum(recordings["mark_count"]) - recordings["mark_count"]
        self._append(Units(**{name: _grown(column, 0, spare_rows) for name, column in examples.items()}))
        self._marks += np.zeros(6 * spare_rows, np.int64).tobytes()
        table = Units(**{name: _rows_like(column, self._columns[name]) for name, column in examples.items()})
        filled = [sum(self.row_counts), sum(self._mark_counts)]
        index = UnitIndex.of(table.rows(slice(0, filled[0])), recordings["first_row"])
        return Inventory(recordings, table, np.frombuffer(self._marks, np.int64), index, filled)


def _rows_like(example: Array, data: bytearray) -> Array:
    return np.frombuffer(data, example.dtype).reshape(-1, *example.shape[1:]) if data else example[:0]
