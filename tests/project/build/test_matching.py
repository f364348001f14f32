"""Text and labels that do not match the sound are named, set aside, mended and overruled."""

import re
import shutil

import numpy as np
import pytest
import soxr

from tests.mismatching import lines_of, shift_texts
from workbench.cli.main import main
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.build import matching
from workbench.project.checks.suspect import Topic
from workbench.project.project import Project
from workbench.project.reports.review_queue import review_queue
from workbench.project.store.matching import MatchState

NAMES = [f"take_{number:02d}" for number in range(30)]


@pytest.fixture
def unlabelled(small_corpus):
    shutil.rmtree(small_corpus / "lab")
    return small_corpus


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "project"


@pytest.fixture
def build(small_corpus, folder, capsys):
    """Runs `workbench build` with some options, and returns its exit status and all that it printed."""

    def run(*options):
        if not folder.exists():
            Project.create(folder, small_corpus, "en").close()
        status = main(["build", str(folder), *options])
        return status, "".join(capsys.readouterr())

    return run


def records(folder):
    with Project(folder, read_only=True) as project:
        return project.catalogue.records


def set_aside(folder):
    return [name for name, record in records(folder).items() if record.problem]


def forget_voice(folder):
    shutil.rmtree(next(folder.glob("cache/voice-*")))


def change_audio(corpus, names, change):
    for name in names:
        sound = read_audio(corpus / "wav" / f"{name}.wav")
        write_wav(corpus / "wav" / f"{name}.wav", change(sound.samples), sound.rate)


def test_a_clean_corpus_has_no_findings(built_small_project):
    state = MatchState.of(built_small_project.catalogue)
    assert state.findings.judged == 30
    assert not state.summary


def test_shifted_rows_are_set_aside_and_mended_without_touching_the_corpus(unlabelled, build, folder):
    right, original = [text for _, text in lines_of(unlabelled)], (unlabelled / "etc/txt.done.data").read_text()
    shift_texts(unlabelled, range(15, 30), -2)
    shifted = lines_of(unlabelled)
    status, output = build()
    assert status == 0
    assert "rows look shifted" in output
    assert "2 rows further down" in output
    assert set_aside(folder) == NAMES[15:]

    output = build("--mend-rows")[1]
    assert "shifted" not in output and "no transcript" not in output
    assert "the text of 13 recordings is taken from another row. No row holds the text of 2 recordings." in output
    assert output.count("no row holds its own") == 2
    assert [record.text for record in records(folder).values()] == [*right[:28], "", ""]
    assert lines_of(unlabelled) == shifted

    (unlabelled / "etc/txt.done.data").write_text(original)
    assert "mended" not in build()[1]
    assert [record.text for record in records(folder).values()] == right
    assert not set_aside(folder)


def test_a_build_fails_if_every_row_is_shifted_until_that_is_overruled(unlabelled, build, folder):
    shift_texts(unlabelled, range(30), 1)
    status, output = build()
    assert status != 0
    assert "rows look shifted" in output and "set aside" not in output
    assert build("--mismatched", "keep")[0] == 0
    forget_voice(folder)
    assert "used all the same" in build()[1]
    assert len(set_aside(folder)) < 3


def test_rows_are_shifted_in_the_order_of_their_list(small_corpus, build):
    script = small_corpus / "etc/txt.done.data"
    script.write_text("".join(np.random.default_rng(0).permutation(script.read_text().splitlines(keepends=True))))
    shift_texts(small_corpus, range(30), 1)
    assert "(29 rows)" in build()[1]


@pytest.mark.parametrize("has_labels", [False, True])
def test_a_build_fails_if_the_texts_are_far_from_their_rows(small_corpus, build, has_labels):
    if not has_labels:
        shutil.rmtree(small_corpus / "lab")
    shift_texts(small_corpus, range(30), 15)
    status, output = build()
    assert status != 0
    assert "does not match the sound" in output
    assert "shifted" not in output


def test_one_wrong_text_stays_set_aside_until_it_is_trusted(unlabelled, build, folder):
    shift_texts(unlabelled, [5], 15)
    build()
    forget_voice(folder)
    build()
    assert set_aside(folder) == ["take_05"]
    assert build("--trust", "take_99")[0] != 0
    build("--trust", "take_05")
    assert not set_aside(folder)


@pytest.mark.parametrize(("late_ms", "word"), [(60, "late"), (-300, "early")])
def test_labels_that_are_all_early_or_late_are_measured_and_moved(small_corpus, build, folder, late_ms, word):
    change_audio(small_corpus, NAMES, lambda x: x[16 * late_ms :] if late_ms > 0 else np.pad(x, (-16 * late_ms, 0)))
    output = build()[1]
    assert f"ms {word}" in output
    shift_ms = int(re.search(r"--shift-labels (-?\d+)", output)[1])
    assert shift_ms == pytest.approx(-late_ms, abs=15)
    assert not set_aside(folder)

    def last_onset():
        with Project(folder, read_only=True) as project:
            return project.utterance("take_00").labels.bounds[-4]

    before = last_onset()
    assert "--shift-labels" not in build("--shift-labels", str(shift_ms))[1]
    assert last_onset() - before == 16 * shift_ms
    assert "--shift-labels" not in build("--shift-labels", "0")[1]
    assert last_onset() == before


def test_noise_and_another_voice_are_not_blamed_on_the_transcript(unlabelled, folder):
    noise = np.random.default_rng(0).normal
    change_audio(unlabelled, NAMES[2::10], lambda x: 0.7 * (x + noise(0, x.std() / 4, len(x))))
    change_audio(unlabelled, NAMES[7::10], lambda x: 0.7 * soxr.resample(x, 1, 1.3))
    with Project.create(folder, unlabelled, "en") as project:
        project.build()
        blamed = [each for each in review_queue(project) if each.topic == Topic.TEXT and each.start == 0]
        assert not blamed


def test_a_project_that_was_built_before_such_checks_loses_nothing(unlabelled, folder, monkeypatch):
    shift_texts(unlabelled, range(30), 1)
    with monkeypatch.context() as patch, Project.create(folder, unlabelled, "en") as project:
        patch.setattr(matching, "_findings", lambda *_: matching.MatchFindings())
        project.build()
        before = dict(project.catalogue.records)
    forget_voice(folder)
    with Project(folder) as project:
        project.build()
        assert project.catalogue.records == before
        assert "rows look shifted" in MatchState.of(project.catalogue).summary
