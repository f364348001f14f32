"""Files as the first release wrote them, from four recordings of synthetic buzz and hiss.

Users hold such files. If a test here fails, mend the code or add a migration, and never change the files.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

import workbench
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset, read_preset
from workbench.engine.search.candidates import source_of
from workbench.listening.store import ListeningStore
from workbench.project.edit.lexicon import entries
from workbench.project.edit.tuning_store import kept_sentences
from workbench.project.loaded_voice import open_voice
from workbench.project.project import Project
from workbench.project.recordings.utterance import Review

FILES = Path(__file__).with_name("1")


@pytest.fixture
def project(tmp_path):
    with Project(shutil.copytree(FILES, tmp_path / "files") / "project") as opened:
        opened.build()
        yield opened


def assert_overridden(voice):
    spoken = speak(voice, Request("See me."), builtin_preset("default"))
    assert spoken.plan.transcription.phones == ["pau", "s", "iy", "m", "uw", "pau"]
    assert source_of(spoken.pool, spoken.path.candidates[2]).utterance == "u3"
    assert np.diff(spoken.phone_bounds_s)[2] == pytest.approx(0.3, abs=0.01)


def test_a_project_keeps_all_that_a_person_made(project):
    assert project.utterance("u0").labels.bounds[2] == 1500
    assert project.utterance("u0").marks.tolist() == list(range(1600, 2400, 80))
    assert [word.text for word in project.utterance("u1").words] == ["soo", "ma"]
    assert project.utterance("u2").review == Review(((0, 640),), ((640, 1200),))
    assert (entries(project), kept_sentences(project.history)) == ({"zork": "m uw1 s"}, ["See me."])
    assert project.presets["brisk"].join["f0"] == 1.5
    assert len(ListeningStore(project).tests()) == 1
    assert_overridden(project.voice())


def test_its_history_goes_both_ways(project):
    assert project.history.redo().name == "Remove zork from lexicon"
    while project.history.undo():
        pass
    assert project.database.query("SELECT * FROM item") == []


def test_a_preset_keeps_its_settings():
    preset = read_preset(FILES / "brisk.toml")
    assert (preset.join["f0"], preset.target["spectrum"], preset.render.speed) == (1.5, 2.6, 1.25)


@pytest.mark.parametrize("name", ["whole", "diphone", "msvq", "frames"])
def test_a_voice_speaks_with_its_lexicon(name):
    voice = workbench.load_voice(FILES / f"{name}.voice")
    said = voice.say("Zork.")
    assert said.samples.std() > 0.01
    assert np.array_equal(said.samples, voice.say("Moose.").samples)
    assert not [notice for notice in said.notices if "stands in" in notice]


def test_a_whole_voice_keeps_its_presets_steering_and_phone_models():
    loaded = open_voice(FILES / "whole.voice")
    assert loaded.preset("brisk").render.speed == 1.25
    assert loaded.acoustics.phone_count == len(loaded.voice.phoneset)
    assert_overridden(loaded.voice)


def test_a_voice_keeps_its_sound_and_can_take_the_new_default():
    voice = workbench.load_voice(FILES / "whole.voice")
    usual, plain, default = (voice.say("Sue, see moose.", preset=name).samples for name in (None, "plain", "default"))
    assert np.array_equal(usual, plain)
    assert not np.array_equal(plain, default)
    # The first release gives these.
    assert (len(plain), float(np.abs(plain).sum())) == (10881, pytest.approx(388.842, rel=1e-5))
