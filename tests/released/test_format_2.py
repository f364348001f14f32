"""Files as the second release wrote them, from synthetic buzz and hiss. The listeners' answers are simulated.

Users hold such files. If a test here fails, mend the code or add a migration, and never change the files.
The whole voice is kept gzipped, because its models are mostly zeros.
"""

import gzip
import shutil
from pathlib import Path

import numpy as np
import pytest

import workbench
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset, read_preset
from workbench.engine.search.candidates import source_of
from workbench.listening.model import Question, ReplyKind
from workbench.listening.remote.hosting import HostedTest
from workbench.listening.store import ListeningStore
from workbench.project.edit.lexicon import entries
from workbench.project.edit.relearning import forget
from workbench.project.edit.stress_edits import syllables
from workbench.project.edit.tuning_store import kept_sentences
from workbench.project.loaded_voice import open_voice
from workbench.project.project import Project
from workbench.project.recordings.utterance import Review
from workbench.project.store.notes import all_notes
from workbench.project.takes import store as takes
from workbench.project.takes.prompt_text import PromptText
from workbench.project.takes.prompts import skipped_prompts, stored_text
from workbench.speech.reading import Syllable

FILES = Path(__file__).with_name("2")
CREDIT = "Synthetic buzz and hiss"


@pytest.fixture
def project(tmp_path):
    with Project(shutil.copytree(FILES, tmp_path / "files") / "project") as opened:
        opened.voice()
        yield opened


@pytest.fixture(params=["whole", "small"])
def voice_file(request, tmp_path):
    (tmp_path / "whole.voice").write_bytes(gzip.decompress((FILES / "whole.voice.gz").read_bytes()))
    return tmp_path / "whole.voice" if request.param == "whole" else FILES / "small.voice"


def assert_overridden_and_kept(voice):
    spoken = speak(voice, Request("See me."), builtin_preset("default"))
    assert spoken.plan.transcription.phones == ["pau", "s", "iy", "m", "uw", "pau"]
    assert source_of(spoken.pool, spoken.path.candidates[2]).utterance == "u3"
    assert np.diff(spoken.phone_bounds_s)[2] == pytest.approx(0.3, abs=0.02)
    assert voice.overrides["See me."].bans[0].utterance == "u0"
    kept = speak(voice, Request("Sue ma."), builtin_preset("default"))
    assert kept.plan.transcription.phones == ["pau", "s", "uw", "m", "iy", "pau"]
    assert np.diff(kept.phone_bounds_s)[4] == pytest.approx(0.25, abs=0.02)
    assert not (spoken.notices or kept.notices)


def test_a_project_keeps_all_that_a_person_made(project):
    first, second = project.utterance("u0"), project.utterance("u1")
    assert (first.labels.bounds, first.is_approved) == ((0, 720, 1840, 2800, 3760, 4560, 5120), True)
    assert first.marks.tolist() == list(range(1600, 2400, 80))
    assert [syllable.stress for syllable in syllables(first)] == [2, 1]
    assert (second.script.text, second.script.pronunciations) == ("Soo ma.", {0: (Syllable(("s", "uw"), 1),)})
    assert project.utterance("u2").review == Review(((0, 720),), ((720, 1200),))
    notes = [(note.text_in(first.record.digest), note.span_s) for note in all_notes(project.history)]
    assert notes == [("Hums.", None), ("A click.", (0.25, 0.25)), ("Creaky…", (0.3, 0.4))]
    assert entries(project) == {"zork": "m uw1 s"}
    assert kept_sentences(project.history) == ["See me.", '<speak>Sue <break time="200ms"/> me.</speak>']
    assert stored_text(project) == PromptText("mine.txt", ("Ma see.", "Sue me.", "Me, ma."))
    assert skipped_prompts(project.history) == ["Sue me."]
    assert (project.presets["brisk"].join["f0"], project.credit.line) == (1.5, CREDIT)
    assert_overridden_and_kept(project.voice())


def test_what_was_relearned_still_moves_boundaries(project):
    relearned = np.array(project.utterance("u3").labels.bounds)
    forget(project)
    assert (relearned - project.utterance("u3").labels.bounds)[1:-1] == pytest.approx([80] * 5, abs=40)


def test_its_takes_are_in_the_voice_and_can_be_changed(project):
    assert [(take.name, take.text, take.sitting, take.messages) for take in takes.all_takes(project)] == [
        ("u5", "Sue ma.", 1, ()),
        ("take_00001", "Ma see.", 1, ("It is quiet.",)),
        ("take_00001", "Ma see.", 2, ()),
    ]
    assert {name: take.number for name, take in takes.used_takes(project).items()} == {"u5": 1, "take_00001": 2}
    assert {"u5", "take_00001"} == project.catalogue.late.keys() & project.voice().names
    assert project.utterance("take_00001").labels.bounds == (0, 620, 1740, 2620, 3660, 4380, 4880)
    assert (project.utterance("u5").sample_count, project.utterance("u5").review) == (4720, Review())
    takes.use_take(project, "u5", None)
    project.voice()
    assert (project.utterance("u5").sample_count, project.utterance("u5").review) == (4880, Review(((0, 400),)))
    (notice,) = takes.recover_takes(project)
    assert "are kept" in notice and takes.takes_of(project, "take_00002")[0].text == "Me, ma."


def test_a_served_test_goes_on_where_it_stopped(project):
    store = ListeningStore(project)
    (test,) = store.tests()
    assert test.design.questions[2] == Question("Headphones?", ReplyKind.CHOICE, ("Yes", "No"))
    assert [listener.replies for listener in store.listeners(test)] == [("English", "30", "Yes")] * 2
    assert store.answer_counts(test) == {"Simulated A": 2, "Simulated B": 1}
    assert store.audio(test, "brisk", 1).std() > 0.01
    # Listeners hold the link, and their browsers hold their tokens.
    hosted = HostedTest(project, test)
    assert hosted.secret == "4a9c3faa620b00747b98"
    assert hosted.place({"token": "a" * 32})["code"] == "DONE-42"
    record = hosted.place({"token": "b" * 32})["record"]
    answers = [{"number": number, "values": [1], "typed": "", "seconds": 2.5} for number in range(2)]
    assert hosted.save(record | {"replies": list(record["replies"]), "answers": answers})["code"] == "DONE-42"


def test_it_can_be_built_again_from_its_corpus(project):
    voice = project.build()
    assert sorted(voice.names) == ["take_00001", *(f"u{number}" for number in range(6))]
    assert_overridden_and_kept(voice)


def test_its_history_goes_both_ways(project):
    assert project.history.redo().name == "Remove zork from lexicon"
    while project.history.undo():
        pass
    assert project.database.query("SELECT * FROM item") == []
    assert sorted(project.voice().names) == [f"u{number}" for number in range(6)]


def test_a_preset_keeps_its_settings():
    preset = read_preset(FILES / "brisk.toml")
    assert (preset.join["f0"], preset.render.speed) == (1.5, 1.25)
    assert preset.smoothing.join_spectrum > 0


def test_a_voice_speaks_with_all_that_it_was_given(voice_file):
    voice = workbench.load_voice(voice_file)
    said = voice.say("Zork.")
    assert np.array_equal(said.samples, voice.say("Moose.").samples)
    # Another processor's rounding may choose other units, so the sound is compared only loosely.
    assert (len(said.samples), said.samples.std()) == pytest.approx((5162, 0.057), rel=0.25)
    loaded = open_voice(voice_file)
    assert loaded.credit.line == CREDIT
    assert_overridden_and_kept(loaded.voice)


def test_the_small_voice_holds_the_sound_of_the_corpus(project):
    small = open_voice(FILES / "small.voice").voice
    stored, recorded = small.samples_of(small.numbers["u0"], 800, 4400), project.utterance("u0").samples(800, 4400)
    assert np.std(stored - recorded) < 0.2 * np.std(recorded)
