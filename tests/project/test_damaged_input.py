"""A damaged file that is brought to a project gives a result, or an error in one line that names the file."""

import random
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import workbench
from tests.mutation import count_read, damaged_arrays, damaged_json
from workbench.errors import FileError
from workbench.formats.bundle import read_bundle, write_bundle
from workbench.project.edit.batch.files import import_corrections
from workbench.project.exporting import export_labels, export_marks
from workbench.project.project import Project
from workbench.project.store.notes import notes_on
from workbench.project.store.takes import BEGUN
from workbench.project.takes.prompts import read_own_text
from workbench.project.takes.store import all_takes, recover_takes, take_sound

FILES = Path(__file__).parents[1] / "released" / "2"
ROUNDS = 30


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    with Project(shutil.copytree(FILES, tmp_path_factory.mktemp("damage") / "files") / "project") as opened:
        opened.voice()
        yield opened


@pytest.mark.parametrize(
    "text", ["Dr. Lee paid $3.50. Is it\nso?\n\n“Yes,” I said.\n", '( a1 "One." )\n( a2 "Two." )\n']
)
def test_prompts(project, tmp_path, text):
    assert count_read(lambda path: read_own_text(project, path), text.encode(), tmp_path, ROUNDS, name="mine.txt")


@pytest.mark.parametrize("format_name", ["textgrid", "textgrid-short", "htk", "mlf", "est", "est-binary"])
def test_corrections_and_their_notes(project, tmp_path, format_name):
    are_marks = format_name.startswith("est")
    (export_marks if are_marks else export_labels)(project, tmp_path / "out", format_name)
    seed = next((tmp_path / "out").glob("*.mlf" if format_name == "mlf" else "u0.*"))

    def read(path):
        batch = import_corrections(project, **{"marks" if are_marks else "labels": [path]})
        if project.history.commit("Import", batch.items):
            utterance = project.utterance("u0")
            assert len(utterance.units) and all(0 <= mark < utterance.sample_count for mark in utterance.marks)
            assert all(0 <= time_s <= 0.64 for note in notes_on(project.history, "u0") for time_s in note.span_s or ())
            project.history.undo()

    assert count_read(read, seed.read_bytes(), tmp_path, ROUNDS, name=seed.name) < ROUNDS


def test_an_unfinished_take(project):
    folder, outcomes = project.folder / "takes", []

    def recover(path):
        name = f"cut_{len(outcomes)}"
        file = shutil.copy(path, folder / f"{name}.wav")
        project.catalogue.set_settings(**{BEGUN: [(file.name, name, "Me.")]})
        (notice,) = recover_takes(project)
        outcomes.append(is_kept := "are kept" in notice)
        assert file.read_bytes() == path.read_bytes() and not recover_takes(project)
        assert len(take_sound(project, all_takes(project)[-1]).samples) if is_kept else file.name in notice

    count_read(recover, (folder / "take_00002-1.wav").read_bytes(), project.folder.parent, ROUNDS, 50, "cut_")
    assert any(outcomes) and not all(outcomes)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_small_voice_whose_checksums_hold(tmp_path):
    bundle, path = read_bundle(FILES / "small.voice", "voice", 2, is_cache=False), tmp_path / "bad.voice"
    chance, rng = random.Random(0), np.random.default_rng(0)
    damaged = [replace(bundle, facts=damaged_json(bundle.facts, chance)) for _ in range(ROUNDS)]
    for name, array in bundle.arrays.items():
        if name.startswith("compact.") or name.endswith((".bytes", ".step")):
            damaged += [replace(bundle, arrays={**bundle.arrays, name: each}) for each in damaged_arrays(array, rng)]
    refused = 0
    for each in damaged:
        write_bundle(path, each)
        try:
            voice = workbench.load_voice(path)
        except FileError as error:
            assert error.path == path and "\n" not in str(error)
            refused += 1
        else:
            assert np.isfinite(voice.say("See me, ma.").samples).all()
    assert 0 < refused < len(damaged)
