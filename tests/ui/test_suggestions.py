import pytest

from workbench.project.checks.suggestion import Mend
from workbench.project.edit.label_edits import EditRefused
from workbench.ui.editor.suggestions import selected_suggestion


def pick(user, is_wanted):
    user.keys("Ctrl+1")
    table = user.view.label.queue.table
    row = next(at for at, suspect in enumerate(table.rows) if is_wanted(suspect))
    user.click_row(table, row)
    return table.rows[row]


def test_a_suggestion_is_heard_then_applied_as_one_step_and_the_walk_moves_on(user):
    editor, history = user.view.editor, user.view.session.project.history
    for mend in (Mend.LABELS, Mend.MARKS):
        suspect = pick(user, lambda each, mend=mend: each.suggestion and each.suggestion.mend == mend)
        suggestion, before, played = suspect.suggestion, editor.saved, len(user.played)
        assert user.view.editor_panel.remark.text().startswith(suggestion.summary)
        user.keys("Shift+Y")
        assert len(user.played) == played + 1
        assert editor.saved is before
        user.keys("Y")
        assert history.undo_name() == suggestion.summary
        assert not user.view.session.project.utterance(before.name).corrections(suggestion.applied_to(before))
        assert user.view.label.review.current != suspect
        user.keys("Ctrl+Z")
        assert not editor.saved.corrections(before)
        assert selected_suggestion(editor) == suggestion

    pick(user, lambda each: not each.suggestion)
    with pytest.raises(EditRefused, match="no suggestion"):
        user.view.label.review.apply_suggestion()


def test_a_suspect_of_the_whole_utterance_does_not_tint_the_editor(user):
    editor, panel, records = user.view.editor, user.view.editor_panel, user.view.session.project.catalogue.records
    pick(user, lambda each: 0 < each.end - each.start == records[each.utterance].sample_count)
    assert editor.selection == (0, editor.saved.sample_count)
    user.window.playback.stop()
    corner = panel.timeline.frame_of(panel.waveform).rect.adjusted(20, 1, -20, 0)
    corner.setHeight(1)
    selected = panel.timeline.grab(corner).toImage()
    editor.select(0)
    assert panel.timeline.grab(corner).toImage() == selected
    editor.select(0, editor.saved.sample_count - 1)
    assert panel.timeline.grab(corner).toImage() != selected
