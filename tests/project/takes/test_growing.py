"""A voice that grows take by take, and equals one that is rebuilt."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.project.edit.test_relearning import teach
from workbench.dsp.framing import resample
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.errors import Cancelled, FileError
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.backup import back_up
from workbench.project.corpus_export import export_corpus
from workbench.project.edit.relearning import apply_relearning, relearn
from workbench.project.project import NoRecordings, Project
from workbench.project.takes import store
from workbench.project.takes.growing import create_empty_project

_ASSEMBLING = "Checking and cutting units"


@pytest.fixture(scope="module")
def lines(built_small_project):
    utterances = map(built_small_project.utterance, built_small_project.catalogue.records)
    return [(each.script.text, each.samples(), each.rate) for each in utterances]


@pytest.fixture
def empty(tmp_path):
    with create_empty_project(tmp_path / "voice", "en") as project:
        yield project


@pytest.fixture
def built(built_small_project, small_corpus, tmp_path):
    """A built project with a corpus of its own, whose files have the dates that it knows."""
    with Project(shutil.copytree(built_small_project.folder, tmp_path / "built")) as project:
        project.move_corpus(small_corpus)
        yield project


def record(project, line, name=None, rate=None):
    text, samples, own_rate = line
    name, rate = name or store.new_utterance_name(project), rate or own_rate
    path, samples = store.new_take_path(project, name, text), resample(samples, own_rate, rate)
    write_wav(path, np.pad(samples, 1000), rate)
    return store.keep_take(project, name, text, path, (1000, 1000 + len(samples)))


def said(project, preset="default"):
    return speak(project.voice(), Request("Please enter your number."), builtin_preset(preset)).samples


def state(project):
    voice = project.voice()
    rows = [voice.units.rows(voice.rows_of(number)) for number in range(len(voice.names))]
    units = [[column.tobytes() for column in each.columns().values()] for each in rows]
    return voice.names, voice.recordings["gain"].tolist(), units, dict(project.suspects()), said(project).tobytes()


def stages_of(work):
    stages = set()
    work(lambda stage, done, total: stages.add(stage))
    return stages


def assert_survives_reopening_and_rebuilding(project):
    grown = state(project)
    project.close()
    with Project(project.folder) as again:
        assert _ASSEMBLING not in stages_of(again.voice)
        assert state(again) == grown
    shutil.rmtree(project.folder / "cache")
    with Project(project.folder) as again:
        assert _ASSEMBLING in stages_of(again.voice)
        assert state(again) == grown


def with_moved_boundary(utterance):
    bounds = list(utterance.labels.bounds)
    bounds[3] += 17
    return replace(utterance, labels=replace(utterance.labels, bounds=tuple(bounds)))


def test_an_empty_project_says_why_it_has_no_voice(empty):
    assert empty.is_empty and not empty.corpus_news() and not empty.utterances.names()
    with pytest.raises(NoRecordings, match="no recordings yet"):
        empty.build()


@pytest.mark.parametrize("language", ["en", "letters"])
def test_a_voice_speaks_from_its_first_take_and_equals_a_rebuild(tmp_path, lines, language):
    with create_empty_project(tmp_path / "voice", language) as project:
        for count, line in enumerate(lines[:4], 1):
            record(project, line)
            assert len(project.voice().names) == count
            assert np.abs(said(project)).max() > 0.01
            if count == 3:
                assert project.needs_refit()
                project.refit()
                assert not project.needs_refit()
        record(project, lines[4], "take_00002")
        assert_survives_reopening_and_rebuilding(project)


def test_undoing_the_only_take_keeps_it_and_empties_the_voice(empty, lines):
    take = record(empty, lines[0])
    before = state(empty)
    empty.history.undo()
    with pytest.raises(NoRecordings):
        empty.voice()
    assert store.all_takes(empty) == [take]
    empty.history.redo()
    assert state(empty) == before


def test_a_silent_first_take_does_not_stop_the_next(empty, lines):
    record(empty, ("Hello there.", np.zeros(16000, np.float32), 16000))
    with pytest.raises(NoRecordings, match="silent"):
        empty.voice()
    record(empty, lines[0])
    assert empty.voice().names == ("take_00002",)


def test_a_refit_lets_takes_come_and_keeps_corrections(empty, lines):
    for line in lines[:3]:
        record(empty, line)
        empty.voice()
    empty.save("Move", corrected := with_moved_boundary(empty.utterance("take_00002")))
    before = state(empty)

    def cancel(stage, done, total):
        if stage == _ASSEMBLING:
            raise Cancelled

    def record_meanwhile(stage, done, total):
        if stage == _ASSEMBLING and len(store.all_takes(empty)) == 3:
            record(empty, lines[3])
            record(empty, lines[4], "take_00003")
            assert len(empty.voice().names) == 4

    with pytest.raises(Cancelled):
        empty.refit(cancel)
    assert state(empty) == before
    assert len(empty.refit(record_meanwhile).names) == 4
    assert empty.catalogue.late.keys() == {"take_00003", "take_00004"}
    assert empty.utterance("take_00002").labels == corrected.labels
    assert empty.utterance("take_00002").automatic == corrected.automatic
    assert_survives_reopening_and_rebuilding(empty)


def test_a_take_replaces_a_recording_until_the_user_goes_back(built, lines):
    built.save("Move", with_moved_boundary(built.utterance("take_03")))
    before, length = state(built), built.utterance("take_03").sample_count
    record(built, lines[7], "take_03", rate=44100)
    record(built, lines[8], "a new one")
    assert _ASSEMBLING not in stages_of(built.voice)
    replaced = built.utterance("take_03")
    assert abs(replaced.sample_count - len(lines[7][1])) <= 1 < abs(replaced.sample_count - length)
    assert replaced.has_speech and not replaced.corrected_phones
    (built.corpus / "notes.txt").write_text("Something has changed.")
    assert len(built.build().names) == 31 and built.utterance("take_03").record.is_take
    assert_survives_reopening_and_rebuilding(built)
    with Project(built.folder) as again:
        store.use_take(again, "take_03", None)
        store.use_take(again, "a new one", None)
        assert state(again) == before


def test_a_take_joins_a_relearned_voice_as_it_would_a_rebuilt_one(built, lines):
    teach(built)
    assert apply_relearning(built, relearn(built, True))
    built.voice()
    record(built, lines[9], "take_01")
    assert _ASSEMBLING not in stages_of(built.voice)
    assert built.utterance("take_01").labels != built.utterances.unlearnt.untouched("take_01").labels
    assert_survives_reopening_and_rebuilding(built)


def test_an_edited_text_is_aligned_again(built, lines):
    take = record(built, ("Goodbye.", *lines[2][1:]))
    built.voice()
    store.set_take_text(built, take, lines[2][0])
    built.voice()
    assert built.utterance(take.name).script.text == lines[2][0]
    assert len(built.utterance(take.name).labels) > 15


@pytest.mark.parametrize("is_its_text", [True, False])
def test_one_more_recording_needs_a_whole_build_only_if_it_is_in_doubt(built, lines, is_its_text):
    write_wav(built.corpus / "wav" / "more.wav", lines[5][1] * 0.9, lines[5][2])
    (built.corpus / "wav" / "more.txt").write_text(lines[5 if is_its_text else 20][0])
    assert (_ASSEMBLING in stages_of(built.build)) != is_its_text
    assert built.utterance("more").has_speech == is_its_text


def test_takes_go_into_backups_and_exports(empty, lines, tmp_path):
    record(empty, lines[0])
    unused = record(empty, lines[1])
    record(empty, lines[2], unused.name)
    before = state(empty)
    back_up(empty, tmp_path / "backup")
    assert export_corpus(empty, tmp_path / "export").written == 2
    assert len(read_audio(tmp_path / "export" / "wavs" / "take_00002.wav").samples) == len(lines[2][1])
    empty.close()
    shutil.rmtree(empty.folder)
    with Project((tmp_path / "backup").rename(tmp_path / "moved")) as backup:
        assert state(backup) == before
        assert len(store.take_sound(backup, unused).samples) == len(lines[1][1])


@pytest.mark.parametrize(("size", "outcome"), [(20044, "kept as take 1"), (10, "could not be kept")])
def test_an_unfinished_take_is_found_and_reported_once(empty, lines, size, outcome):
    path = store.new_take_path(empty, "take_00001", "Hello.")
    write_wav(path, *lines[0][1:])
    path.write_bytes(path.read_bytes()[:size])
    empty.close()
    with Project(empty.folder) as again:
        (notice,) = store.recover_takes(again)
        assert outcome in notice and again.is_empty
        assert not store.recover_takes(again)


def test_a_full_disk_loses_no_earlier_take(empty, lines):
    first = record(empty, lines[0])
    before = state(empty)
    empty.database.query(f"PRAGMA max_page_count = {empty.database.query('PRAGMA page_count')[0][0]}")
    with pytest.raises(FileError, match="full"):
        record(empty, ("word " * 1900, *lines[1][1:]))
    assert store.all_takes(empty) == [first] and state(empty) == before


def test_a_take_that_was_still_being_checked_is_recovered_with_the_next(empty, lines):
    for name, line in zip("ab", lines, strict=False):
        write_wav(store.new_take_path(empty, name, line[0]), *line[1:])
    assert len(store.recover_takes(empty)) == 2
    assert [take.text for take in store.all_takes(empty)] == [lines[0][0], lines[1][0]]


def test_a_take_whose_file_was_away_returns_with_it(empty, lines, tmp_path):
    path = empty.folder / record(empty, lines[0]).file
    record(empty, lines[1])
    empty.close()
    with Project(empty.folder) as project:
        project.voice()
    path.rename(tmp_path / "away.wav")
    shutil.rmtree(empty.folder / "cache")
    with Project(empty.folder) as project:
        assert project.voice().names == ("take_00002",)
        (tmp_path / "away.wav").rename(path)
        assert len(project.build().names) == 2
