"""What happens to an exception that nothing caught: it is shown, and the window stays up."""

import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMainWindow

from workbench import __version__
from workbench.errors import WorkbenchError
from workbench.project.edit.label_edits import EditRefused
from workbench.ui.curtain import when_no_test
from workbench.ui.dialogs import sentence, show_error

_LARGEST_LOG = 2**20


class FailureReporter(QObject):
    """Call it as `sys.excepthook`, from any thread."""

    _failed = Signal(object)

    def __init__(self, window: QMainWindow, log: Path) -> None:
        super().__init__(window)
        self._window, self._log = window, log
        self._on_show: set[str] = set()
        self._failed.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self._failed.emit(error)

    def _report(self, error: BaseException) -> None:
        if isinstance(error, KeyboardInterrupt):
            self._window.close()
            return
        if isinstance(error, EditRefused):
            when_no_test(self, lambda: self._window.statusBar().showMessage(sentence(str(error)), 10_000))
            return
        message, details = str(error), ""
        if not isinstance(error, WorkbenchError):
            details = "".join(traceback.format_exception(error))
            message = f"Something went wrong inside Voice Workbench: {type(error).__name__}: {str(error)[:300]}\n\n"
            message += f"Every edit you made is saved. The details are in {self._log}"
        # A fault in painting would otherwise open a box on every frame.
        if message not in self._on_show:
            if details:
                self._write(details)
            self._on_show.add(message)
            show_error(self._window, message, details).finished.connect(lambda: self._on_show.discard(message))

    def _write(self, details: str) -> None:
        with suppress(OSError):
            self._log.parent.mkdir(parents=True, exist_ok=True)
            is_full = self._log.exists() and self._log.stat().st_size > _LARGEST_LOG
            with self._log.open("w" if is_full else "a", encoding="utf-8") as file:
                file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} Voice Workbench {__version__}\n{details}\n")
