"""The window keeps what the user is looking at and working on."""

import time
from dataclasses import replace

from PySide6.QtWidgets import QApplication, QComboBox

from tests.ui.driver import point
from workbench.locations import manual_folder
from workbench.project.default_folders import project_for
from workbench.project.project import Project
from workbench.ui.shell.manual import Manual


def test_a_suspect_stays_in_view_while_it_plays_and_takes_the_editors_keys(user):
    user.keys("Ctrl+1")
    queue, editor = user.view.label.queue, user.view.editor
    row = next(at for at, each in enumerate(queue.table.rows) if each.topic == "pitch marks" and each.start > 8000)
    user.click_row(queue.table, row)
    shown = editor.view.start_s, editor.view.span_s
    user.wait(lambda: user.window.playback.owner is None)
    assert (editor.view.start_s, editor.view.span_s) == shown
    user.keys("+")
    assert editor.view.span_s < shown[1]
    user.keys("U")
    assert user.view.session.project.history.undo_name() == "Mark as unvoiced"
    selection = editor.selection
    user.keys("Right")
    assert editor.selection != selection


def test_undo_selects_what_it_changed_in_another_utterance(user):
    project, editor = user.view.session.project, user.view.editor
    other = project.utterance("agent-alreadyon")
    span = other.labels.span(5)
    project.save("Exclude", replace(other, review=replace(other.review, excluded=(span,))))
    assert editor.name != other.name
    user.menu("Edit", "Undo")
    assert (editor.name, editor.selection) == (other.name, span)


def test_an_update_returns_to_the_same_workspace_and_selection(open_window, small_project):
    small_project.close()
    user = open_window(small_project.folder)
    user.keys("Ctrl+1")
    user.view.editor.show_stretch("take_07", 4000, 6000)
    before = user.view
    user.menu("File", "Update")
    assert user.view is not before
    assert (user.view.workspace, user.view.editor.name, user.view.editor.selection) == (
        "Label",
        "take_07",
        (4000, 6000),
    )


def test_a_folder_that_cannot_be_built_leaves_the_project_open(user, project_folder, tmp_path):
    (tmp_path / "odd").mkdir()
    user.window.opener.open(tmp_path / "odd")
    user.settle()
    assert "no recordings" in user.dialog.text()
    user.dialog.close()
    (tmp_path / "odd" / "a.wav").write_text("not a sound")
    user.window.opener.open(tmp_path / "odd")
    user.settle()
    user.keys("Return")
    assert str(tmp_path / "odd") in user.dialog.text()
    assert user.view.session.project.folder == project_folder


def test_changed_weights_come_back_after_a_look_at_another_preset(user):
    speech, slots = user.view.speech, user.view.tune.slots
    speech.set_preset(speech.preset.changed({"join.f0": 3}))
    slots.load("rms")
    assert user.view.tune.preset_bar.names.itemText(0) == "default (changed)"
    slots.load("default")
    assert speech.preset.join["f0"] == 3
    user.menu("Voice", "Reset")
    assert slots.title(slots.active) == "default"


def test_after_a_ban_the_editor_shows_the_unit_that_took_its_place(user):
    passage, tune, editor = user.speak("The number is waiting."), user.view.tune, user.view.editor
    user.click(tune.lattice_panel, point(tune.lattice_panel, tune.lattice_panel.runs, passage.bounds_s[8:10].mean()))
    banned = editor.name, editor.selection
    user.keys("X")
    assert (editor.name, editor.selection) != banned
    assert tune.inspector.source.text().startswith(editor.name)


def test_an_error_does_not_squeeze_its_form(user):
    user.keys("Ctrl+1")
    editor = user.view.editor
    editor.select(*editor.saved.labels.span(2))
    user.keys("W", "Ctrl+A")
    field = user.dialog.findChild(QComboBox)
    height = field.height()
    user.type("qq")
    user.keys("Return")
    assert user.dialog.problem.isVisible()
    assert field.height() == height


def test_the_lexicon_speaks_an_entry_before_it_is_set(user):
    lexicon, count = user.view.label.lexicon, len(user.played)
    lexicon.word.setText("zork")
    for phones in ("n ow1", "n ah1 m b er0 n ay1 n"):
        lexicon.phones.setText(phones)
        user.click(lexicon.hear)
    short, long = (len(samples) for samples, _ in user.played[count:])
    assert long > short
    assert not user.view.session.project.lexicon


def test_the_manual_follows_its_links(user):
    user.menu("Help", "Manual")
    manual = next(each for each in QApplication.topLevelWidgets() if isinstance(each, Manual))
    for page in manual_folder().glob("*.md"):
        manual.page.anchorClicked.emit(page.name)
        assert page.read_text(encoding="utf-8").startswith(f"# {manual.contents.currentItem().text()}\n")
    manual.page.anchorClicked.emit("tuning.md#preset-files")
    assert manual.contents.currentItem().text() == "Tuning"
    assert manual.page.textCursor().block().text() == "Preset files"
    manual.close()


def test_a_project_is_named_after_its_corpus_and_found_again(small_corpus, tmp_path):
    folder = project_for(small_corpus)
    assert folder.name == small_corpus.name
    Project.create(folder, small_corpus).close()
    assert project_for(small_corpus) == folder
    assert project_for(tmp_path / "elsewhere" / small_corpus.name).name == f"{small_corpus.name} 2"


def test_weights_and_labels_are_undone_in_the_order_that_they_were_changed(user):
    editor, speech = user.view.editor, user.view.speech
    labels, weight = editor.saved.labels, speech.preset.join["f0"]
    user.view.editor_panel.setFocus()
    editor.select(*labels.span(2))
    user.keys("S")
    for value, is_final in ((1, False), (2, False), (3, True)):
        user.view.tune.slots.change("join.f0", value, is_final)
    user.menu("Edit", "Undo Change F0 jump")
    assert (speech.preset.join["f0"], len(editor.saved.labels)) == (weight, len(labels) + 1)
    user.menu("Edit", "Undo Split")
    user.menu("Edit", "Redo Split")
    user.menu("Edit", "Redo Change F0 jump")
    assert (speech.preset.join["f0"], len(editor.saved.labels)) == (3, len(labels) + 1)


def test_the_worst_join_comes_first_whichever_join_was_clicked(user):
    passage, lattice = user.speak("The number is waiting for the next conference."), user.view.tune.lattice
    worst, second = passage.join_costs.argsort()[::-1][:2]
    lattice.pick(passage.chosen_cell(int(second)))
    user.view.tune.lattice_panel.setFocus()
    user.keys("N")
    assert user.view.speech.cell.column == worst
    user.keys("N")
    assert user.view.speech.cell.column == second


def test_reverting_never_leaves_new_words_over_old_labels(user):
    editor = user.view.editor
    editor.open("auth-thankyou")
    original = editor.saved
    user.view.editor_panel.setFocus()
    user.keys("T")
    user.type("Thank Bob.")
    user.keys("Return")
    editor.select(*editor.saved.labels.span(editor.saved.labels.phones.index("b")))
    user.keys("Ctrl+R")
    assert "b" in editor.saved.labels.phones
    user.menu("Labels", "Revert the whole")
    assert (editor.saved.labels, editor.saved.script) == (original.labels, original.script)


def test_long_work_is_not_given_up_unasked(user, monkeypatch):
    def endless(progress):
        while True:
            progress("", 0, 1)
            time.sleep(0.001)

    monkeypatch.setattr("workbench.ui.shell.opening.WORTH_ASKING_S", -1)
    view = user.view
    user.window.jobs.start("Fitting weights", endless, print)
    next(action for action in user.window.menus.actions if action.text == "Close the project").trigger()
    assert (user.view, user.dialog.windowTitle()) == (view, "Work in progress")
    user.dialog.accept()
    assert (user.view, user.window.jobs.running) == (None, {})
