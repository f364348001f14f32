"""Stores everything that a person made, and changes it only in named steps that can be undone without limit.

Each item is a JSON value with a kind and a key, such as the labels of one utterance.
"""

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeAlias

import numpy as np

from workbench.errors import WorkbenchError
from workbench.project.store.database import Database, migrate
from workbench.project.store.replacements import OverrideNames


class Kind(StrEnum):
    """The kinds of item. The values are stored in projects, so their spelling must not change."""

    LABELS = "labels"
    MARKS = "marks"
    SCRIPT = "script"
    REVIEW = "review"
    LEXICON = "lexicon"
    PRESET = "preset"
    OVERRIDES = "steering"
    SENTENCES = "sentences"
    KEPT = "kept"
    LEARNT = "learnt"
    STRESS = "stress"
    NOTES = "notes"
    TAKE = "take"


_FIRST_UTTERANCE_KINDS = (Kind.LABELS, Kind.MARKS, Kind.SCRIPT, Kind.REVIEW)
UTTERANCE_KINDS = (*_FIRST_UTTERANCE_KINDS, Kind.STRESS)
"""The kinds that correct an utterance, and so change its units. Their key is its name."""
_KINDS_WITH_PINS = (Kind.OVERRIDES, Kind.KEPT)
_KINDS_OF_FORMAT_1 = (*_FIRST_UTTERANCE_KINDS, Kind.LEXICON, Kind.PRESET, Kind.OVERRIDES, Kind.SENTENCES)
Key: TypeAlias = tuple[Kind, str]


@dataclass(frozen=True)
class Earlier:
    """A view of the items as they were before a step. It is valid only until the next step."""

    history: "History"
    replaced: Mapping[Key, str]

    def get(self, kind: Kind, key: str) -> Any:
        text = self.replaced.get((kind, key))
        return self.history.get(kind, key) if text is None else self.history.parsed(kind, text)


@dataclass(frozen=True)
class Step:
    """A change that was just made, undone or redone, as the history's listeners are told of it."""

    name: str
    before: Earlier

    def touched(self, *kinds: Kind) -> list[str]:
        """Returns the keys of the items of these kinds that the step changed."""
        return list(dict.fromkeys(key for kind, key in self.before.replaced if kind in kinds))


class History:
    def __init__(self, database: Database, refusal: Callable[[], str], names: OverrideNames) -> None:
        """`refusal` returns the reason why the project may not be changed now, or an empty string if it may."""
        self._database = database
        self._refusal = refusal
        self._names = names
        self._items: dict[Kind, dict[str, str]] = {kind: {} for kind in Kind}
        for kind, key, value in database.query("SELECT kind, key, value FROM item"):
            self._items[Kind(kind)][key] = value
        self.changes: Counter[Kind] = Counter()
        """How often items of each kind have changed since the project was opened."""
        self.listeners: list[Callable[[Step], None]] = []

    def get(self, kind: Kind, key: str) -> Any:
        """Returns an item's value, or None if there is no such item."""
        return self.parsed(kind, self._text((kind, key)))

    def parsed(self, kind: Kind, text: str) -> Any:
        """Returns the value of an item's stored text."""
        return json.loads((self._names.shown(text) if kind in _KINDS_WITH_PINS else text) or "null")

    def texts(self, kind: Kind) -> dict[str, str]:
        """Returns all items of a kind by their keys, as JSON text that is not yet parsed."""
        texts = dict(self._items[kind])
        return self._names.all_shown(texts) if kind in _KINDS_WITH_PINS else texts

    def has(self, kind: Kind, key: str) -> bool:
        return key in self._items[kind]

    def commit(self, name: str, values: Mapping[Key, Any]) -> bool:
        """Stores `values` as one step, and returns whether anything changed.

        A value of None removes its item. A step that changes nothing is dropped; any other discards what could be
        redone.
        """
        texts = {
            key: "" if value is None else json.dumps(value, separators=(",", ":")) for key, value in values.items()
        }
        texts |= {key: self._names.stored(text) for key, text in texts.items() if key[0] in _KINDS_WITH_PINS}
        texts = {key: text for key, text in texts.items() if text != self._text(key)}
        if not texts:
            return False
        self._check_writable()
        with self._database.transaction() as sql:
            if any(kind not in _KINDS_OF_FORMAT_1 for kind, _ in texts):
                migrate(sql)
            sql.execute("DELETE FROM step WHERE undone = 1")
            step = sql.execute("INSERT INTO step (name) VALUES (?)", (name,)).lastrowid
            for key, text in texts.items():
                sql.execute(
                    "INSERT INTO change VALUES (?, ?, ?, ?, ?, ?)", (step, *key, *_splice(self._text(key), text))
                )
            _store(sql, texts)
        self._announce(name, texts)
        return True

    def undo_name(self) -> str | None:
        return next((name for _, name in self._next(undo=True)), None)

    def redo_name(self) -> str | None:
        return next((name for _, name in self._next(undo=False)), None)

    def undo(self) -> Step | None:
        return self._travel(undo=True)

    def redo(self) -> Step | None:
        return self._travel(undo=False)

    def _next(self, undo: bool) -> list[tuple[int, str]]:
        order = "DESC" if undo else "ASC"
        return self._database.query(
            f"SELECT id, name FROM step WHERE undone = ? ORDER BY id {order} LIMIT 1", [not undo]
        )

    def _travel(self, undo: bool) -> Step | None:
        for step, name in self._next(undo):
            self._check_writable()
            texts = {}
            with self._database.transaction() as sql:
                changes = sql.execute(
                    "SELECT kind, key, position, removed, inserted FROM change WHERE step = ?", [step]
                )
                for kind, key, position, removed, inserted in changes.fetchall():
                    text, (out, into) = (
                        self._text((Kind(kind), key)),
                        (inserted, removed) if undo else (removed, inserted),
                    )
                    texts[Kind(kind), key] = text[:position] + into + text[position + len(out) :]
                sql.execute("UPDATE step SET undone = ? WHERE id = ?", (undo, step))
                _store(sql, texts)
            return self._announce(name, texts)
        return None

    def _check_writable(self) -> None:
        if reason := self._refusal():
            raise WorkbenchError(reason)

    def _text(self, key: Key) -> str:
        return self._items[key[0]].get(key[1], "")

    def _announce(self, name: str, texts: Mapping[Key, str]) -> Step:
        step = Step(name, Earlier(self, {key: self._text(key) for key in texts}))
        for (kind, key), text in texts.items():
            if text:
                self._items[kind][key] = text
            else:
                self._items[kind].pop(key, None)
            self.changes[kind] += 1
        for listener in list(self.listeners):
            listener(step)
        return step


def _store(sql: sqlite3.Connection, texts: Mapping[Key, str]) -> None:
    for key, text in texts.items():
        if text:
            sql.execute("INSERT OR REPLACE INTO item VALUES (?, ?, ?)", (*key, text))
        else:
            sql.execute("DELETE FROM item WHERE kind = ? AND key = ?", key)


def _splice(old: str, new: str) -> tuple[int, str, str]:
    """Returns where two ASCII texts first differ, the part of `old` to remove there, and the part of `new` to insert.

    Only this is stored for undo, so a small edit to a long recording takes little room.
    """
    a, b = np.frombuffer(old.encode(), np.uint8), np.frombuffer(new.encode(), np.uint8)
    shared = min(len(a), len(b))
    head = int(np.argmax(np.append(a[:shared] != b[:shared], True)))
    rest = shared - head
    tail = int(np.argmax(np.append(a[::-1][:rest] != b[::-1][:rest], True)))
    return head, old[head : len(old) - tail], new[head : len(new) - tail]
