"""The project's record of its corpus: the utterances, what came with them, and their automatic labels."""

import json
import sqlite3
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, astuple, dataclass
from enum import StrEnum
from functools import lru_cache
from pathlib import Path
from typing import Any

from workbench.errors import WorkbenchError
from workbench.project.store.database import Database, migrate
from workbench.speech.labels import Interval
from workbench.speech.reading import Break, Word, pronunciation_from_json, pronunciation_to_json
from workbench.speech.segmentation import Flaw, Segmentation
from workbench.speech.stretch import Stretch
from workbench.workers import can_fork

TAKE_STAMP = "take"
FITTED = "fitted"
"""The role under which a version is shelved if the models were fitted on it. See `versions.py`."""


class Origin(StrEnum):
    """Where an utterance's automatic labels came from."""

    NONE = ""
    SUPPLIED = "supplied"
    ALIGNED = "aligned"


@dataclass(frozen=True, slots=True)
class Record:
    """One utterance's row in the catalogue."""

    name: str
    audio: str
    """The path within the corpus, or within the project for a take."""
    stamp: str
    """The audio file's size and modification time. When they change, its content is read again."""
    text: str
    digest: str = ""
    """A hash of the audio file's content, or of the stretch's samples. It is its key in the analysis cache."""
    sample_count: int = 0
    """The length at the project's sample rate, or 0 if the audio has not been analysed."""
    problem: str = ""
    """Why the utterance is set aside, or an empty string if it is not."""
    origin: str = Origin.NONE
    stretch: Stretch | None = None
    """The part of the audio file that is this utterance, or None if all of it is."""

    @property
    def is_take(self) -> bool:
        """Whether it was recorded in the project. Such a file never changes, so it has `TAKE_STAMP` for a stamp."""
        return self.stamp == TAKE_STAMP

    @property
    def place(self) -> str:
        """Where the user finds the utterance in the corpus: its file, and its times if it is a stretch."""
        return f"{self.audio}, {self.stretch}" if self.stretch else self.audio


_COLUMNS = tuple(field for field in Record.__slots__ if field != "stretch")


@dataclass(frozen=True)
class Supplied:
    """What the corpus gave besides audio and text. The fields mean what they do in the corpus listing's `Entry`."""

    spoken: str = ""
    phones: tuple[Interval, ...] = ()
    words: tuple[Word, ...] = ()

    def to_text(self) -> str:
        phones = [(interval.start_s, interval.end_s, interval.label) for interval in self.phones]
        words = [
            (
                word.text,
                pronunciation_to_json(word.pronunciations[0]),
                word.break_after,
                word.is_function,
                word.starts_group,
            )
            for word in self.words
        ]
        return json.dumps({"spoken": self.spoken, "phones": phones, "words": words})

    @staticmethod
    def from_text(text: str) -> "Supplied":
        stored = json.loads(text)
        words = tuple(
            Word(spelling, (pronunciation_from_json(syllables),), Break(break_after), is_function, starts_group)
            for spelling, syllables, break_after, is_function, starts_group in stored["words"]
        )
        return Supplied(stored["spoken"], tuple(Interval(*interval) for interval in stored["phones"]), words)


@dataclass(frozen=True)
class Automatic:
    """An utterance's labels before any correction, and the flaws that were noted when they were made."""

    labels: Segmentation
    flaws: Sequence[Flaw] = ()

    def to_text(self) -> str:
        return json.dumps({**segmentation_to_json(self.labels), "flaws": [astuple(flaw) for flaw in self.flaws]})

    @staticmethod
    def from_text(text: str) -> "Automatic":
        stored = json.loads(text)
        return Automatic(segmentation_from_json(stored), tuple(Flaw(*flaw) for flaw in stored["flaws"]))


def segmentation_to_json(labels: Segmentation) -> dict[str, Any]:
    """Returns labels in their stored form, in which each phone stands beside the sample where it ends.

    An edit then changes only one stretch of the stored text, which keeps the undo history small.
    """
    return {"segments": list(zip(labels.phones, labels.bounds[1:], strict=True))}


def segmentation_from_json(stored: Mapping[str, Any]) -> Segmentation:
    phones, ends = zip(*stored["segments"], strict=True)
    return Segmentation((0, *ends), phones)


class Catalogue:
    """Reads and writes the project's settings and utterances. Unlike those in `History`, changes cannot be undone."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.folder = database.path.parent
        self.presumed: dict[str, Any] = {}
        """Values that are not stored, and that stand in for settings which are missing or empty."""
        self._held: dict[str, tuple[str, str | None]] = {}
        self.reload()

    def reload(self) -> None:
        self._settings = {key: json.loads(value) for key, value in self.database.query("SELECT * FROM setting")}
        rows = self.database.query("SELECT * FROM utterance ORDER BY name")
        times = self.database.query("SELECT * FROM stretch") if self.database.has_table("stretch") else []
        stretches = {name: Stretch(start_s, end_s) for name, start_s, end_s in times}
        self.records: dict[str, Record] = {
            row[0]: Record(**dict(zip(_COLUMNS, row, strict=True)), stretch=stretches.get(row[0])) for row in rows
        }

    def audio_path(self, record: Record, corpus: Path) -> Path:
        return (self.folder if record.is_take else corpus) / record.audio

    def setting(self, key: str, default: Any = None) -> Any:
        stored = self._settings.get(key, default)
        return stored or self.presumed.get(key, stored)

    def set_settings(self, **values: Any) -> None:
        stored = self._settings
        changed = {key: value for key, value in values.items() if stored.get(key) != json.loads(json.dumps(value))}
        if changed:
            with self.database.transaction() as sql:
                _set(sql, changed)
            self._settings |= json.loads(json.dumps(changed))

    def set_language(self, stored: Mapping[str, Any]) -> None:
        """Stores a language that a reader of format 1 would not know, so the project takes the present format."""
        with self.database.transaction() as sql:
            migrate(sql)
            _set(sql, stored)
        self._settings |= json.loads(json.dumps(stored))

    @property
    def generation(self) -> str:
        """A token that changes whenever `update` changes an utterance, unless that is or becomes late."""
        return str(self.setting("generation", ""))

    @property
    def late(self) -> Mapping[str, str]:
        """The utterances that came, went or changed since the models were fitted, each with a token for its state."""
        return dict(self.setting("late", {}))

    @property
    def first_digests(self) -> Mapping[str, str]:
        """For each utterance whose audio was ever replaced or removed, the digest of the audio that it had first."""
        return dict(self.setting("first_digests", {}))

    def first_digest(self, record: Record) -> str:
        """Returns the digest of the first audio that the project knew under a record's name."""
        return str(self.setting("first_digests", {}).get(record.name, record.digest))

    def annotation(self, name: str) -> tuple[Supplied, Automatic | None]:
        """Returns what the corpus supplied for an utterance, and its automatic labels if it has any."""
        return _parsed(*self.annotation_texts(name))

    def annotation_texts(self, name: str) -> tuple[str, str | None]:
        if name in self._held:
            return self._held[name]
        for supplied, automatic in self.database.query(
            "SELECT supplied, automatic FROM annotation WHERE name = ?", [name]
        ):
            return supplied, automatic
        raise WorkbenchError(f"the project has no utterance {name!r}")

    @contextmanager
    def held_for_workers(self, names: Iterable[str]) -> Iterator[None]:
        """Lets the block's workers read the annotations of `names` without the database, which they must not use."""
        self._held = {name: self.annotation_texts(name) for name in names} if can_fork() else {}
        try:
            yield
        finally:
            self._held = {}

    def supplied_texts(self) -> dict[str, str]:
        return dict(self.database.query("SELECT name, supplied FROM annotation"))

    def update(
        self,
        records: Iterable[Record],
        supplied: Mapping[str, str] | None = None,
        automatic: Mapping[str, Automatic] | None = None,
        removed: Sequence[str] = (),
        *,
        are_late: bool | None = None,
    ) -> None:
        """Stores and removes utterances in one transaction.

        An utterance that is named in `supplied` loses its automatic labels, unless `automatic` gives it new ones.
        With `are_late`, the voice can take the change without new models. Otherwise a new generation begins, in which
        nothing is late. If it is not given, it holds when all these utterances are late already.
        """
        changed = [record for record in records if record != self.records.get(record.name)]
        touched = {*(record.name for record in changed), *(supplied or ()), *(automatic or ()), *removed}
        if not touched and are_late is not False:
            return
        late, token = self.late, uuid.uuid4().hex
        are_late = touched <= late.keys() if are_late is None else are_late
        settings: dict[str, Any] = {"generation": token, **({"late": {}} if late else {})}
        if are_late:
            settings = {"late": {**late, **dict.fromkeys(touched, token[:8])}}
        digests = {record.name: record.digest for record in changed} | dict.fromkeys(removed, "")
        known = (self.records[name] for name in digests if name in self.records)
        if outgoing := {old.name: old.digest for old in known if old.digest not in ("", digests[old.name])}:
            settings["first_digests"] = {**outgoing, **self.first_digests}
        with self.database.transaction() as sql:
            if are_late:
                migrate(sql)
                for name in (touched - late.keys()) & self.records.keys():
                    shelve(sql, FITTED, self.records[name], *self.annotation_texts(name))
            elif late and self.database.has_table("shelf"):
                sql.execute("DELETE FROM shelf WHERE role = ?", [FITTED])
            rows = ([getattr(record, field) for field in _COLUMNS] for record in changed)
            sql.executemany("INSERT OR REPLACE INTO utterance VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
            sql.executemany("INSERT OR REPLACE INTO annotation VALUES (?, ?, NULL)", (supplied or {}).items())
            texts = ((labels.to_text(), name) for name, labels in (automatic or {}).items())
            sql.executemany("UPDATE annotation SET automatic = ? WHERE name = ?", texts)
            for table in ("utterance", "annotation"):
                sql.executemany(f"DELETE FROM {table} WHERE name = ?", ([name] for name in removed))
            self._store_stretches(sql, changed, removed)
            _set(sql, settings)
        for name in touched:
            self._held.pop(name, None)
        gone, records_now = set(removed), self.records | {record.name: record for record in changed}
        self.records = {name: records_now[name] for name in sorted(records_now) if name not in gone}
        self._settings |= settings

    def _store_stretches(self, sql: sqlite3.Connection, changed: Sequence[Record], removed: Sequence[str]) -> None:
        """Brings the table of stretches up to date. A project that never had a stretch keeps its format."""
        names = (*(record.name for record in changed), *removed)
        stale = [[name] for name in names if name in self.records and self.records[name].stretch]
        fresh = [(record.name, *astuple(record.stretch)) for record in changed if record.stretch]
        if stale or fresh:
            migrate(sql)
            sql.executemany("DELETE FROM stretch WHERE name = ?", stale)
            sql.executemany("INSERT INTO stretch VALUES (?, ?, ?)", fresh)


def shelve(sql: sqlite3.Connection, role: str, record: Record, supplied: str, automatic: str | None) -> None:
    """Keeps a version of an utterance that is not the present one. `role` says why it is kept."""
    migrate(sql)
    row = role, record.name, json.dumps(asdict(record)), supplied, automatic
    sql.execute("INSERT OR REPLACE INTO shelf VALUES (?, ?, ?, ?, ?)", row)


def _set(sql: sqlite3.Connection, values: Mapping[str, Any]) -> None:
    rows = [(key, json.dumps(value)) for key, value in values.items()]
    sql.executemany("INSERT OR REPLACE INTO setting VALUES (?, ?)", rows)


@lru_cache(maxsize=4)
def _parsed(supplied: str, automatic: str | None) -> tuple[Supplied, Automatic | None]:
    return Supplied.from_text(supplied), Automatic.from_text(automatic) if automatic else None
