import shutil
import sqlite3
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.build import analysing
from workbench.project.edit.label_edits import move_boundary
from workbench.project.project import Project
from workbench.project.reports.import_report import import_report
from workbench.project.store.corpus_place import CorpusMissing


def said(project):
    return speak(project.voice(), Request("Please enter the number."), builtin_preset("default")).samples


def correct(project, name="take_03"):
    utterance = project.utterance(name)
    labels = move_boundary(utterance.labels, 3, utterance.labels.bounds[3] + 90, 1)
    project.save("Move", replace(utterance, labels=labels))
    return labels


@pytest.fixture
def analysed(monkeypatch):
    """One entry for each recording that is analysed from now on."""
    calls, real = [], analysing.analyse
    monkeypatch.setattr(analysing, "analyse", lambda *arguments: calls.append(1) or real(*arguments))
    return calls


def test_a_killed_build_goes_on_where_it_stopped(small_project, small_corpus, tmp_path, analysed):
    script = (
        "import os, sys, pathlib; from workbench.project.project import Project\n"
        "stop = lambda stage, done, total: stage == 'Analysing recordings' and done == 20 and os._exit(9)\n"
        "Project.create(*map(pathlib.Path, sys.argv[1:])).build(stop)"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, tmp_path / "killed", small_corpus], check=False).returncode == 9
    )
    for name in ("audio", "frames", "entries"):
        with next(tmp_path.glob(f"killed/cache/analysis-*/{name}")).open("ab") as file:
            file.write(b"torn!")
    with Project(tmp_path / "killed") as project:
        project.build()
        assert len(analysed) == len(project.catalogue.records) - 20
        assert np.array_equal(said(project), said(small_project))


def test_building_again_repeats_nothing(small_corpus, tmp_path):
    def build(project):
        stages = set()
        with project:
            project.build(lambda stage, done, total: stages.add(stage))
        return stages

    work = {"Analysing recordings", "Checking and cutting units"}
    assert work <= build(Project.create(tmp_path / "project", small_corpus))
    assert not work & build(Project(tmp_path / "project"))


def test_new_changed_and_removed_recordings_are_noticed(small_project, small_corpus, analysed):
    labels, wav = correct(small_project), small_corpus / "wav"
    write_wav(wav / "take_03.wav", read_audio(wav / "take_03.wav").samples / 2, 16000)
    write_wav(wav / "take_99.wav", read_audio(wav / "take_05.wav").samples / 2, 16000)
    shutil.copy(small_corpus / "lab/take_05.lab", small_corpus / "lab/take_99.lab")
    (wav / "take_07.wav").unlink()
    (wav / "take_08.wav").touch()
    voice = small_project.build()
    assert len(analysed) == 2
    assert "take_99" in voice.names
    assert "take_07" not in voice.names
    assert small_project.utterance("take_03").labels == labels
    assert "recording changed" in small_project.utterance("take_03").automatic.flaws[0].reason


def test_bad_recordings_are_set_aside_and_the_rest_is_built(small_corpus, tmp_path):
    wav = small_corpus / "wav"
    write_wav(wav / "take_00.wav", np.zeros(16000), 16000)
    (wav / "take_01.wav").write_bytes(b"")
    (wav / "take_02.wav").write_bytes(b"RIFF" + bytes(range(256)) * 9)
    write_wav(wav / "take_03.wav", 30 * read_audio(wav / "take_03.wav").samples, 16000)
    (small_corpus / "lab/take_04.lab").unlink()
    with Project.create(tmp_path / "project", small_corpus) as project:
        assert project.build().names[:2] == ("take_03", "take_04")
        reasons = {note.subject: note.reason for note in import_report(project).skipped}
        assert project.catalogue.records["take_04"].origin == "aligned"
    assert sorted(reasons) == ["wav/take_00.wav", "wav/take_01.wav", "wav/take_02.wav"]
    assert "silent" in reasons["wav/take_00.wav"]


def scribble(path):
    with path.open("r+b") as file:
        file.seek(path.stat().st_size // 3)
        file.write(b"\xff" * min(4096, path.stat().st_size // 3))


@pytest.mark.parametrize(
    "harm", [scribble, lambda path: path.write_bytes(path.read_bytes()[:100]), lambda path: path.unlink()]
)
def test_a_damaged_cache_rebuilds_itself(small_project, harm):
    correct(small_project)
    expected, folder = said(small_project).copy(), small_project.folder
    small_project.close()
    for pattern in ("analysis-*/audio", "analysis-*/frames", "analysis-*/entries", "voice-*/units-*"):
        harm(next((folder / "cache").glob(pattern)))
        with Project(folder) as project:
            assert np.array_equal(said(project), expected), pattern


def test_a_moved_corpus_is_asked_for_and_nothing_is_lost(small_project, small_corpus, tmp_path):
    labels, moved = correct(small_project), small_corpus.rename(tmp_path / "elsewhere")
    assert len(said(small_project))
    with pytest.raises(CorpusMissing):
        small_project.build()
    with pytest.raises(FileError, match="not this project's corpus"):
        small_project.move_corpus(tmp_path)
    small_project.move_corpus(moved)
    small_project.build()
    assert small_project.utterance("take_03").labels == labels


def test_the_corpus_is_only_read(small_project, small_corpus, small_corpus_original):
    def contents(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}

    correct(small_project)
    small_project.build()
    assert contents(small_corpus) == contents(small_corpus_original)
    with pytest.raises(FileError, match="inside its corpus"):
        Project.create(small_corpus / "project", small_corpus)


def test_a_newer_or_foreign_file_is_refused(project_folder):
    with sqlite3.connect(project_folder / "project.sqlite") as connection:
        connection.execute("PRAGMA user_version = 99")
    connection.close()
    with pytest.raises(FileError, match="newer Voice Workbench"):
        Project(project_folder)
    (project_folder / "project.sqlite").write_text("Dear diary, " * 99)
    with pytest.raises(FileError, match="not a Voice Workbench project"):
        Project(project_folder)


def test_a_second_opener_can_speak_but_not_edit(small_project):
    correct(small_project)
    with Project(small_project.folder) as second:
        assert np.array_equal(said(second), said(small_project))
        with pytest.raises(WorkbenchError, match="another window"):
            correct(second, "take_04")
        with pytest.raises(WorkbenchError, match="another window"):
            second.build()
