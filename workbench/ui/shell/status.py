"""What the window says about itself: work in progress, and lasting notices."""

import time
from collections.abc import Callable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from workbench.ui.jobs import Job, Jobs
from workbench.ui.widgets import STRETCH, OneLine, button, label, row

_PATIENCE_S = 0.1


class JobProgress(QWidget):
    """The oldest job that has run long enough to be noticed, with Cancel."""

    cancelled = Signal(str)

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.stage, self.bar, self.cancel = label(), QProgressBar(textVisible=False), button("Cancel", self._cancel)
        self._timer = QTimer(self, interval=50)
        self._timer.timeout.connect(self._refresh)
        jobs.changed.connect(self._watch)
        self.hide()

    def _watch(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _job(self) -> Job | None:
        slow = (job for job in self._jobs.running.values() if time.monotonic() - job.started > _PATIENCE_S)
        return next(slow, None)

    def _cancel(self) -> None:
        if job := self._job():
            self._jobs.cancel(job.lane)
            self.cancelled.emit(f"Cancelled: {job.title}")

    def _refresh(self) -> None:
        job = self._job()
        self.setVisible(job is not None)
        if not self._jobs.running:
            self._timer.stop()
        if job:
            stage, done, total = job.state
            self.stage.setText("Cancelling…" if job.cancelled else f"{stage or job.title}…")
            self.bar.setRange(0, total if total > 1 else 0)
            self.bar.setValue(done)


def status_progress(jobs: Jobs) -> JobProgress:
    progress = JobProgress(jobs)
    progress.bar.setFixedSize(150, 12)
    progress.cancel.setFlat(True)
    progress.cancel.setFixedHeight(progress.fontMetrics().height() + 3)
    progress.setLayout(row(STRETCH, progress.stage, progress.bar, progress.cancel))
    return progress


class Banner(QFrame):
    """A line above the panels, for as long as something is amiss or until it is dismissed."""

    def __init__(self, *offers: tuple[str, Callable[[], object]]) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.text = OneLine()
        self.buttons = [button(text, run) for text, run in (*offers, ("Dismiss", self.hide))]
        layout = row(self.text, *self.buttons, grow=0)
        layout.setContentsMargins(8, 1, 4, 1)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str) -> None:
        self.text.setText(text)
        self.setVisible(bool(text))
