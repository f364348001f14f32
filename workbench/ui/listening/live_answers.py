"""Notices answers that remote listeners add to the project, whether this window serves the test or a command does."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.errors import WorkbenchError
from workbench.ui.session import Session

_INTERVAL_MS = 1000
_TALLY = "SELECT (SELECT count(*) FROM listener), (SELECT count(*) FROM answer)"


class LiveAnswers(QObject):
    """Looks once a second, but only while `is_wanted` says that somebody could see the outcome."""

    arrived = Signal()

    def __init__(self, session: Session, is_wanted: Callable[[], bool]) -> None:
        super().__init__(session)
        self._query, self._is_wanted = session.project.database.query, is_wanted
        self._tally = self._query(_TALLY)
        timer = QTimer(self, interval=_INTERVAL_MS)
        timer.timeout.connect(self._look)
        session.closing.connect(timer.stop)
        timer.start()

    def take_as_seen(self) -> None:
        """Notes that the answers that are stored now have been read for another reason."""
        with suppress(WorkbenchError):  # The file is busy or out of reach. The next look tries again.
            self._tally = self._query(_TALLY)

    def _look(self) -> None:
        if self._is_wanted():
            before = self._tally
            self.take_as_seen()
            if self._tally != before:
                self.arrived.emit()
