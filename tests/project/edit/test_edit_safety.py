import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zlib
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


EDITOR = """
import json, os, sys, zlib
from pathlib import Path
import numpy as np
from tests.project.edit.editing import edit
from workbench.errors import WorkbenchError
from workbench.project.project import Project

for seed in sys.stdin:
    if child := os.fork():
        os.waitpid(child, 0)
        print(json.dumps("dead"), flush=True)
        continue
    project, rng = Project(Path(sys.argv[1])), np.random.default_rng(int(seed))
    print(os.getpid(), flush=True)
    while True:
        try:
            if edit(project, rng.integers(9), rng):
                ((step,),) = project.database.query("SELECT max(id) FROM step")
                state = repr(project.database.query("SELECT * FROM item ORDER BY kind, key"))
                os.write(1, (json.dumps([step, zlib.crc32(state.encode())]) + "\\n").encode())
        except WorkbenchError:
            pass
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork, to start fifty editors quickly")
def test_no_confirmed_edit_is_lost_when_the_process_is_killed(small_project):
    folder, rng, confirmed_in_all = small_project.folder, np.random.default_rng(0), 0
    small_project.close()
    command, pipe = [sys.executable, "-c", EDITOR, folder], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=Path(__file__).parents[3]) as editors:
        for seed in range(50):
            print(seed, file=editors.stdin, flush=True)
            victim, last = int(editors.stdout.readline()), json.loads(editors.stdout.readline())
            time.sleep(rng.uniform(0, 0.04))
            os.kill(victim, signal.SIGKILL)
            while (line := json.loads(editors.stdout.readline())) != "dead":
                last = line
            with Project(folder) as project:
                assert not project.refusal
                assert project.database.query("PRAGMA integrity_check") == [("ok",)]
                ((newest,),) = project.database.query("SELECT max(id) FROM step")
                assert newest - last[0] in (0, 1)
                if newest > last[0]:
                    project.history.undo()
                assert zlib.crc32(repr(items(project)).encode()) == last[1]
            confirmed_in_all = last[0]
    assert confirmed_in_all >= 50
    with Project(folder) as project:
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
