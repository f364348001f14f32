"""The project's SQLite file: its format, its version, and transactions that fail cleanly."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import RLock
from typing import Any

from workbench.errors import FileError
from workbench.progress import Progress

FILE_NAME = "project.sqlite"
FORMAT_VERSION = 2
"""Format 2 adds tables. It may also hold kinds of item that a reader of format 1 cannot load."""
_APPLICATION_ID = 0x56574250
_SCHEMA = """
CREATE TABLE setting (key TEXT PRIMARY KEY, value TEXT NOT NULL);

-- What the corpus supplied, and what the build made of it.
CREATE TABLE utterance (
    name TEXT PRIMARY KEY,
    audio TEXT NOT NULL,
    stamp TEXT NOT NULL,
    text TEXT NOT NULL,
    digest TEXT NOT NULL DEFAULT '',
    sample_count INTEGER NOT NULL DEFAULT 0,
    problem TEXT NOT NULL DEFAULT '',
    origin TEXT NOT NULL DEFAULT ''
);
CREATE TABLE annotation (name TEXT PRIMARY KEY, supplied TEXT NOT NULL, automatic TEXT);

-- What a person made, as JSON, and the steps that led to it.
CREATE TABLE item (kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, key));
CREATE TABLE step (id INTEGER PRIMARY KEY, name TEXT NOT NULL, undone INTEGER NOT NULL DEFAULT 0);
CREATE INDEX step_by_state ON step (undone, id);
CREATE TABLE change (
    step INTEGER NOT NULL REFERENCES step ON DELETE CASCADE,
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    position INTEGER NOT NULL,
    removed TEXT NOT NULL,
    inserted TEXT NOT NULL
);
CREATE INDEX change_by_step ON change (step);

-- Listening tests, with their frozen 16-bit audio.
CREATE TABLE test (key TEXT PRIMARY KEY, contents TEXT NOT NULL);
CREATE TABLE stimulus (
    test TEXT NOT NULL REFERENCES test ON DELETE CASCADE,
    system TEXT NOT NULL,
    sentence INTEGER NOT NULL,
    audio BLOB NOT NULL,
    PRIMARY KEY (test, system, sentence)
);
CREATE TABLE listener (
    test TEXT NOT NULL REFERENCES test ON DELETE CASCADE,
    name TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    token TEXT NOT NULL,
    included INTEGER,
    PRIMARY KEY (test, name)
);
CREATE TABLE answer (
    test TEXT NOT NULL,
    listener TEXT NOT NULL,
    number INTEGER NOT NULL,
    contents TEXT NOT NULL,
    PRIMARY KEY (test, listener, number),
    FOREIGN KEY (test, listener) REFERENCES listener ON DELETE CASCADE
);
"""
_ADDED_IN_FORMAT_2 = """
-- The utterances that are only a part of their audio file.
CREATE TABLE IF NOT EXISTS stretch (name TEXT PRIMARY KEY, start_s REAL NOT NULL, end_s REAL NOT NULL);

-- Every take that was recorded in the project.
CREATE TABLE IF NOT EXISTS take (
    name TEXT NOT NULL, number INTEGER NOT NULL, contents TEXT NOT NULL, PRIMARY KEY (name, number)
);

-- The versions of recordings that others have displaced.
CREATE TABLE IF NOT EXISTS shelf (
    role TEXT NOT NULL, name TEXT NOT NULL, record TEXT NOT NULL, supplied TEXT NOT NULL, automatic TEXT,
    PRIMARY KEY (role, name)
);

-- What listeners said about themselves.
CREATE TABLE IF NOT EXISTS reply (
    test TEXT NOT NULL,
    listener TEXT NOT NULL,
    contents TEXT NOT NULL,
    PRIMARY KEY (test, listener),
    FOREIGN KEY (test, listener) REFERENCES listener ON DELETE CASCADE
);
"""
_CAUSES = {
    "SQLITE_FULL": "the disk is full",
    "SQLITE_IOERR": "the disk is full or failing",
    "SQLITE_READONLY": "the project is read-only",
    "SQLITE_CANTOPEN": "the project folder cannot be written to",
    "SQLITE_BUSY": "another program is writing to the project",
    "SQLITE_NOTADB": "not a Voice Workbench project",
    "SQLITE_CORRUPT": "the file is damaged; restore it from a backup",
}


def migrate(sql: sqlite3.Connection) -> None:
    """Brings a project to the present format, within the transaction that first stores something that needs it.

    Until then a project of format 1 stays as it is, so the program that made it can still open it.
    """
    # `executescript` would commit the transaction.
    for statement in _ADDED_IN_FORMAT_2.split(";"):
        sql.execute(statement)
    sql.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


class Database:
    """One connection to the project's file, which any thread may use."""

    def __init__(self, path: Path, create: bool = False) -> None:
        self.path = path
        self._lock = RLock()
        with self._translated():
            self._connection = sqlite3.connect(path, timeout=10, isolation_level=None, check_same_thread=False)
        try:
            self._prepare(create)
        except FileError:
            self.close()
            raise

    def _prepare(self, create: bool) -> None:
        with self._translated():
            # A rollback journal keeps all in one file, and works on network drives. Deleting the journal is what
            # commits, and only EXTRA waits until that is on the disk. macOS needs fullfsync to empty the drive's cache.
            self._connection.executescript("PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA; PRAGMA fullfsync = 1")
            if create:
                marks = f"PRAGMA application_id = {_APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};"
                self._connection.executescript(f"BEGIN; {_SCHEMA} {_ADDED_IN_FORMAT_2} {marks} COMMIT;")
        if self.query("PRAGMA application_id")[0][0] != _APPLICATION_ID:
            raise FileError(self.path, _CAUSES["SQLITE_NOTADB"])
        if (version := self.query("PRAGMA user_version")[0][0]) > FORMAT_VERSION:
            raise FileError(self.path, f"made by a newer Voice Workbench (format {version}); please upgrade")

    @property
    def is_writable(self) -> bool:
        return os.access(self.path, os.W_OK) and os.access(self.path.parent, os.W_OK)

    def has_table(self, name: str) -> bool:
        """Says whether the file has a table. A project of format 1 lacks those that later formats added."""
        return bool(self.query("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", [name]))

    def query(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self._lock, self._translated():
            return self._connection.execute(sql, parameters).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Yields the connection. The block's changes are all on disk when it ends, or none are if it fails."""
        with self._lock, self._translated("; nothing was changed"):
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield self._connection
                self._connection.execute("COMMIT")
            except BaseException:
                with suppress(sqlite3.Error):
                    self._connection.rollback()
                raise

    def copy_to(self, path: Path, progress: Progress) -> None:
        """Writes a consistent copy of the database to a new file, even while another program is changing it."""

        def report(status: int, remaining: int, total: int) -> None:
            progress("Backing up", total - remaining, max(total, 1))

        try:
            with closing(sqlite3.connect(path)) as copy, self._lock:
                copy.execute("PRAGMA fullfsync = 1")
                self._connection.backup(copy, pages=4096, progress=report)
        except sqlite3.DatabaseError as error:
            raise FileError(path, f"the backup failed: {error}") from error

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    @contextmanager
    def _translated(self, outcome: str = "") -> Iterator[None]:
        """Turns SQLite's errors into a `FileError` in plain words, except those that mean a bug in the program."""
        try:
            yield
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            family = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
            raise FileError(self.path, _CAUSES.get(family, str(error)) + outcome) from error
