import numpy as np
from PySide6.QtCore import QPoint

from tests.audio.fakes import FakePlayer
from tests.ui.driver import point
from workbench.engine.search.candidates import source_of
from workbench.formats.sound.audio_file import read_audio
from workbench.project.project import Project

TEXT = "The number is waiting for the next conference."


def test_from_a_corpus_to_a_corrected_sentence_and_back(open_window, small_corpus):
    user = open_window(small_corpus)
    assert user.dialog.windowTitle() == "New project"
    user.keys("Return")
    passage = user.speak(TEXT)
    assert np.array_equal(user.played[-1][0], passage.samples)
    view, lattice = user.view, user.view.tune.lattice_panel
    user.wait(lambda: (user.window.playback.position_s(view.speech) or 0) > 0.2)

    sentence = passage.sentences[0]
    lengths_s = np.diff(passage.bounds_s) * (sentence.pool.targets.context[:, 0] != 0)
    column = 2 * int(np.argmax(lengths_s[::2] * (passage.joined[::2] | passage.joined[1::2])))
    user.click(lattice, point(lattice, lattice.runs, passage.bounds_s[column : column + 2].mean()))
    source, editor, panel = source_of(sentence.pool, passage.chosen[column]), view.editor, view.editor_panel
    assert (editor.name, editor.selection) == (source.utterance, (source.start, source.end))

    before = editor.saved.labels
    boundary = before.index_at((source.start + source.end) // 2)
    grip = point(panel.timeline, panel.phones, editor.bounds_s[boundary])
    user.drag(panel.timeline, grip, grip + QPoint(20, 0))
    assert editor.saved.labels.bounds[boundary] > before.bounds[boundary]
    assert np.array_equal(user.played[-1][0], view.speech.passage.samples)
    assert not np.array_equal(user.played[-1][0], passage.samples)

    folder = view.session.project.folder
    user.window.close()
    user = open_window()
    assert user.view.session.project.folder == folder
    user.menu("Edit", "Undo Move boundary")
    assert user.view.editor.saved.labels == before
    assert np.array_equal(user.speak(TEXT).samples, passage.samples)


def test_a_pitch_mark_is_dragged_and_a_drag_is_dropped(user):
    editor, panel = user.view.editor, user.view.editor_panel
    marks = editor.saved.marks
    editor.show_stretch(editor.name, marks[20], marks[20], 0.08)
    grip = point(panel.timeline, panel.marks, marks[20] / editor.rate)
    user.drag(panel.timeline, grip, grip + QPoint(12, 0), release=False)
    assert editor.shown.marks[20] > marks[20]
    user.keys("Escape")
    assert user.view.session.project.history.undo_name() is None
    user.drag(panel.timeline, grip, grip + QPoint(400, 0))
    with Project(user.view.session.project.folder, read_only=True) as stored:
        assert stored.utterance(editor.name).marks[20] == marks[21] - 1
    user.keys("Ctrl+Z")
    assert np.array_equal(editor.saved.marks, marks)


def test_a_slider_searches_again_while_it_moves(user):
    before, plays = user.speak(TEXT), len(user.played)
    slider = user.view.tune.weights.controls["join.voicing"].slider
    user.view.tune.weights.scroller.ensureWidgetVisible(slider)
    user.drag(slider, QPoint(6, slider.height() // 2), QPoint(slider.width(), slider.height() // 2), release=False)
    assert user.view.speech.preset.join["voicing"] == 4
    assert user.view.speech.passage.joined.sum() < before.joined.sum()
    assert user.view.speech.changed_columns.any()
    assert len(user.played) == plays


def test_with_no_sound_device_speech_can_be_exported(open_window, project_folder, tmp_path):
    user = open_window(project_folder, FakePlayer(devices=()))
    passage = user.speak(TEXT)
    assert user.window.banners.sound.isVisible()
    user.click(user.window.banners.sound.buttons[0])
    user.choose_file(tmp_path / "out.wav")
    assert np.allclose(read_audio(tmp_path / "out.wav").samples, passage.samples, atol=1e-4)
