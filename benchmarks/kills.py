"""Kills a process again and again while it stores edits and listening answers, and counts what was lost.

Each victim is forked from this process, so nothing is imported twice. It announces each change before making it, and
confirms it once the workbench has. After the kill, the project must hold every confirmed change. The one change that
was announced but not confirmed may be there or not, but must be whole.
"""

import argparse
import json
import os
import shutil
import signal
import tempfile
import time
import traceback
import zlib
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.listening.model import Design, Kind, ListeningTest, Source, System
from workbench.listening.sitting import Sitting
from workbench.listening.store import ListeningStore
from workbench.project.edit.label_edits import relabel
from workbench.project.project import Project

LONGEST_WAIT_S = 0.02
SYSTEMS = tuple(System(name, Source.PRESET, name) for name in ("a", "b"))
TEST = ListeningTest("kills", Design("kills", Kind.OPINION, SYSTEMS, tuple(map(str, range(100)))), (), 16000)


@dataclass
class Tally:
    kills: int = 0
    within_a_transaction: int = 0
    confirmed_edits: int = 0
    confirmed_answers: int = 0
    lost_or_wrong: int = 0
    damaged_or_locked: int = 0


def fingerprint(utterance):
    return zlib.crc32(repr((utterance.labels, utterance.marks.tolist())).encode())


def stored_state(project, names):
    """Returns the fingerprint of each edited utterance and the rating of each answer, as the project now has them."""
    state = {f"edit {name}": fingerprint(project.utterance(name)) for name in names}
    rows = project.database.query("SELECT listener, number, contents ->> '$.values[0]' FROM answer")
    return state | {f"answer {listener} {number}": value for listener, number, value in rows}


def work_until_killed(folder, names, seed, pipe):
    project, rng = Project(folder), np.random.default_rng(seed)
    store = ListeningStore(project)
    sitting = Sitting(store, TEST, f"listener {seed}")
    while True:
        if rng.random() < 0.5 and not sitting.is_finished:
            rating = int(rng.integers(1, 6))
            print(json.dumps([f"answer {sitting.listener.name} {sitting.number}", rating]), file=pipe, flush=True)
            sitting.heard.add(0)
            sitting.answer([rating])
        else:
            old = project.utterance(names[rng.integers(len(names))])
            labels = relabel(old.labels, int(rng.integers(len(old.labels))), str(rng.choice(project.phoneset.names)))
            new = replace(old, labels=labels, marks=np.setxor1d(old.marks, [rng.integers(old.sample_count)]))
            print(json.dumps([f"edit {old.name}", fingerprint(new)]), file=pipe, flush=True)
            project.save("Edit", new)
        print("done", file=pipe, flush=True)


def kill_one(folder, names, seed):
    """Starts a victim, kills it at a random moment after its first confirmation, and returns the lines it wrote."""
    reading, writing = os.pipe()
    if not (victim := os.fork()):
        try:
            os.close(reading)
            work_until_killed(folder, names, seed, os.fdopen(writing, "w"))
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        first = pipe.readline() + pipe.readline()
        time.sleep(np.random.default_rng([seed, 1]).uniform(0, LONGEST_WAIT_S))
        os.kill(victim, signal.SIGKILL)
        assert os.WIFSIGNALED(os.waitpid(victim, 0)[1]), "the victim failed before it was killed"
        return (first + pipe.read()).split("\n")[:-1]


def run(folder, kills):
    """Changes the project in `folder`, which must be built, and returns the tally."""
    tally = Tally()
    with Project(folder) as project:
        ListeningStore(project).add(TEST, {})
        names = project.utterances.names()[:3]
        expected = stored_state(project, names)
    for seed in range(kills):
        lines = kill_one(folder, names, seed)
        changes = [json.loads(line) for line in lines[::2]]
        confirmed = changes[: len(lines) // 2]
        expected |= dict(confirmed)
        allowed = expected | dict(changes)
        tally.kills += 1
        tally.within_a_transaction += (folder / "project.sqlite-journal").exists()
        tally.confirmed_edits += sum(key.startswith("edit") for key, _ in confirmed)
        tally.confirmed_answers += sum(key.startswith("answer") for key, _ in confirmed)
        with Project(folder) as project:
            is_sound = project.database.query("PRAGMA integrity_check") == [("ok",)]
            tally.damaged_or_locked += bool(project.refusal) or not is_sound
            found = stored_state(project, names)
        if found not in (expected, allowed):
            keys = found.keys() | allowed.keys()
            tally.lost_or_wrong += sum(found.get(key) not in (expected.get(key), allowed.get(key)) for key in keys)
        expected = found
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path, help="a built project; only a copy of it is changed")
    parser.add_argument("--kills", type=int, default=1000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        tally = run(shutil.copytree(options.project, Path(scratch, "project")), options.kills)
    for name, count in vars(tally).items():
        print(f"{name.replace('_', ' ')}: {count:,}")
    raise SystemExit(bool(tally.lost_or_wrong or tally.damaged_or_locked))


if __name__ == "__main__":
    main()
