"""What all panels of one open project share."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from workbench.errors import WorkbenchError
from workbench.progress import Progress
from workbench.project.project import Project
from workbench.project.store.history import Step
from workbench.ui.jobs import Jobs
from workbench.ui.playback import Playback
from workbench.ui.undoing import Change, UndoOrder


class Session(QObject):
    edited = Signal(object)
    """With the `Step` that was made, undone or redone."""
    travelled = Signal(object)
    """After `edited`, for an undo or a redo."""
    told = Signal(str)
    """A line for the status bar."""
    closing = Signal()
    """Just before the project is closed."""

    def __init__(self, project: Project, jobs: Jobs, playback: Playback, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project
        self.jobs = jobs
        self.playback = playback
        self.undo_order = UndoOrder(project.history)
        project.history.listeners.append(self.edited.emit)

    def tell(self, message: str) -> None:
        self.told.emit(message)

    def run(self, title: str, work: Callable[[Progress], object], outcome: str) -> None:
        """Do something slow, and say when it is done."""
        self.jobs.start(title, work, lambda _: self.tell(outcome))

    def remember(self, **values: object) -> None:
        """Keep where the user is. That is a convenience: if the disk is full, the next real edit says so."""
        with suppress(WorkbenchError):
            if not self.project.refusal:
                self.project.catalogue.set_settings(**values)

    def undo(self) -> None:
        self._after_travel("Undid", self.undo_order.travel(is_undo=True))

    def redo(self) -> None:
        self._after_travel("Redid", self.undo_order.travel(is_undo=False))

    def close(self) -> None:
        self.closing.emit()
        self.playback.stop()
        self.jobs.abandon_all()
        self.project.history.listeners.clear()
        self.project.close()

    def _after_travel(self, verb: str, step: Change | Step | None) -> None:
        if step:
            self.tell(f"{verb}: {step.name}")
        if isinstance(step, Step):
            self.travelled.emit(step)
