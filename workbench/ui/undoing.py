"""One order of undo for the project's stored steps, and for changes that last only while it is open."""

from collections.abc import Callable
from dataclasses import dataclass

from workbench.project.store.history import History, Step


@dataclass(frozen=True)
class Change:
    """One that the project does not store, such as a slider's move."""

    name: str
    undo: Callable[[], object]
    redo: Callable[[], object]


class UndoOrder:
    """In its two stacks None stands for a stored step. Below them lie the steps from before the project was opened."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._done: list[Change | None] = []
        self._undone: list[Change | None] = []
        self._is_travelling = False
        history.listeners.append(self._note_step)

    def add(self, change: Change | None) -> None:
        self._done.append(change)
        self._undone.clear()

    def undo_name(self) -> str | None:
        return self._done[-1].name if self._done and self._done[-1] else self._history.undo_name()

    def redo_name(self) -> str | None:
        return self._undone[-1].name if self._undone and self._undone[-1] else self._history.redo_name()

    def travel(self, is_undo: bool) -> Change | Step | None:
        """Gives what was undone or redone."""
        source, target = (self._done, self._undone) if is_undo else (self._undone, self._done)
        change = source[-1] if source else None
        self._is_travelling = True
        try:
            if change:
                (change.undo if is_undo else change.redo)()
            moved = change or (self._history.undo if is_undo else self._history.redo)()
        finally:
            self._is_travelling = False
        if moved:
            del source[-1:]
            target.append(change)
        return moved

    def _note_step(self, step: Step) -> None:
        if not self._is_travelling:
            self.add(None)
