"""Every control has a name and can be reached by keyboard, and the menus can be scanned."""

from collections import Counter
from contextlib import suppress
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QMenu, QPushButton, QTabWidget, QWidget

from tests.ui.accessibility import faults
from workbench.errors import WorkbenchError
from workbench.ui.menu_outline import GROUPS, MENUS
from workbench.ui.widgets import column, holder


def walk(top):
    """Returns the faults of a window, on every page of its tabs."""
    found = set(faults(top))
    for tabs in filter(QWidget.isVisible, top.findChildren(QTabWidget)):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            found.update(faults(top))
    return found


def test_the_walk_notices_both_kinds_of_fault(qtbot):
    skipped = QPushButton("Skipped")
    skipped.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
    qtbot.addWidget(page := holder(column(QLineEdit(), skipped, QPushButton("Good"))))
    page.show()
    assert [fault.partition(" “")[0] for fault in faults(page)] == ["no name: QLineEdit", "out of reach: QPushButton"]


def test_every_control_of_every_panel_and_dialog_is_named_and_in_reach(user, small_corpus):
    window, view = user.window, user.view
    user.speak("Hello there.")
    view.tune.lattice_panel.setFocus()
    user.keys(*["Right"] * 5)
    found, titles = set(), set()

    def walk_dialogs():
        user.wait(lambda: not window.jobs.running)
        for dialog in filter(QWidget.isVisible, window.findChildren(QDialog)):
            if not isinstance(dialog, QFileDialog):
                found.update(walk(dialog))
                titles.add(dialog.windowTitle())
            dialog.close()

    for title in list(view.docks):
        view.go_to(title)
        user.settle()
        found.update(walk(window))
    user.keys("Ctrl+1")
    user.click_row(view.label.corpus.table, 0)
    for action in window.menus.actions:
        if action.text.endswith("…") or action.text in ("Manual", "Shortcuts", "Import report"):
            with suppress(WorkbenchError):
                action.trigger()
            walk_dialogs()
    user.keys("Ctrl+4")
    found.update(walk(window))
    view.record.panel.side.room.click()
    walk_dialogs()
    window.close_project()
    found.update(walk(window))
    window.opener.open(small_corpus)
    walk_dialogs()
    assert {"Record a voice", "Export the voice", "New listening test", "Manual"} <= titles
    assert not found, "\n".join(sorted(found))


def test_the_menus_are_short_and_nothing_in_them_clashes(user):
    actions = user.window.menus.actions
    assert max(menu.sizeHint().height() for menu in user.window.menuBar().findChildren(QMenu)) < 600
    assert max(Counter((action.menu, action.text) for action in actions).values()) == 1
    for title, groups in GROUPS.items():
        paths = [[*action.menu.split("/"), action.text] for action in actions]
        assert {path[1] for path in paths if path[0] == title} == {text for group in groups for text in group}
    letters = {QKeySequence.mnemonic(caption).toString() for caption in MENUS.values()} - {""}
    keyed = [(action, {key.toString() for key in action.shortcuts}) for action in actions if action.keys]
    for (one, keys), (other, other_keys) in combinations(keyed, 2):
        are_apart = one.within and other.within and set(one.within).isdisjoint(other.within)
        assert are_apart or not keys & other_keys, (one.text, other.text)
        assert not letters & (keys | other_keys)
    assert len(letters) in (0, len(MENUS))  # macOS has none.
