"""A voice: recordings, their units, and the speaker's models."""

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
        units = units or self.units.rows(slice(0, 0))
        table, mark_table, filled = self.units, self.marks, self.filled
        first_row, mark_start = filled
        if first_row + len(units) > len(table) or mark_start + len(marks) > len(mark_table):
            room = first_row // 4 + len(units)
            table = Units(**{name: _grown(column, first_row, room) for name, column in table.columns().items()})
            mark_table, filled = _grown(mark_table, mark_start, mark_start // 4 + len(marks)), list(filled)
        for name, column in table.columns().items():
            if len(column):
                column[first_row : first_row + len(units)] = getattr(units, name)
        mark_table[mark_start : mark_start + len(marks)] = marks
        filled[:] = first_row + len(units), mark_start + len(marks)

        recordings = self.recordings.copy()
        entry = recordings[recording]
        entry["first_row"], entry["row_count"] = first_row, len(units)
        entry["mark_start"], entry["mark_count"] = mark_start, len(marks)
        old_rows = self.rows_of(recording)
        index = self.index.replaced(
            UnitIndex.of(self.units.rows(old_rows), self.first_rows, old_rows.start),
            UnitIndex.of(units, recordings["first_row"], first_row),
        )
        return replace(self, recordings=recordings, marks=mark_table, units=table, index=index, filled=filled)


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
    recordings = recordings.copy()
    recordings["row_count"] = [len(part) if part else 0 for part in units]
    recordings["mark_count"] = [len(part) for part in marks]
    recordings["first_row"] = np.cumsum(recordings["row_count"]) - recordings["row_count"]
    recordings["mark_start"] = np.cumsum(recordings["mark_count"]) - recordings["mark_count"]
    parts = [part for part in units if part is not None]
    spare = Units(**{name: _grown(column, 0, spare_rows) for name, column in parts[0].columns().items()})
    table = Units.joined([*parts, spare])
    filled = [len(table) - spare_rows, int(recordings["mark_count"].sum())]
    all_marks = np.concatenate([*marks, np.zeros(6 * spare_rows, np.int64)]).astype(np.int64)
    index = UnitIndex.of(table.rows(slice(0, filled[0])), recordings["first_row"])
    return Inventory(recordings, table, all_marks, index, filled)
