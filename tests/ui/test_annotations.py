"""Notes and stress in the editor, worked with the mouse and keys."""

from PySide6.QtWidgets import QPushButton

from tests.ui.driver import point
from workbench.project.edit.stress_edits import syllables
from workbench.project.store.notes import all_notes


def test_stress_is_set_by_mouse_and_key_and_undone(user):
    user.keys("Ctrl+1")
    panel = user.view.editor_panel
    model, before = panel.model, syllables(panel.model.saved)
    number = next(at for at, each in enumerate(before) if each.stress == 0)
    place = point(panel.timeline, panel.stress, sum(before[number].vowel) / 2 / model.rate)
    user.tap(panel.timeline, place, double=True)
    user.settle()
    assert syllables(model.saved)[number].stress == 1
    for key, stress in ((",", 2), (".", 0), ("'", 1)):
        user.keys(key)
        assert syllables(model.saved)[number].stress == stress
    user.keys(*["Ctrl+Z"] * 4)
    assert syllables(model.saved) == before
    assert model.selection[0] <= before[number].vowel[0] < model.selection[1]


def test_notes_are_written_found_edited_deleted_and_undone(user):
    user.keys("Ctrl+1")
    panel = user.view.editor_panel
    model, project = panel.model, panel.model.session.project
    user.click(panel.timeline, point(panel.timeline, panel.phones, sum(model.saved.labels.span(3)) / 2 / model.rate))
    name, selection = model.name, model.selection
    assert panel.note_lane.height == 0
    user.keys("Q")
    user.type("<b>Creaky</b> voice")
    user.keys("Return", "Ctrl+Down", "Shift+Q")
    user.type("read too fast")
    user.keys("Return")
    assert model.name != name
    assert [note.span_s is None for note in all_notes(project.history)] == [False, True]

    user.keys("Ctrl+Shift+F")
    assert len(user.dialog.table.rows) == 2
    user.type("voice CREAK")
    user.keys("Return")
    assert (model.name, model.selection, user.focused_panel) == (name, selection, "Editor")

    user.tap(panel.timeline, point(panel.timeline, panel.note_lane, sum(model.selection_s) / 2), double=True)
    user.type("!")
    user.keys("Return")
    assert panel.notes.selected().text == "<b>Creaky</b> voice!"
    user.keys("Q")
    user.click(next(each for each in user.dialog.findChildren(QPushButton) if each.text() == "Delete"))
    assert panel.notes.notes == []
    user.keys("Ctrl+Down", "Ctrl+Z")
    assert (model.name, model.selection, panel.notes.selected().text) == (name, selection, "<b>Creaky</b> voice!")
