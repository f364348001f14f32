"""Keys go to the panel that the user chose, and the user can see which that is."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.ui.driver import point

# As Qt spells them: on macOS, Ctrl is Command. Windows takes Ctrl+Alt with a letter for AltGr.
SYSTEM_KEYS = "Ctrl+Space Ctrl+Tab Ctrl+H Ctrl+M Ctrl+` Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Ctrl+Shift+Q F11 "
SYSTEM_KEYS += "Alt+Space Alt+Tab Alt+F4 Alt+Esc Ctrl+Esc Ctrl+Shift+0"


def last_step(user):
    return user.view.session.project.history.undo_name()


def title_colour(user, title):
    dock = user.view.docks[title]
    return dock.grab().toImage().pixelColor(dock.width() * 2 // 3, 8).name()


def test_a_candidate_raises_the_editor_but_the_lattice_keeps_the_keys(user):
    passage, lattice = user.speak("The number is waiting."), user.view.tune.lattice_panel
    user.view.tabifyDockWidget(user.view.docks["Editor"], user.view.docks["Test sentences"])
    user.settle()
    user.click_tab("Test sentences")
    assert user.focused_panel == "Test sentences"
    lit, plain = title_colour(user, "Test sentences"), title_colour(user, "Speech")
    assert lit != plain
    user.tap(lattice, point(lattice, lattice.runs, passage.bounds_s[8:10].mean()))
    user.settle()
    assert user.view.is_on_show("Editor")
    assert (title_colour(user, "Speech"), title_colour(user, "Editor")) == (lit, plain)
    played = len(user.played)
    user.keys("Return")
    assert (len(user.played), last_step(user)) == (played + 1, None)
    user.keys("X")
    assert last_step(user).startswith("Ban")
    user.tap(user.view.docks["Editor"], QPoint(100, 8))
    user.keys("X")
    assert last_step(user).startswith("Exclude")


def test_the_keys_never_fall_to_another_panel(user):
    user.keys("Ctrl+1")
    user.click_tab("Lexicon")
    user.view.reveal("Editor")
    assert (user.focused_panel, user.view.is_on_show("Lexicon")) == ("Lexicon", True)
    user.click_tab("Review")
    user.view.label.queue.table.setEnabled(False)
    assert user.focused_panel == "Review"
    user.click(user.view.label.corpus.filter)
    user.view.docks["Corpus"].close()
    assert user.focused_panel is None


def test_arrows_on_a_button_stay_in_its_panel(user):
    user.keys("Ctrl+1")
    user.click_tab("Lexicon")
    user.view.label.lexicon.hear.setFocus()
    user.keys(*["Right"] * 8)
    assert QApplication.focusWidget() is user.view.label.lexicon.hear


def test_a_list_does_not_edit_in_an_editor_that_is_out_of_sight(user):
    user.keys("Ctrl+1", "N")
    for key in ("S", "X"):
        user.click_tab("Lexicon")
        user.click_tab("Review")
        user.keys(key)
        assert (last_step(user), user.view.is_on_show("Editor"), user.focused_panel) == (None, True, "Review")
    user.keys("X")
    assert last_step(user).startswith("Exclude")


def test_the_phone_field_gives_the_keys_back_or_lets_them_go(user):
    user.keys("Ctrl+1", "N")
    user.click_tab("Review")
    user.keys("R", "Escape")
    assert user.focused_panel == "Review"
    user.keys("R")
    user.click(user.view.label.corpus.filter)
    assert (user.focused_panel, user.view.editor_panel.phone_field.isVisible()) == ("Corpus", False)


def test_a_search_that_ends_late_leaves_the_user_alone(user):
    user.keys("Ctrl+1", "Ctrl+F")
    user.type("p aw n")
    name = user.view.editor.name
    user.view.label.search.query.returnPressed.emit()
    user.view.label.corpus.filter.setFocus()
    user.settle()
    assert user.view.label.search.table.rows
    assert (user.focused_panel, user.view.editor.name) == ("Corpus", name)


def test_a_ban_that_ends_late_leaves_the_editors_selection_alone(user):
    passage, lattice, editor = user.speak("The number is waiting."), user.view.tune.lattice_panel, user.view.editor
    user.click(lattice, point(lattice, lattice.runs, passage.bounds_s[8:10].mean()))
    shown = editor.name, editor.selection
    QTest.keySequence(lattice, QKeySequence("X"))
    user.view.editor_panel.setFocus()
    user.settle()
    assert last_step(user).startswith("Ban")
    assert (editor.name, editor.selection) == shown


def test_no_key_is_the_systems_and_no_panels_key_is_the_menu_bars(user):
    actions = user.window.menus.actions
    keys = {key.toString() for action in actions for key in action.shortcuts}
    assert not keys & {QKeySequence(key).toString() for key in SYSTEM_KEYS.split()}
    assert not [key for key in keys if "Ctrl+Alt" in key or "Meta" in key]
    entries = user.window.menuBar().findChildren(QAction)
    in_menus = {key.toString() for entry in entries for key in entry.shortcuts()}
    assert "Ctrl+Z" in in_menus
    assert not in_menus & {key.toString() for action in actions if action.within for key in action.shortcuts}
    assert "Split in two\tS" in [entry.text() for entry in entries]


def test_undo_takes_the_queue_back_and_no_suspect_is_skipped(user):
    user.keys("Ctrl+1")
    review, table = user.view.label.review, user.view.label.queue.table
    first, second = review.queue[:2]
    user.keys("N")
    for decision in ("A", "X", "Shift+X"):
        user.keys(decision, "Ctrl+Z")
        assert table.current == first
        user.keys("N")
        assert table.current == second
        user.keys("Shift+N")
    user.keys("A", "A")
    for key in ("Ctrl+Z", "Ctrl+Z", "N"):  # Faster than the queue is made again.
        QTest.keySequence(QApplication.focusWidget(), QKeySequence(key))
    user.settle()
    assert table.current == second


@pytest.mark.parametrize(("key", "workspace"), [("Ctrl+1", "Label"), ("Ctrl+3", "Listen")])
def test_a_project_reopens_in_the_workspace_it_was_left_in(user, open_window, project_folder, key, workspace):
    user.keys(key)
    user.window.close()
    assert open_window(project_folder).view.workspace == workspace
