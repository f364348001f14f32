import threading
import time

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from tests.audio.fakes import FakePlayer
from tests.ui.driver import point
from workbench.engine.preset import builtin_names, builtin_preset, read_preset
from workbench.ui.lattice.describing import hover_text, status_of

TEXT = "The number is waiting for the next conference."


@pytest.fixture
def tune(user):
    """With a sentence spoken, and the chosen unit of one of its vowels picked."""
    passage, tune = user.speak(TEXT), user.view.tune
    user.click(tune.lattice_panel, point(tune.lattice_panel, tune.lattice_panel.runs, passage.bounds_s[8:10].mean()))
    return tune


def test_a_pruned_candidate_is_explained_heard_pinned_and_listed(user, tune):
    speech, panel, before = user.view.speech, tune.lattice_panel, user.view.speech.passage
    user.click(
        panel,
        panel.candidates.box(panel.frame_of(panel.candidates), tune.lattice.scene.cell_at(8, 70)).center().toPoint(),
    )
    user.keys("Down", "Up")
    cell = speech.cell
    assert (cell.column, status_of(before, cell)) == (8, "pruned")
    assert f"{tune.lattice.why_not.extra:.2f} more" in tune.inspector.verdict.text()
    assert all(
        words in hover_text(before, cell) for words in (user.view.editor.name, "Recorded as", "Spectrum", "F0 jump")
    )
    assert len(tune.inspector.join.waves) == 2

    lengths = []
    for key in ("A", "J", "R", "Return"):
        user.keys(key)
        lengths.append(len(user.played[-1][0]))
    assert lengths[0] == np.ptp(user.view.editor.selection)
    assert lengths == sorted(set(lengths))

    user.keys("P")
    assert speech.passage.chosen[8] == cell.candidate
    user.keys("Right", "X", "Right", "Shift+X")
    user.menu("View/Panels", "Pins and bans")
    assert [(entry.what[:3], entry.sentence) for entry in tune.overrides.table.rows] == [
        ("Pin", TEXT),
        ("Ban", TEXT),
        ("Ban", ""),
    ]
    user.click_row(tune.overrides.table, 2)
    user.click(tune.overrides.remove)
    assert len(tune.overrides.table.rows) == 2
    panel.setFocus()
    user.keys(*["Ctrl+Z"] * 4)
    assert np.array_equal(speech.passage.samples, before.samples)


def test_keys_find_the_worst_join_and_show_runners_up(user, tune):
    user.keys("Right", "Left")
    assert user.view.speech.cell.column == 8
    user.view.speech.select(None)
    plain = tune.lattice_panel.grab().toImage()
    user.keys("U")
    assert tune.lattice_panel.grab().toImage() != plain
    user.keys("N")
    assert user.view.speech.cell.column == np.argmax(user.view.speech.passage.join_costs)


def test_pronunciation_pitch_and_duration_are_changed_and_heard(user, tune):
    speech, panel = user.view.speech, tune.lattice_panel
    user.keys("W", "Ctrl+A")
    user.type("n ow1 m b er0")
    user.keys("Return")
    assert speech.passage.sentences[0].plan.transcription.phones[4] == "ow"

    start_s, end_s = speech.passage.phone_bounds_s[4:6]
    grip = point(panel, panel.phones, end_s)
    added_s = 60 * panel.frame_of(panel.phones).pixel_s
    user.drag(panel, grip, grip + QPoint(60, 0))
    assert np.ptp(speech.passage.phone_bounds_s[4:6]) == pytest.approx(end_s - start_s + added_s, abs=0.003)

    time_s, frame = speech.passage.phone_bounds_s[4:6].mean(), panel.frame_of(panel.spectrogram)
    hz = np.interp(time_s, *tune.lattice.scene.target_f0)
    grip = QPoint(round(frame.x(time_s)), round(panel.spectrogram.scale().y(np.array([hz]), frame.rect)[0]))
    user.drag(panel, grip, grip - QPoint(0, 15))
    assert np.interp(speech.passage.phone_bounds_s[4:6].mean(), *tune.lattice.scene.achieved_f0) > 1.1 * hz
    assert np.array_equal(user.played[-1][0], speech.passage.samples)


@pytest.mark.parametrize("text", ["Hi", "The line is busy now. " * 9], ids=["word", "paragraph"])
def test_every_preset_shows_in_the_lattice(user, text):
    user.speak(text)
    bar, speech = user.view.tune.preset_bar, user.view.speech
    for name in builtin_names()[1:]:
        bar.names.setFocus()
        user.keys("Down")
        assert speech.passage.sentences[0].lattice.preset == builtin_preset(name)
        panel = user.view.tune.lattice_panel
        user.click(panel, point(panel, panel.candidates, 0.2))
        assert user.view.editor.has_stretch
        if name == "frames":
            user.menu("View/Panels", "Frame sources")
            assert len(user.view.tune.provenance.traced.source_phone) == len(speech.passage.chosen)


def test_presets_are_saved_swapped_compared_and_remembered(user, tune, tmp_path, open_window, monkeypatch):
    speech, comparison, a_sounds = user.view.speech, tune.comparison, user.view.speech.passage.samples
    user.keys("F6")
    user.click(tune.weights.controls["join.cut"].number)
    user.keys("Ctrl+A")
    user.type("9")
    user.keys("Return", "Ctrl+Shift+S")
    user.type("<i>long</i> & runs")
    user.keys("Return")
    assert user.view.session.project.presets["<i>long</i> & runs"].join["cut"] == 9
    user.menu("Voice", "Export the preset")
    user.choose_file(tmp_path / "mine.toml")
    assert read_preset(tmp_path / "mine.toml").join == speech.preset.join

    user.menu("View/Panels", "Test sentences")
    user.click(comparison.add)
    user.speak("Goodbye.")
    user.click(comparison.add)
    worst, other = comparison.sentences.rows
    assert {change.text: change.changed_share > 0 for change in (worst, other)}[TEXT]
    assert worst.worse_by > other.worse_by or not other.changed_share
    measures = {name: sides for name, *sides in comparison.measures.rows}
    runs_a, runs_b = measures["Runs (NDSS)"]
    assert runs_b < runs_a
    assert min(measures["Range, semitones"] + measures["Speaker's range"]) > 0
    comparison.plot.save(tmp_path / "plot.svg")
    assert "<svg" in (tmp_path / "plot.svg").read_text()

    # From here the device plays only when told to, or the sound might end before the other preset has spoken.
    monkeypatch.setattr("workbench.audio.player.STALL_S", float("inf"))
    user.window.playback.player.close()
    player = user.window.playback.player = FakePlayer(speed=None)
    user.speak(TEXT)
    player.backend.streams[-1].advance(0.6)
    user.keys("F6")
    assert np.array_equal(user.played[-1][0], a_sounds)
    assert user.window.playback.position_s(speech) > 0.25
    user.window.close()
    again = open_window().view
    assert (again.speech.request.text, again.tune.slots.presets[1].name) == (TEXT, "<i>long</i> & runs")


def test_fitting_from_the_window_gives_a_new_preset(user, tune):
    user.menu("Voice", "Fit the weights")
    for value in ("1", "4"):
        user.keys("Ctrl+A")
        user.type(value)
        user.keys("Tab")
    user.click(user.dialog.buttons.buttons()[0])
    assert "lower is better" in user.dialog.text()
    assert user.view.speech.preset == user.view.session.project.presets["default-fitted"]


def test_a_long_text_is_read_page_by_page(open_window, project_folder):
    user = open_window(project_folder, FakePlayer(speed=40))
    speech = user.view.speech
    user.view.tune.speech_panel.text.setPlainText(
        " ".join(f"This is line {number} of the text." for number in range(30))
    )
    shown = {}
    speech.changed.connect(lambda: shown.update({speech.page: speech.passage}))
    user.keys("F5")
    assert len(speech.pages) == 2
    user.wait(lambda: speech.page == 1)
    assert len(user.played[0][0]) == len(shown[0].sentences[0].samples)


def test_another_preset_does_not_wait_for_what_the_last_one_is_still_making(user, monkeypatch):
    began = threading.Event()

    def endless_training(voice, progress):
        began.set()
        while True:
            progress("Training the join codes", 0, 1)
            time.sleep(0.001)

    monkeypatch.setattr("workbench.engine.preparation.prepare_codes", endless_training)
    user.view.tune.slots.load("msvq")
    user.wait(began.is_set)
    user.view.tune.slots.load("rms")
    user.settle()
    assert user.view.speech.passage.sentences[0].lattice.preset.name == "rms"


def test_a_panel_that_loads_late_keeps_its_place(user, open_window, project_folder):
    user.menu("View/Panels", "Results")
    assert user.view.is_on_show("Results")
    user.window.close()
    view = open_window(project_folder).view
    assert (view.is_on_show("Results"), view.is_on_show("Listening tests")) == (True, False)
