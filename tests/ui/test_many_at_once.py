"""Selecting many rows and editing them at once, importing corrections, and choosing in conflicts."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from tests.project.edit.test_batches import moved, write


def preview(user):
    return " | ".join(label.text() for label in user.dialog.findChildren(QLabel))


def test_rows_are_selected_by_keys_and_mouse_and_edited_in_one_step(user, tmp_path):
    user.view.switch("Label")
    user.settle()
    label, project = user.view.label, user.view.session.project
    queue, corpus = label.queue.table, label.corpus.table
    user.click_row(queue, 0)
    opened, count = user.view.editor.name, len(queue.rows)
    user.keys("Shift+Down", "Shift+Down")
    label.review.refresh()
    user.settle()
    assert (queue.selected, user.view.editor.name) == (queue.rows[:3], opened)
    user.keys("A")
    assert "Suspects accepted | 3" in preview(user)
    user.keys("Escape")
    assert project.history.undo_name() is None
    user.keys("A", "Return")
    assert len(queue.rows) == count - 3
    user.keys("Ctrl+Z")
    assert len(queue.rows) == count
    user.keys("Ctrl+A")
    assert len(queue.selected) == count
    user.keys("N", "Shift+N")
    assert len(queue.selected) == 1

    user.click_row(corpus, 0)
    user.click(
        corpus.viewport(), corpus.visualRect(corpus.model().index(2, 0)).center(), Qt.KeyboardModifier.ControlModifier
    )
    names = [corpus.rows[0].name, corpus.rows[2].name]
    user.keys("Menu")
    menu = QApplication.activePopupWidget()
    assert [entry.isEnabled() for entry in menu.actions() if entry.text() == "Realign…"] == [True]
    menu.close()
    user.menu("Review/Selected rows", "Exclude")
    assert "Speech lost" in preview(user)
    user.keys("Return")
    assert [row.name for row in corpus.rows if row.state == "excluded"] == names
    assert [row.name for row in corpus.selected] == names

    edited = moved(project.utterance(corpus.rows[1].name), 1, 16)
    write(path := tmp_path / "praat" / f"{edited.name}.TextGrid", edited)
    user.menu("File/Import corrections", "Labels from files")
    user.choose_file(path)
    assert "1 boundary by 1 ms" in preview(user)
    user.keys("Return")
    assert project.utterance(edited.name).labels == edited.labels


def test_conflicts_are_shown_until_the_user_chooses(open_window, small_project, small_corpus):
    for name in ("take_00", "take_01"):
        write(small_corpus / "lab" / f"{name}.lab", moved(small_project.utterance(name), 6), "xlabel")
        small_project.save("Move", moved(small_project.utterance(name)))
    small_project.build()
    small_project.close()
    user = open_window(small_project.folder)
    banner, project = user.window.banners.conflict, user.view.session.project
    assert banner.text.text().startswith("2 utterances changed")
    user.click(banner.buttons[0])
    user.click(user.dialog.keep)
    assert [conflict.utterance for conflict in user.dialog.table.rows] == ["take_01"]
    user.click(user.dialog.take)
    assert "4 corrected phones would be replaced" in preview(user)
    user.keys("Return")
    assert (user.dialog, banner.isVisible()) == (None, False)
    assert [bool(project.utterance(name).corrected_phones) for name in ("take_00", "take_01")] == [True, False]
    user.keys("Ctrl+Z")
    assert banner.isVisible()
