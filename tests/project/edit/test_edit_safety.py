import os
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.project.edit.editing import EDIT_COUNT, edit
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.errors import FileError, WorkbenchError
from workbench.project.project import Project


def items(project):
    return project.database.query("SELECT * FROM item ORDER BY kind, key")


def contents(project):
    """All that a voice is made of, whatever the rows it is stored in."""
    voice = project.voice()
    recordings = [
        [part.tobytes() for part in (voice.marks_of(at), *voice.units.rows(voice.rows_of(at)).columns().values())]
        for at in range(len(voice.names))
    ]
    said = speak(voice, Request("Please enter the number of your conference."), builtin_preset("default")).samples
    return (
        recordings,
        voice.index.first_halves.tobytes(),
        voice.index.second_halves.tobytes(),
        project.suspects(),
        said.tobytes(),
    )


def test_edits_equal_a_rebuild_and_undo_restores_everything(small_project, tmp_path):
    original = contents(small_project)

    @settings(max_examples=12)
    @given(st.integers(0, 2**32))
    def check(seed):
        rng, states = np.random.default_rng(seed), [items(small_project)]
        for kind in rng.integers(EDIT_COUNT, size=14):
            with suppress(WorkbenchError):
                edit(small_project, kind, rng)
            if items(small_project) != states[-1]:
                states.append(items(small_project))
            if rng.random() < 0.5:
                small_project.voice()
        edited = contents(small_project)
        assert edited != original

        copy = shutil.copytree(small_project.folder, tmp_path / "copy", ignore=shutil.ignore_patterns("voice-*"))
        with Project(copy) as rebuilt:
            assert contents(rebuilt) == edited
            for expected in reversed(states[:-1]):
                rebuilt.history.undo()
                assert items(rebuilt) == expected
            assert contents(rebuilt) == original
            while rebuilt.history.redo():
                pass
            assert items(rebuilt) == states[-1]
        shutil.rmtree(copy)
        while small_project.history.undo():
            pass
        assert contents(small_project) == original

    check()


def test_more_edits_than_the_spare_room_holds(small_project):
    utterance, before = small_project.utterance("take_00"), small_project.voice()
    voice, units = before, before.units.rows(before.rows_of(0))
    while voice.units is before.units:
        voice = voice.with_recording(0, units, utterance.marks)
    said = [speak(each, Request("Please hold."), builtin_preset("default")).samples for each in (before, voice)]
    assert np.array_equal(*said)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, to start fifty editors quickly")
def test_nothing_confirmed_is_lost_when_the_process_is_killed(small_project):
    small_project.close()
    script = "import sys, pathlib, benchmarks.kills as k; print(*vars(k.run(pathlib.Path(sys.argv[1]), 50)).values())"
    output = subprocess.check_output(
        [sys.executable, "-c", script, small_project.folder], cwd=Path(__file__).parents[3]
    )
    kills, _, edits, answers, lost, damaged = map(int, output.split())
    assert (kills, lost, damaged) == (50, 0, 0)
    assert min(edits, answers) >= 10
    with Project(small_project.folder) as project:
        assert len(project.voice().names) == len(project.catalogue.records)
        while project.history.undo():
            pass
        assert not items(project)


@pytest.mark.parametrize(("pragma", "cause"), [("max_page_count = 1", "disk is full"), ("query_only = 1", "read-only")])
def test_a_write_that_fails_gives_a_message_and_changes_nothing(small_project, pragma, cause):
    utterance = small_project.utterance("take_00")
    small_project.database.query(f"PRAGMA {pragma}")
    with pytest.raises(FileError, match=f"project.sqlite: .*{cause}; nothing was changed"):
        small_project.save("Many marks", replace(utterance, marks=np.arange(utterance.sample_count)))
    assert np.array_equal(small_project.utterance("take_00").marks, utterance.marks)
    assert small_project.history.undo_name() is None
    for restoring in ("max_page_count = 1000000", "query_only = 0"):
        small_project.database.query(f"PRAGMA {restoring}")
    assert small_project.save("Few marks", replace(utterance, marks=utterance.marks[:5]))


def test_a_read_only_folder_still_speaks(small_project, monkeypatch):
    small_project.close()
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)
    with Project(small_project.folder) as project:
        assert project.voice().names
        with pytest.raises(WorkbenchError, match="folder is read-only"):
            edit(project, 5, np.random.default_rng(0))
