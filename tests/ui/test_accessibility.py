"""Every control has a name and can be reached by keyboard, and the menus can be scanned."""

import re
from collections import Counter
from contextlib import suppress
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QMenu, QPushButton, QTabWidget, QWidget

from tests.audio.fakes import FakePlayer
from tests.ui.accessibility import faults
from workbench.engine.preset import builtin_preset
from workbench.errors import WorkbenchError
from workbench.listening.design.validation import NATURAL, preset_system
from workbench.listening.model import Design, Kind
from workbench.listening.stimuli.rendering import make_test
from workbench.project.project import Project
from workbench.ui.listening.trial_page import TrialPage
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


def test_every_page_that_a_listener_sees_is_named_and_in_reach(open_window, project_folder):
    systems = (NATURAL, preset_system(builtin_preset("default")))
    with Project(project_folder) as project:
        make_test(project, Design("A or B", Kind.PREFERENCE, systems, ("Thank you.", "Goodbye."), practice_trials=0))
    user = open_window(project_folder, FakePlayer(speed=30))
    user.keys("Ctrl+3")
    found = walk(user.window)
    for key in ("Ctrl+Shift+T", "Return", "Return", "Return", "Return"):
        user.keys(key)
        found |= walk(user.window)
        if isinstance(QApplication.focusWidget(), QLineEdit):
            user.type("Ann")
    assert isinstance(user.window.taking.page, TrialPage)
    # A trial keeps the focus, and lists a key for each of its buttons. The tests of listening press those keys.
    found = {
        fault for fault in found if not re.search(r"(?s)^out of reach.* in (Choices|TrialPage|TakingView) of", fault)
    }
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
