"""Runs plain functions off the GUI thread, with progress and Cancel."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from threading import Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from workbench.errors import Cancelled
from workbench.progress import Progress
from workbench.ui.curtain import when_no_test

Result = TypeVar("Result")
_DRAWING_S = 0.08
"""A job that comes after another leaves the interpreter to the window this long, to show the other's result."""


@dataclass(eq=False)
class Job:
    title: str
    lane: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[BaseException], object] | None
    after: str = ""
    started: float = field(default_factory=time.monotonic)
    state: tuple[str, int, int] = ("", 0, 0)
    cancelled: bool = False
    thread: Thread | None = None

    def report(self, stage: str, done: int, total: int) -> None:
        if self.cancelled:
            raise Cancelled
        self.state = stage, done, total

    def conclude(self, result: object, error: BaseException | None) -> None:
        if error is None:
            self.done(result)
        elif self.failed:
            self.failed(error)
        elif not isinstance(error, Cancelled):
            raise error


class Jobs(QObject):
    """Each lane runs one job at a time. Of those that wait for it, only the newest is kept."""

    changed = Signal()
    _finished = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running: dict[str, Job] = {}
        self._waiting: dict[str, Job] = {}
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        title: str,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object],
        failed: Callable[[BaseException], object] | None = None,
        lane: str = "",
        after: str = "",
    ) -> None:
        """`done` and `failed` run on the GUI thread. Without `failed`, an error goes to the exception hook.

        While a listener is taking a test, they wait until it is over.

        The job does not begin while the lane `after` is busy, as they would take turns at the interpreter.
        """
        job = Job(title, lane or title, work, done, failed, after)
        self._waiting[job.lane] = job
        self._advance(job.lane)

    def is_busy(self, lane: str) -> bool:
        return lane in self.running

    def cancel(self, lane: str) -> None:
        self._waiting.pop(lane, None)
        if lane in self.running:
            self.running[lane].cancelled = True

    def abandon_all(self) -> None:
        """Cancel everything and wait for it. No callback runs after this."""
        abandoned, self.running, self._waiting = list(self.running.values()), {}, {}
        for job in abandoned:
            job.cancelled = True
        for job in abandoned:
            if job.thread:
                job.thread.join()
        self.changed.emit()

    def _advance(self, lane: str) -> None:
        if lane in self._waiting and not self.running.keys() & {lane, self._waiting[lane].after}:
            job = self.running[lane] = self._waiting.pop(lane)
            job.thread = Thread(target=self._run, args=(job,), name=f"job: {job.title}", daemon=True)
            job.thread.start()
        self.changed.emit()

    def _run(self, job: Job) -> None:
        if job.after:
            time.sleep(_DRAWING_S)
        try:
            self._finished.emit(job, job.work(job.report), None)
        except Exception as error:
            self._finished.emit(job, None, error)

    def _deliver(self, job: Job, result: object, error: BaseException | None) -> None:
        if self.running.get(job.lane) is not job:
            return
        del self.running[job.lane]
        self._advance(job.lane)
        try:
            when_no_test(self, partial(job.conclude, result, error))
        finally:
            for lane in list(self._waiting):
                self._advance(lane)
