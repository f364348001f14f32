import pytest
import soundfile

import workbench
from workbench.dsp.loudness import loudness_lufs
from workbench.project import small_voice
from workbench.project.edit.tuning_store import keep_sentences


def test_speech_test_sentences_and_a_small_voice_are_exported(user, tmp_path, monkeypatch):
    keep_sentences(user.view.session.project.history, ["One boat.", "…", "Two boats."])
    user.speak("Seven small boats.")
    user.keys("Ctrl+E")
    user.keys("F", "Tab", "Down", "Tab", "Space")
    user.keys("Return")
    user.choose_file(tmp_path / "speech")
    samples, rate = soundfile.read(tmp_path / "speech.flac")
    assert (rate, loudness_lufs(samples, rate)) == (8000, pytest.approx(-19, abs=0.1))

    user.menu("File", "Export the test sentences")
    user.choose_file(tmp_path / "all")
    assert sorted(path.name for path in (tmp_path / "all").iterdir()) == ["000.flac", "002.flac", "sentences.csv"]
    assert soundfile.info(tmp_path / "all/002.flac").samplerate == 8000
    assert "Wrote 2 of 3 test sentences" in user.status
    user.keys("Escape")

    monkeypatch.setattr(small_voice, "has_pool", lambda language: False)
    user.menu("File", "Export the voice")
    user.keys("Tab", "Space", "Tab", "Ctrl+A", "2", "Tab")
    user.keys("Return")
    user.choose_file(tmp_path / "small.voice")
    assert "diphones" in user.dialog.text()
    assert (tmp_path / "small.voice").stat().st_size <= 2e6
    assert len(workbench.load_voice(tmp_path / "small.voice").say("One boat.").samples)
