"""Keeps the workbench out of a listener's sight for as long as a blind test lasts."""

import sys
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid


class Curtain(QObject):
    """While it is drawn, a window's other windows are hidden, and whatever is given to `when_no_test` waits."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self.is_drawn = False
        self._held: list[tuple[QObject, Callable[[], object]]] = []

    def draw(self) -> None:
        self.is_drawn = True
        for other in self._window.findChildren(QWidget):
            if other.isWindow() and other.isVisible():
                other.hide()
                if other.windowType() not in (Qt.WindowType.Popup, Qt.WindowType.ToolTip):
                    self.hold(other, other.show)

    def hold(self, source: QObject, run: Callable[[], object]) -> None:
        self._held.append((source, run))

    def lift(self) -> None:
        """Runs all that was held, in the order in which it came. One failure does not lose the rest."""
        held, self._held, self.is_drawn = self._held, [], False
        for source, run in held:
            try:
                if isValid(source):
                    run()
            except Exception as error:
                sys.excepthook(type(error), error, error.__traceback__)


def when_no_test(source: QObject, run: Callable[[], object]) -> None:
    """Calls `run` now, or after the listening test if one is being taken in the window that `source` belongs to."""
    window = source
    while parent := window.parent():
        window = parent
    curtain = window.findChild(Curtain, options=Qt.FindChildOption.FindDirectChildrenOnly)
    if curtain and curtain.is_drawn:
        curtain.hold(source, run)
    else:
        run()
