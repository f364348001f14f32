"""The Record workspace, worked with keys, with the demo's speaker at a microphone that exists only in memory."""

import errno
import wave

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from tests.ui.reader import Reader, spoken_sentences
from workbench.errors import Cancelled
from workbench.formats.sound.wav_file import write_wav
from workbench.project.project import Project
from workbench.project.takes import prompts, store
from workbench.project.takes.growing import create_empty_project
from workbench.project.takes.prompt_text import PromptText
from workbench.ui.recording.model import Phase
from workbench.ui.recording.pauses import has_finished


@pytest.fixture(scope="module")
def sounds(demo_folder):
    with Project(demo_folder, read_only=True) as project:
        return spoken_sentences(project, 8)


@pytest.fixture
def empty_folder(tmp_path, sounds):
    with create_empty_project(tmp_path / "mine", "en") as project:
        prompts.use_text(project.history, PromptText("mine.txt", tuple(sounds)))
    return tmp_path / "mine"


@pytest.fixture
def reader(open_window, empty_folder, sounds):
    return Reader(open_window(empty_folder), sounds)


def test_space_tries_again_after_the_reading_of_the_prompts_was_cancelled(open_window, empty_folder, monkeypatch):
    def cancel(*_):
        raise Cancelled

    with monkeypatch.context() as patch:
        patch.setattr(prompts, "read_prompts", cancel)
        user = open_window(empty_folder)
    assert "try again" in user.view.record.panel.card.text
    user.keys("Space")
    booth = user.view.record.panel.booth
    assert booth.script.prompt
    assert booth.phase == Phase.READY


def test_one_key_leads_from_an_empty_project_to_a_voice(reader):
    user, panel, announced = reader.user, reader.panel, []
    panel.booth.announced.connect(lambda text: announced.append((panel.booth.phase, text)))
    assert user.view.workspace == "Record"
    user.keys("Ctrl+2")
    assert user.view.workspace == "Record"
    said = [reader.read() for _ in range(2)]
    assert [take.text for take in store.used_takes(reader.project).values()] == said
    assert announced[-1] == (Phase.READY, f"{panel.verdict.text()} Read: {panel.card.text}")
    assert {phase for phase, _ in announced} == {Phase.READY}
    assert panel.side.count.text().endswith("2 sentences")
    assert panel.side.coverage.value() > 0
    user.keys("H")
    assert len(user.played[-1][0]) == round(panel.booth.takes.take.duration_s * 16000)
    user.keys("V")
    assert len(user.played) == 2

    assert user.window.microphone_sign.text()
    user.keys("Ctrl+1")
    assert reader.microphone.closed.is_set()
    assert not user.window.microphone_sign.text()
    assert [row.text for row in user.view.label.corpus.table.rows] == said
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert user.view.workspace == "Record"
    assert len(store.all_takes(reader.project)) == 2


def test_a_refused_take_is_kept_and_can_be_used_and_its_text_edited(reader):
    user, panel = reader.user, reader.panel
    text = reader.read(gain=30)
    assert "loud" in panel.verdict.text()
    assert panel.card.text == text
    assert not store.used_takes(reader.project)
    reader.read()
    assert [row.is_in_use for row in panel.table.rows] == [False, True]
    following = panel.card.text
    user.click_row(panel.table, 0)
    user.keys("U", "E")
    user.type(f"Well, {text}")
    user.keys("Return")
    (take,) = store.used_takes(reader.project).values()
    assert (take.number, take.text) == (1, f"Well, {text}")
    assert panel.card.text == following
    user.keys("S")
    assert prompts.skipped_prompts(reader.project.history) == [following]
    assert panel.card.text not in (following, text)
    user.keys("B")
    assert panel.card.text == take.text


def test_own_text_skipping_taking_again_and_judging_an_edited_text(reader, tmp_path):
    user, panel, (first, second) = reader.user, reader.panel, list(reader.sounds)[:2]
    wordy = f"{first[:-1]} and {' and '.join([second[:-1].lower()] * 2)}."
    reader.sounds = {wordy: reader.sounds[first], first: reader.sounds[first]}
    (tmp_path / "other.txt").write_text(wordy, "utf-16")
    user.click(panel.side.own_text)
    user.choose_file(tmp_path / "other.txt")
    user.wait(lambda: panel.card.text == wordy)
    user.keys("S")
    user.wait(lambda: "recorded or skipped" in panel.booth.script.why_none)
    user.click(panel.side.unskip)
    user.wait(lambda: panel.card.text == wordy)
    assert not panel.side.unskip.isVisible()
    assert QApplication.focusWidget() is panel.card

    reader.read()
    assert "too short" in panel.verdict.text()
    user.keys("E")
    user.type(first)
    user.keys("Return")
    reader.await_verdict()
    assert [(take.number, take.text) for take in store.used_takes(reader.project).values()] == [(1, first)]
    reader.read(key="A")
    assert [(take.number, take.text) for take in store.used_takes(reader.project).values()] == [(2, first)]


def test_hands_free_goes_on_until_it_is_stopped_and_nothing_plays_meanwhile(reader):
    user, panel = reader.user, reader.panel
    panel.side.advance.setFocus()
    user.keys("End")
    panel.card.setFocus()
    first = panel.card.text
    user.keys("Space")
    reader.microphone.say(reader.sounds[first])
    user.wait(lambda: panel.card.text != first and panel.booth.phase == Phase.RECORDING)
    assert panel.card.text not in panel.card.accessibleName()
    user.keys("H", "V", "F5")
    assert not user.played
    user.keys("Esc")
    reader.await_verdict()
    assert panel.verdict.text().startswith("Stopped.")
    assert [take.text for take in store.used_takes(reader.project).values()] == [first]
    assert [len(take.measures["keys_s"]) for take in store.all_takes(reader.project)] == [1, 1]


def test_a_held_key_does_not_end_the_take(reader):
    reader.user.keys("Space")
    repeat = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key.Key_Space, Qt.KeyboardModifier.NoModifier, " ", True)
    repeat.ignore()
    QApplication.sendEvent(reader.panel.card, repeat)
    assert repeat.isAccepted()


def test_a_full_disk_and_an_unplugged_microphone_are_said_in_place(reader, monkeypatch):
    user, panel = reader.user, reader.panel

    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(wave.Wave_write, "writeframes", refuse)
        user.keys("Space")
        user.wait(lambda: "could not be saved" in panel.verdict.text())
    user.keys("Space")
    reader.microphone.say(reader.sounds[panel.card.text])
    user.window.playback.player.backend.unplug_microphones()
    user.wait(lambda: "cut short" in panel.verdict.text() and not user.window.microphone_sign.text())
    assert "disconnected" in panel.problem.text()
    assert [row.is_in_use for row in panel.table.rows] == [False]
    user.keys("Space")
    assert "No microphone" in panel.problem.text()
    user.window.playback.player.backend.microphones = ["USB microphone"]
    reader.read()
    assert len(store.used_takes(reader.project)) == 1
    assert user.dialog is None


def test_a_take_survives_closing_or_a_kill_and_its_prompt_comes_back(reader, open_window, empty_folder):
    text = reader.panel.card.text
    reader.user.keys("Space")
    reader.microphone.say(reader.sounds[text])
    reader.user.window.close_project()
    assert reader.microphone.closed.is_set()
    with Project(empty_folder) as killed:
        write_wav(store.new_take_path(killed, "take_00001", text), reader.sounds[text], 16000)
    again = Reader(open_window(empty_folder), reader.sounds)
    assert again.panel.card.text == text
    assert len(again.panel.table.rows) == 2
    assert "stopped in the middle of a take" in again.panel.verdict.text()


def test_a_read_only_project_leaves_the_microphone_closed(open_window, empty_folder):
    with Project(empty_folder):
        user = open_window(empty_folder)
        user.keys("Space")
        assert user.view.record.panel.problem.text().startswith("Nothing can be recorded")
        assert not user.window.playback.player.backend.input_streams


def test_an_utterance_is_taken_again_from_the_lattice_and_the_corpus_list(user):
    assert not user.view.record.is_loaded
    user.speak("Please enter your password.")
    user.view.tune.lattice_panel.setFocus()
    user.keys("N", "Left")
    name = user.view.editor.name
    before = user.view.session.project.utterance(name)
    user.keys("Shift+R")
    reader = Reader(user, {before.script.text: before.analysis.audio / 2**16})
    assert reader.panel.card.text == before.script.text
    reader.read()
    user.keys("U")
    user.click_row(reader.panel.table, 0)
    user.keys("H", "Ctrl+1")
    assert np.array_equal(user.played[-1][0] * 2**15, before.analysis.audio)
    assert [row.is_in_use for row in reader.panel.table.rows] == [False, True]
    assert not np.array_equal(user.view.editor.picture.samples, before.analysis.audio)
    user.keys("Ctrl+Z")
    assert np.array_equal(user.view.editor.picture.samples, before.analysis.audio)

    table = user.view.label.corpus.table
    user.click_row(table, 3)
    user.menu("Review/Selected rows", "Record again")
    assert reader.panel.card.text == table.rows[3].text


def test_only_a_long_pause_after_speech_ends_a_take(sounds):
    speech = next(iter(sounds.values()))

    def room(seconds):
        return np.random.default_rng(1).normal(0, 1e-3, round(16000 * seconds))

    click = np.full(160, 0.5) * (-1) ** np.arange(160)
    assert not has_finished(np.concatenate([room(0.5), click, room(5)]), 16000)
    assert not has_finished(np.concatenate([room(1), speech, room(0.8)]), 16000)
    assert has_finished(np.concatenate([room(1), speech, room(1.6)]), 16000)
    assert has_finished(room(21), 16000)
