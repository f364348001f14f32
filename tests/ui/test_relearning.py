import shutil

from tests.project.edit.test_relearning import teach


def test_approving_relearning_and_undoing(open_window, built_small_project, tmp_path):
    user = open_window(shutil.copytree(built_small_project.folder, tmp_path / "project"))
    user.keys("Ctrl+1")
    user.click_tab("Relearn")
    user.settle()
    panel, editor = user.view.label.relearning, user.view.editor
    project, (first, second, *_) = editor.session.project, panel.table.rows
    user.click_row(panel.table, 0)
    user.keys("Shift+A")
    user.settle()
    assert project.utterance(first.name).is_approved and editor.name == second.name
    assert {each.name: each.state for each in user.view.label.corpus.table.rows}[first.name] == "approved"
    user.keys("Ctrl+Z")
    assert not project.utterance(first.name).is_approved

    teach(project)
    editor.open("take_20")
    before = editor.saved.labels
    panel.supplied.setFocus()
    user.keys("Space")
    user.click(panel.start)
    user.settle()
    assert "It relabels 25 utterances" in panel.outcome.text() and editor.saved.labels != before
    user.keys("Ctrl+Z")
    user.settle()
    assert editor.saved.labels == before and "relabels" not in panel.outcome.text()
