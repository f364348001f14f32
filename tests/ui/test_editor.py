import sys
from collections import Counter

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from tests.ui.driver import point
from workbench.ui.shell.failures import FailureReporter
from workbench.ui.shell.help import ShortcutSheet


@pytest.fixture
def editor(user):
    """Open on “That agent is already logged on…”, found through the corpus list, with its second phone selected."""
    user.keys("Ctrl+1")
    corpus, panel, editor = user.view.label.corpus, user.view.editor_panel, user.view.editor
    user.click(corpus.filter)
    user.type("ALREADY LOGGED ON")
    user.click_row(corpus.table, 0)
    editor.view.show(0, 1.5)
    user.click(panel.timeline, point(panel.timeline, panel.phones, editor.bounds_s[2:4].mean()))
    assert (editor.name, editor.phone) == ("agent-alreadyon", 2)
    return editor


def undo_name(user):
    return user.view.session.project.history.undo_name()


def test_labels_are_edited_from_the_keyboard_and_undone_by_name(user, editor):
    original = editor.saved.labels
    user.keys("Right", "Ctrl+Right", "Ctrl+Shift+Right")
    assert editor.saved.labels.bounds[3] == original.bounds[3] + 6 * 16
    user.keys("Z")
    audio, at = editor.saved.analysis.audio, editor.saved.labels.bounds[3]
    assert (audio[at - 1] < 0) != (audio[at] < 0)
    user.keys("Left", "S", "Right", "R")
    user.type("z")
    QApplication.activePopupWidget().hide()
    user.keys("Return")
    assert editor.saved.labels.phones[2:4] == (original.phones[2], "z")
    assert undo_name(user) == f"Relabel {original.phones[2]} as z"
    user.keys("Del")
    assert undo_name(user) == "Delete z"
    user.keys("Ctrl+R")
    assert editor.saved.labels == original
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert "z" in editor.saved.labels.phones[:5]


def test_a_word_boundary_takes_the_phone_boundary_along_and_cannot_cross(user, editor):
    panel, before = user.view.editor_panel, editor.saved.labels
    boundary = editor.saved.match.transcription.word_tier()[0][2]
    grip = point(panel.timeline, panel.words, editor.bounds_s[boundary])
    user.drag(panel.timeline, grip, grip + QPoint(400, 0))
    assert editor.saved.labels.bounds[boundary] == before.bounds[boundary + 1] - 32
    assert editor.saved.corrected_phones == {boundary - 1, boundary}


def test_marks_are_removed_detected_again_and_heard(user, editor):
    original, (start, end) = editor.saved.marks, editor.selection
    user.keys("G")
    assert np.count_nonzero(np.diff(user.played[-1][0] > 0.1)) // 2 == pytest.approx(
        np.ptp(np.searchsorted(original, (start, end))), abs=1
    )
    user.keys("Escape", "U")
    assert not np.any((editor.saved.marks >= start) & (editor.saved.marks <= end))
    user.keys("D", "Return")
    assert len(editor.saved.marks) == pytest.approx(len(original), abs=2)
    user.click(
        user.view.editor_panel.timeline, point(user.view.editor_panel.timeline, user.view.editor_panel.waveform, 0.01)
    )
    user.keys("Up", "Up", "Return")
    assert editor.selection[0] in editor.saved.marks
    assert undo_name(user) == "Add pitch mark"


def test_slow_playback_is_longer_and_space_stops_a_loop(user, editor):
    user.keys("3", "L", "Space")
    assert len(user.played[-1][0]) == 2 * np.ptp(editor.selection)
    assert user.window.playback.owner is editor
    user.keys("Space")
    assert user.window.playback.owner is None


def test_the_transcript_is_edited_as_text_and_realigned(user, editor):
    text = editor.saved.script.text.replace("That", "<b>Bat")
    user.keys("T")
    user.type(text)
    user.keys("Return")
    assert editor.saved.script.text == text
    assert "b ae t" in " ".join(editor.saved.labels.phones)
    assert user.view.label.corpus.table.rows[0].state == "corrected"


def test_one_key_each_walks_accepts_and_excludes(user):
    user.keys("Ctrl+1")
    review, editor = user.view.label.review, user.view.editor
    first, second, third = review.queue[:3]
    user.keys("N")
    assert (editor.name, editor.selection, len(user.played)) == (first.utterance, (first.start, first.end), 1)
    user.keys("A")
    assert (review.current, first in review.queue) == (second, False)
    user.keys("X")
    assert second not in review.queue
    assert undo_name(user).startswith("Exclude")
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert (review.queue[:3], editor.name) == ([first, second, third], first.utterance)


def test_a_phone_search_steps_through_its_hits(user):
    user.keys("Ctrl+1", "Ctrl+F")
    user.type("p aw n")
    user.keys("Return", "F3")
    hit, editor = user.view.label.search.table.rows[1], user.view.editor
    assert (editor.name, editor.selection) == (hit.utterance, (hit.start, hit.end))
    assert editor.saved.labels.phones[slice(*editor.phones)] == ("p", "aw", "n")


def test_no_two_actions_share_a_key_and_all_keys_are_on_the_sheet(user):
    actions, uses = user.window.menus.actions, Counter()
    panels = {panel for action in actions for panel in action.within}
    for action in actions:
        uses.update((key.toString(), panel) for key in action.shortcuts for panel in action.within or panels)
    assert all(key for key, _ in uses)
    assert [use for use, count in uses.items() if count > 1] == []
    user.keys("F1")
    listed = {row[1] for row in user.window.findChild(ShortcutSheet).table.rows}
    assert {action.text.rstrip("…") for action in actions if action.keys} <= listed


def test_an_unexpected_exception_is_shown_and_logged(user, editor, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", FailureReporter(user.window, tmp_path / "log"))
    monkeypatch.setattr(user.view.session.project, "save", lambda *arguments: 1 / 0)
    user.keys("S")
    assert "ZeroDivisionError" in user.dialog.text()
    assert "Traceback" in (tmp_path / "log").read_text()
    user.keys("Return", "Right")
    assert editor.boundary == 3


def test_a_second_window_is_read_only(user, open_window):
    second = open_window(user.view.session.project.folder)
    assert "another window" in second.window.banners.project.text.text()
    assert second.speak("It still speaks.")


def test_the_first_start_offers_a_download_where_the_demo_is_missing(open_window, monkeypatch):
    monkeypatch.setattr("workbench.ui.shell.window.demo_is_installed", lambda: False)
    user = open_window()
    assert [button.text() for button in user.window.welcome.buttons][:2] == ["Download CMU ARCTIC", "Open a corpus…"]
    assert user.window.welcome.isVisible()


def test_the_lexicon_and_coverage_panels(user, tmp_path):
    user.keys("Ctrl+1")
    user.menu("View/Panels", "Lexicon")
    lexicon, coverage = user.view.label.lexicon, user.view.label.coverage
    user.click(lexicon.word)
    user.type("tomato")
    assert "ey1" in lexicon.phones.text()
    user.keys("Return", "Ctrl+A")
    user.type("t ax0 m aa1 t ow0")
    user.keys("Return", "Ctrl+2")
    assert "aa" in user.speak("Tomato").sentences[0].plan.transcription.phones
    (tmp_path / "pool.txt").write_text("Please enter your password.\nA vision of beige.\n")
    coverage.use_pool(tmp_path / "pool.txt")
    user.settle()
    assert "A vision of beige." in [pick.sentence for pick in coverage.table.rows]
