"""Dockable panels in named workspaces, each of which remembers its arrangement."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QToolBar, QWidget

from workbench.ui.accessible_names import name_controls
from workbench.ui.actions import Action
from workbench.ui.shell.focus import FocusKeeper
from workbench.ui.theme import icon
from workbench.ui.widgets import LazyPanel, tooltip

_NAMES = ("Label", "Tune", "Listen", "Record")
"""The workspaces in the order of the rail and of their keys, which is not the order in which they are loaded."""


@dataclass(frozen=True)
class Workspace:
    name: str
    purpose: str
    arrange: Callable[[], None]
    focus: QWidget
    layout_version: int = 1
    """Raising this gives every user the new arrangement once, in place of the one that they saved."""
    load: Callable[[], None] | None = None
    """Is called before each switch to the workspace, and may add panels that are needed only there."""


class Docks(QMainWindow):
    menu_requested = Signal(object, tuple)
    """With a place on the screen, and the menus to offer there."""
    switched = Signal()

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._workspaces: dict[str, tuple[Workspace, QAction]] = {}
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockOptions(QMainWindow.DockOption.AllowNestedDocks | QMainWindow.DockOption.AllowTabbedDocks)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.docks: dict[str, QDockWidget] = {}
        self.workspace = ""
        self.setAccessibleName("Workspace")
        self._settings = settings
        self.rail = QToolBar(movable=False, iconSize=QSize(24, 24))
        self.rail.setObjectName("rail")
        self.rail.setAccessibleName("Workspaces")
        self.rail.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self.rail)
        self._choices = QActionGroup(self)
        self.keys = FocusKeeper(self)

    def add_panel(self, title: str, panel: QWidget) -> None:
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(panel)
        name_controls(panel, title)
        self.keys.watch(dock)
        if isinstance(panel, LazyPanel):
            dock.visibilityChanged.connect(panel.set_on_show)
        # A panel that comes late goes where the arrangement on show had it.
        if not self.restoreDockWidget(dock):
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
            dock.hide()

    def add_workspace(self, workspace: Workspace) -> None:
        entry = QAction(icon(workspace.name.lower()), workspace.name, self._choices, checkable=True)
        entry.setToolTip(tooltip(f"{workspace.purpose} ({_key(workspace.name)})"))
        entry.triggered.connect(lambda: self.switch(workspace.name))
        self._workspaces[workspace.name] = workspace, entry
        for name in self._names():
            self.rail.addAction(self._workspaces[name][1])

    def allow_only(self, only: str) -> None:
        """Greys out the other workspaces. With no name, all are allowed again."""
        for name, (_, entry) in self._workspaces.items():
            entry.setEnabled(only in ("", name))

    def switch(self, name: str) -> None:
        if name == self.workspace:
            return
        workspace, entry = self._workspaces[name]
        self.remember()
        if workspace.load:
            workspace.load()
        self.keys.release()
        self.workspace = name
        entry.setChecked(True)
        # Qt shows the new panels before it hides the old, and would widen the window to hold them all.
        for dock in self.docks.values():
            dock.hide()
        state = self._settings.value(f"workspace/{name}")
        if not (isinstance(state, QByteArray) and self.restoreState(state, workspace.layout_version)):
            self.reset()
        self._focus_on(workspace.focus)
        self.switched.emit()

    def remember(self) -> None:
        if self.workspace:
            version = self._workspaces[self.workspace][0].layout_version
            self._settings.setValue(f"workspace/{self.workspace}", self.saveState(version))

    def reset(self) -> None:
        focused = self.focusWidget()
        self.keys.release()
        for dock in self.docks.values():
            if dock.isFloating():
                dock.setFloating(False)
            self.removeDockWidget(dock)
        self._workspaces[self.workspace][0].arrange()
        for dock in self.docks.values():
            if self.dockWidgetArea(dock) == Qt.DockWidgetArea.NoDockWidgetArea:
                self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, dock)
                dock.hide()
        self._focus_on(focused)

    def arrange(self, *columns: tuple[float, list[tuple[float, list[str]]]]) -> None:
        """Each column is its share of the width and its rows; each row its share of the height and its tabs."""
        heads = [self.docks[rows[0][1][0]] for _, rows in columns]
        for head in heads:
            self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, head, Qt.Orientation.Horizontal)
        for _, rows in columns:
            firsts = [self.docks[tabs[0]] for _, tabs in rows]
            for above, below in pairwise(firsts):
                self.splitDockWidget(above, below, Qt.Orientation.Vertical)
            for first, (_, tabs) in zip(firsts, rows, strict=True):
                for title in tabs:
                    if title != tabs[0]:
                        self.tabifyDockWidget(first, self.docks[title])
                    self.docks[title].show()
                first.raise_()
            self.resizeDocks(firsts, [int(share * self.height()) for share, _ in rows], Qt.Orientation.Vertical)
        self.resizeDocks(heads, [int(share * self.width()) for share, _ in columns], Qt.Orientation.Horizontal)

    def is_on_show(self, title: str) -> bool:
        return not self.docks[title].visibleRegion().isEmpty()

    def reveal(self, title: str) -> None:
        """Brings a panel to the front without moving the focus. It never covers the panel that has the keys."""
        dock, holder = self.docks[title], self.keys.holder
        dock.show()
        (holder if holder and self.keys.would_cover_holder(dock) else dock).raise_()

    def go_to(self, title: str) -> None:
        """Brings a panel to the front and gives it the keys. This is only for a user who asked to go there."""
        dock = self.docks[title]
        dock.show()
        dock.raise_()
        if dock.isFloating():
            dock.activateWindow()
        self.keys.give(dock)

    def declared_actions(self) -> list[Action]:
        actions = [
            Action("View", name, partial(self.switch, name), _key(name), checked=partial(self._is_in, name))
            for name in self._names()
        ]
        closable = QDockWidget.DockWidgetFeature.DockWidgetClosable
        panels = [
            Action("View/Panels", title, partial(self._toggle, title), checked=partial(self._is_open, title))
            for title in sorted(self.docks)
            if self.docks[title].features() & closable
        ]
        return [*actions, Action("View", "Reset this workspace", self.reset, starts_group=True), *panels]

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            for name, (_, entry) in self._workspaces.items():
                entry.setIcon(icon(name.lower()))
        super().changeEvent(event)

    def _names(self) -> list[str]:
        return [name for name in _NAMES if name in self._workspaces]

    def _focus_on(self, widget: QWidget | None) -> None:
        """Does nothing if the widget's panel is closed."""
        if widget and widget.isVisibleTo(self):
            widget.setFocus()

    def _is_in(self, name: str) -> bool:
        return self.workspace == name

    def _is_open(self, title: str) -> bool:
        """Perhaps behind another's tab."""
        return not self.docks[title].isHidden()

    def _toggle(self, title: str) -> None:
        self.docks[title].hide() if self.is_on_show(title) else self.go_to(title)


def _key(workspace: str) -> str:
    return f"Ctrl+{_NAMES.index(workspace) + 1}"
