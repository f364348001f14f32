"""The window keeps what the user is looking at and working on."""

from dataclasses import replace

from PySide6.QtWidgets import QApplication, QComboBox

from tests.ui.driver import point
from workbench.project.places import project_for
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
    (tmp_path / "empty").mkdir()
    user.window.opener.open(tmp_path / "empty")
    user.keys("Return")
    assert str(tmp_path / "empty") in user.dialog.text()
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
