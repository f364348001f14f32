"""Actions as data. One declaration gives the menu entry, the shortcut and the line on the shortcut sheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from workbench.ui.menu_outline import MENUS, place_in
from workbench.ui.widgets import menu_text


@dataclass(frozen=True)
class Action:
    menu: str
    """Such as "View", or "View/Theme" for a submenu."""
    text: str
    run: Callable[[], object]
    keys: str = ""
    """Shortcuts between spaces."""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], bool] | None = None
    live_text: Callable[[], str] | None = None
    within: Sequence[QWidget] = ()
    """The panels in which the keys work; everywhere if none."""
    starts_group: bool = False
    """Whether a separator comes before it. The menus in `menu_outline.GROUPS` have no need of this."""

    @property
    def place(self) -> tuple[int, int, int]:
        """Its menu, its group and its place in the group. The entries of a submenu share that submenu's place."""
        top, *below = self.menu.split("/")
        return list(MENUS).index(top), *place_in(top, below[0] if below else self.text)

    @property
    def shortcuts(self) -> list[QKeySequence]:
        return [QKeySequence(key) for key in self.keys.split()]

    @property
    def key_names(self) -> list[str]:
        """The shortcuts as this system writes them."""
        native = QKeySequence.SequenceFormat.NativeText
        return list(dict.fromkeys(key.toString(native).replace("Return", "Enter") for key in self.shortcuts))

    def trigger(self) -> None:
        if self.enabled is None or self.enabled():
            self.run()


def switch(
    menu: str, text: str, owner: object, name: str, keys: str = "", then: Callable[[], object] | None = None
) -> Action:
    """Turns an attribute on and off."""

    def flip() -> None:
        setattr(owner, name, not getattr(owner, name))
        if then:
            then()

    return Action(menu, text, flip, keys, checked=lambda: bool(getattr(owner, name)))


def choices(menu: str, values: Mapping[str, object], owner: object, name: str, keys: str = "") -> list[Action]:
    """One action for each value of an attribute."""

    def choice(text: str, value: object, key: str) -> Action:
        return Action(
            menu, text, lambda: setattr(owner, name, value), key, checked=lambda: getattr(owner, name) == value
        )

    return [
        choice(text, value, key)
        for (text, value), key in zip(values.items(), keys.split() or [""] * len(values), strict=True)
    ]


class Menus(QObject):
    """An action's state is read when its menu opens, so nothing has to keep it up to date.

    A key that works only within some panels is bound to those panels, and its menu entry merely names it. macOS's
    menu bar takes an entry's shortcut wherever the focus is, so it would send a key that two panels share to the
    wrong one.
    """

    def __init__(self, bar: QMenuBar, actions: Sequence[Action]) -> None:
        super().__init__(bar)
        self.actions = sorted(actions, key=lambda action: action.place)
        self._bar = bar
        self._menus: dict[str, QMenu] = {}
        self._entries: list[tuple[Action, QAction]] = []
        self._panel_keys: list[QShortcut] = []
        last_group = 0
        for action in self.actions:
            top, group = self._menu(action.menu.split("/")[0]), action.place[1]
            if (action.starts_group or group != last_group) and not top.isEmpty():
                top.addSeparator()
            last_group = group
            menu = self._menu(action.menu)
            entry = QAction(self._caption(action, action.text), menu, checkable=action.checked is not None)
            entry.triggered.connect(partial(self._trigger, action))
            menu.addAction(entry)
            for panel in action.within if action.keys else ():
                shortcut = QShortcut(panel)
                shortcut.setKeys(action.shortcuts)
                shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
                shortcut.activated.connect(partial(self._trigger, action))
                self._panel_keys.append(shortcut)
            self._entries.append((action, entry))
        self.set_active(True)

    def pop_up(self, position: QPoint, *titles: str) -> None:
        """A context menu with the entries of the first of some menus, and the others as submenus."""
        menu = QMenu(self._bar)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._refresh(titles[0])
        menu.addActions(self._menus[titles[0]].actions())
        menu.addSeparator()
        for title in titles[1:]:
            menu.addMenu(self._menus[title])
        menu.aboutToHide.connect(self._enable_all)
        menu.popup(position)

    def set_active(self, is_active: bool) -> None:
        """While it is not, no shortcut does anything."""
        for action, entry in self._entries:
            entry.setShortcuts(action.shortcuts if is_active and not action.within else [])
        for shortcut in self._panel_keys:
            shortcut.setEnabled(is_active)

    def remove(self) -> None:
        self._bar.clear()
        self.set_active(False)
        for part in (*self._menus.values(), *self._panel_keys):
            part.deleteLater()
        self.deleteLater()

    def _menu(self, path: str) -> QMenu:
        if path not in self._menus:
            above, _, title = path.rpartition("/")
            parent = self._menu(above) if above else self._bar
            menu = self._menus[path] = QMenu(title if above else MENUS[title], parent)
            parent.addMenu(menu)
            menu.aboutToShow.connect(partial(self._refresh, path))
            menu.aboutToHide.connect(self._enable_all)
        return self._menus[path]

    def _caption(self, action: Action, text: str) -> str:
        if not (action.within and action.keys):
            return menu_text(text)
        # Only Qt's own menus put what follows a tab in the column of shortcuts.
        key = action.key_names[0]
        return menu_text(f"{text}  ({key})" if self._bar.isNativeMenuBar() else f"{text}\t{key}")

    def _trigger(self, action: Action, checked: bool = False) -> None:
        action.trigger()

    def _refresh(self, path: str) -> None:
        for action, entry in self._entries:
            if action.menu == path:
                entry.setEnabled(action.enabled is None or bool(action.enabled()))
                entry.setChecked(bool(action.checked and action.checked()))
                entry.setText(self._caption(action, action.live_text() if action.live_text else action.text))

    def _enable_all(self) -> None:
        for _, entry in self._entries:
            entry.setEnabled(True)
