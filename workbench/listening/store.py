"""Listening tests in the project's file. They are records, not edits, so undo does not reach them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict
from sqlite3 import Connection

import numpy as np

from workbench.arrays import Floats
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.wav_file import to_pcm16
from workbench.listening.model import (
    Answer,
    Design,
    Kind,
    Listener,
    ListeningTest,
    Question,
    ReplyKind,
    Source,
    Stimulus,
    System,
    Trial,
)
from workbench.project.project import Project
from workbench.project.store.database import migrate

_LATER_FIELDS = ("questions", "completion_code", "spoken")
"""The fields of a design that a reader of format 1 would stumble over. They are stored only where they are used."""


class ListeningStore:
    def __init__(self, project: Project) -> None:
        self._project, self._query = project, project.database.query

    @property
    def credit(self) -> str:
        """The line that says whose recordings the corpus holds. It is empty if the project has none."""
        return str(self._project.catalogue.setting("credit") or "")

    def tests(self) -> list[ListeningTest]:
        """Oldest first."""
        return [_test(*row) for row in self._query("SELECT key, contents FROM test ORDER BY rowid")]

    def named(self, name: str) -> ListeningTest:
        tests = {test.design.name: test for test in self.tests()}
        if name not in tests:
            raise WorkbenchError(f"there is no listening test {name!r}; the project has: {', '.join(tests) or 'none'}")
        return tests[name]

    def check_new(self, name: str) -> None:
        """Refuse if no test of this name could be added."""
        self.check_writable()
        if any(other.design.name == name for other in self.tests()):
            raise WorkbenchError(f"there is already a listening test named {name!r}")

    def check_writable(self) -> None:
        if self._project.refusal:
            raise WorkbenchError(self._project.refusal)

    def add(self, test: ListeningTest, audio: Mapping[tuple[str, int], Floats]) -> None:
        """`audio` is by system and sentence."""
        self.check_new(test.design.name)
        with self._writing() as sql:
            if any(getattr(test.design, name) for name in _LATER_FIELDS):
                migrate(sql)
            sql.execute("INSERT INTO test VALUES (?, ?)", (test.key, _test_contents(test)))
            for (system, sentence), samples in audio.items():
                data = to_pcm16(samples).tobytes()
                sql.execute("INSERT INTO stimulus VALUES (?, ?, ?, ?)", (test.key, system, sentence, data))

    def delete(self, test: ListeningTest) -> int:
        """Removes the test with its stimuli, listeners and answers. Returns by how many bytes the project shrank."""
        database = self._project.database
        with self._writing() as sql:
            size = database.path.stat().st_size
            sql.execute("DELETE FROM test WHERE key = ?", [test.key])
        # Shrinking needs room for a copy of the file. Without it, the freed pages are still used again later.
        with suppress(FileError):
            database.query("VACUUM")
        return max(size - database.path.stat().st_size, 0)

    def audio(self, test: ListeningTest, system: str, sentence: int) -> Floats:
        where = "test = ? AND system = ? AND sentence = ?"
        ((data,),) = self._query(f"SELECT audio FROM stimulus WHERE {where}", (test.key, system, sentence))
        return np.asarray(np.frombuffer(data, "<i2") * np.float32(1 / 32768))

    def listeners(self, test: ListeningTest) -> list[Listener]:
        rows = self._query(
            "SELECT name, sequence, token, included FROM listener WHERE test = ? ORDER BY rowid", [test.key]
        )
        select = "SELECT listener, contents FROM reply WHERE test = ?"
        replied = self._query(select, [test.key]) if test.design.questions else []
        replies = {name: tuple(json.loads(contents)) for name, contents in replied}
        return [
            Listener(name, order, token, None if included is None else bool(included), replies.get(name, ()))
            for name, order, token, included in rows
        ]

    def record(self, test: ListeningTest, listener: Listener, answers: Sequence[Answer] = ()) -> int:
        """Stores what is new of the listener, their replies and the answers. Returns how many answers were new."""
        with self._writing() as sql:
            row = (test.key, listener.name, listener.order, listener.token)
            sql.execute("INSERT OR IGNORE INTO listener VALUES (?, ?, ?, ?, NULL)", row)
            owner = sql.execute("SELECT sequence, token FROM listener WHERE test = ? AND name = ?", row[:2]).fetchone()
            if owner != row[2:]:
                raise WorkbenchError("another listener has just taken this name; please begin again under another")
            if listener.replies:
                replies = json.dumps(listener.replies)
                sql.execute("INSERT OR IGNORE INTO reply VALUES (?, ?, ?)", (test.key, listener.name, replies))
            rows = [(test.key, listener.name, answer.number, _answer_contents(answer)) for answer in answers]
            return max(sql.executemany("INSERT OR IGNORE INTO answer VALUES (?, ?, ?, ?)", rows).rowcount, 0)

    def set_included(self, test: ListeningTest, name: str, included: bool | None) -> None:
        with self._writing() as sql:
            sql.execute("UPDATE listener SET included = ? WHERE test = ? AND name = ?", (included, test.key, name))

    def answers(self, test: ListeningTest, listener: str | None = None) -> list[Answer]:
        """Of one listener or of all, practice too."""
        where = "test = ? AND listener = coalesce(?, listener)"
        select = f"SELECT listener, number, contents FROM answer WHERE {where} ORDER BY listener, number"
        return [_answer(*row) for row in self._query(select, (test.key, listener))]

    def answer_counts(self, test: ListeningTest) -> dict[str, int]:
        """By listener, practice too."""
        return dict(self._query("SELECT listener, count(*) FROM answer WHERE test = ? GROUP BY listener", [test.key]))

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        self.check_writable()
        with self._project.database.transaction() as sql:
            yield sql


def _test_contents(test: ListeningTest) -> str:
    stored = asdict(test)
    del stored["key"]
    stored["design"] = {name: value for name, value in stored["design"].items() if value or name not in _LATER_FIELDS}
    return json.dumps(stored)


def _answer_contents(answer: Answer) -> str:
    return json.dumps({name: value for name, value in asdict(answer).items() if name not in ("listener", "number")})


def _test(key: str, contents: str) -> ListeningTest:
    stored = json.loads(contents)
    design = stored["design"]
    design |= {
        "kind": Kind(design["kind"]),
        "systems": tuple(System(each["name"], Source(each["source"]), each["detail"]) for each in design["systems"]),
        "sentences": tuple(design["sentences"]),
        "spoken": tuple(design.get("spoken", ())),
        "scales": tuple(design["scales"]),
        "questions": tuple(
            Question(each["text"], ReplyKind(each["kind"]), tuple(each["choices"]))
            for each in design.get("questions", ())
        ),
    }
    return ListeningTest(key, Design(**design), tuple(Stimulus(**each) for each in stored["stimuli"]), stored["rate"])


def _answer(listener: str, number: int, contents: str) -> Answer:
    stored = json.loads(contents)
    trial = Trial(**stored["trial"] | {"systems": tuple(stored["trial"]["systems"])})
    return Answer(listener, number, trial, tuple(stored["values"]), stored["typed"], stored["seconds"])
