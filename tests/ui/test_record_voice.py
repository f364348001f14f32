"""The dialog that starts a voice from nothing."""

import numpy as np
import pytest
import soundfile
import soxr

from tests.audio.fakes import FakePlayer
from tests.ui.reader import spoken_sentences
from workbench.formats.sound.audio_file import read_audio
from workbench.project.project import Project
from workbench.project.takes import store
from workbench.project.takes.growing import create_empty_project
from workbench.project.takes.prompt_text import PromptText
from workbench.project.takes.prompts import stored_text, use_text


@pytest.fixture
def ask(open_window, monkeypatch):
    """Opens the dialog from the welcome screen. Its microphone delivers only what it is told to."""
    monkeypatch.setattr("workbench.ui.shell.window.demo_is_installed", lambda: False)

    def open_dialog(**devices):
        player = FakePlayer(speed=None, **devices)
        user = open_window(player=player)
        user.click(next(each for each in user.window.welcome.buttons if each.text() == "Record a voice…"))
        return user, user.dialog, player.backend

    return open_dialog


@pytest.mark.parametrize(("peak", "words"), [(0.5, "are good"), (0.01, "Too quiet"), (0, "No speech")])
def test_the_check_listens_only_when_asked_and_answers_in_words(ask, demo_folder, peak, words):
    with Project(demo_folder, read_only=True) as project:
        sound = read_audio(min(path for path in project.corpus.rglob("*") if path.suffix in (".wav", ".g722")))
    speech = soxr.resample(sound.samples, sound.rate, 16000)[: 4 * 16000]
    user, form, backend = ask()
    assert not backend.input_streams
    user.click(form.room.check)
    backend.microphone.pause(1)
    backend.microphone.say(speech * peak / np.abs(speech).max() + np.random.default_rng(0).normal(0, 1e-4, len(speech)))
    user.wait(lambda: "microphone is on" in form.room.words.text())
    backend.microphone.pause(6)
    user.wait(lambda: form.room.result)
    assert words in form.room.words.text()
    assert backend.microphone.closed.is_set()


def test_a_microphone_that_is_missing_or_lost_is_found_again(ask):
    user, form, backend = ask(devices=())
    assert "No microphone was found" in form.room.words.text()
    backend.microphones = ["Headset"]
    user.click(form.microphones.look_again)
    form.microphones.setFocus()
    user.keys("Down")
    assert form.source.device == "Headset"
    assert not backend.input_streams
    user.click(form.room.check)
    backend.unplug_microphones()
    user.wait(lambda: "disconnected" in form.room.words.text())
    backend.microphones = ["Headset"]
    user.click(form.room.check)
    assert form.source.is_open
    user.keys("Esc")
    assert backend.microphone.closed.is_set()


def test_bad_answers_are_refused_and_good_ones_open_the_record_workspace(ask, tmp_path):
    (tmp_path / "Taken").mkdir()
    (tmp_path / "Taken" / "letter.txt").write_text("")
    (tmp_path / "story.txt").write_text("The ship sailed at dawn. Who was on board?", "utf-16")
    user, form, _ = ask()

    def answer(field, text):
        user.click(field)
        user.keys("Ctrl+A")
        user.type(str(text))
        user.keys("Return")
        return form.problem.text() if user.dialog else ""

    assert "cannot contain" in answer(form.name, "a/b")
    assert "cannot contain" in answer(form.place, tmp_path)
    assert "already something" in answer(form.name, "Taken")
    assert "missing.txt" in answer(form.prompts.file, tmp_path / "missing.txt")
    form.name.setText("Ann & Bo")
    assert answer(form.prompts.file, tmp_path / "story.txt") == ""
    project = user.view.session.project
    assert (project.folder, user.view.workspace) == (tmp_path / "Ann & Bo", "Record")
    assert stored_text(project).sentences == ("The ship sailed at dawn.", "Who was on board?")


def test_the_workspace_lends_its_microphone_to_a_check_and_to_a_scan(open_window, tmp_path):
    with create_empty_project(tmp_path / "mine", "en") as project:
        use_text(project.history, PromptText("mine.txt", ("Good morning.",)))
    user = open_window(tmp_path / "mine")
    panel, backend = user.view.record.panel, user.window.playback.player.backend
    user.click(panel.side.room)
    assert backend.microphone.closed.is_set()
    user.click(user.dialog.room.check)
    user.keys("Esc")
    assert [stream.closed.is_set() for stream in backend.input_streams] == [True, True, False]
    backend.connected.append("New headphones")
    assert "New headphones" in user.window.playback.find_devices()
    assert panel.booth.source.is_open


def test_a_project_opens_although_its_only_take_is_silent(open_window, tmp_path, demo_folder):
    with Project(demo_folder, read_only=True) as demo:
        text, speech = next(iter(spoken_sentences(demo, 1).items()))
    with create_empty_project(tmp_path / "mine", "en") as project:
        use_text(project.history, PromptText("mine.txt", (text,)))
        for samples in (speech, 0 * speech):
            soundfile.write(path := store.new_take_path(project, "only"), samples, 16000)
            store.keep_take(project, "only", text, path)
            if samples.any():
                project.voice()
    assert open_window(tmp_path / "mine").view.workspace == "Record"
