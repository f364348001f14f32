"""Which panel has the keys. Only the user may change that, and the panel's title shows it.

Left to itself, Qt passes the focus on to the next widget when the focused one is hidden or disabled, and lets it
rest in a panel that is behind another's tab. As the same letter listens in one panel and edits in another, either
could turn a harmless key into an edit.
"""

from collections.abc import Sequence

from PySide6.QtCore import QChildEvent, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QDockWidget, QMainWindow, QTabBar, QWidget

_ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)


def dock_of(widget: QWidget | None) -> QDockWidget | None:
    """Returns the dock that holds a widget. A dialog belongs to none, whichever panel opened it."""
    while widget is not None and not isinstance(widget, QDockWidget):
        widget = None if widget.isWindow() else widget.parentWidget()
    return widget


class FocusKeeper(QObject):
    """Sets each dock's property `keys` to "own", "shared" or "", by which the theme draws its title."""

    reached = Signal(str)
    """With the title of a dock whose keys have begun to work."""

    def __init__(self, area: QMainWindow) -> None:
        super().__init__(area)
        self._area = area
        self._docks: dict[str, QDockWidget] = {}
        self._shared: dict[QWidget, QDockWidget] = {}
        # A window that is activated with no focus gives it to its first widget, which must not be a panel.
        area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        area.installEventFilter(self)
        area.tabifiedDockWidgetActivated.connect(self._leave_covered)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    @property
    def holder(self) -> QDockWidget | None:
        """The dock that has the keys, or that gets them back when the window is active again."""
        return dock_of(QApplication.focusWidget()) or dock_of(self._area.focusWidget())

    def watch(self, dock: QDockWidget) -> None:
        self._docks[dock.windowTitle()] = dock
        dock.installEventFilter(self)

    def share(self, widgets: Sequence[QWidget], dock: QDockWidget) -> None:
        """Declares that the dock's keys also work while one of the widgets has the focus."""
        self._shared.update(dict.fromkeys(widgets, dock))

    def give(self, dock: QDockWidget) -> None:
        """Gives the keys to the widget that last had them in a dock."""
        if (panel := dock.widget()) and dock is not dock_of(QApplication.focusWidget()):
            last = panel.focusWidget()
            (last if last and last.isVisible() and last.isEnabled() else panel).setFocus()

    def release(self) -> None:
        """Leaves every panel without the keys."""
        self._area.setFocus()

    def would_cover_holder(self, dock: QDockWidget) -> bool:
        holder = self.holder
        return holder is not None and holder is not dock and holder in self._area.tabifiedDockWidgets(dock)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, QAbstractButton):
            # On a button that is not one of a group, Qt takes an arrow for Tab, which can lead into another panel.
            is_arrow = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ARROWS
            return is_arrow and not watched.autoExclusive() and watched.group() is None
        if event.type() == QEvent.Type.MouseButtonPress and isinstance(watched, QDockWidget):
            self.give(watched)
        elif isinstance(event, QChildEvent) and event.polished() and isinstance(tabs := event.child(), QTabBar):
            # Qt makes tab bars as it needs them, and its own signal does not tell a click from a call.
            tabs.tabBarClicked.connect(self._take_tab_click, Qt.ConnectionType.UniqueConnection)
        return False

    def _take_tab_click(self, index: int) -> None:
        tabs = self.sender()
        if isinstance(tabs, QTabBar) and (dock := self._docks.get(tabs.tabText(index))):
            self.give(dock)

    def _leave_covered(self, raised: QDockWidget) -> None:
        if self.would_cover_holder(raised):
            self.release()

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        left, entered = dock_of(old), dock_of(new)
        if entered is not None and entered in self._docks.values():
            if old is not None and left is not entered and not (old.isVisible() and old.isEnabled()):
                (left if left and left.isVisible() else self._area).setFocus()
                return
            if not entered.isFloating() and entered.visibleRegion().isEmpty():
                entered.raise_()
            if isinstance(new, QAbstractButton):
                new.installEventFilter(self)
        if entered is None:
            # The mark stays while a dialog or another program has the focus, as the keys will come back.
            new = self._area.window().focusWidget()
        self._mark(dock_of(new), self._shared.get(new) if new else None)

    def _mark(self, own: QDockWidget | None, shared: QDockWidget | None) -> None:
        for dock in self._docks.values():
            keys = "own" if dock is own else "shared" if dock is shared else ""
            if keys != (dock.property("keys") or ""):
                dock.setProperty("keys", keys)
                dock.style().unpolish(dock)
                dock.style().polish(dock)
                dock.update()
                if keys:
                    self.reached.emit(dock.windowTitle())
