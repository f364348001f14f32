from dataclasses import replace

import numpy as np
import pytest

from tests.formats.samples import PHONES, WORDS, rows
from tests.material import demo_speech
from workbench.cli.main import main
from workbench.errors import FileError
from workbench.formats.labels import LABEL_FORMATS, read_master_labels, write_labels
from workbench.formats.marks import read_marks
from workbench.formats.sound.wav_file import write_wav
from workbench.project.exporting import export_labels, export_marks
from workbench.project.project import Project
from workbench.speech.reading import Syllable

CORRECTED = [(0, 0.25), (0.25, 0.35), (0.35, 0.42), (0.42, 0.5), (0.5, 0.75)]


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    for at, name in enumerate(["one", "takes/two.1"]):
        write_wav(folder / "takes" / f"{name}.wav", demo_speech()[at * 12000 :][:12000], 16000)
        write_labels(folder / "takes" / f"{name}.TextGrid", [WORDS, PHONES], "textgrid")
    with Project.create(folder / "project", folder / "takes", "en") as project:
        project.build()
        utterance = project.utterance("takes/two.1")
        labels = replace(utterance.labels, bounds=(0, 4000, 5600, 6720, 8000, 12000))
        project.save("Correct", replace(utterance, labels=labels, marks=np.array([4000, 4160])))
        yield project


@pytest.mark.parametrize("format_name", LABEL_FORMATS)
def test_labels_are_exported_as_corrected(corrected, tmp_path, format_name):
    assert export_labels(corrected, tmp_path, format_name) == 2
    name = "labels.mlf" if format_name == "mlf" else f"takes/two.1{LABEL_FORMATS[format_name].suffix}"
    labels = list(read_master_labels(tmp_path / name).values())[-1]
    assert [row[:2] for row in rows(labels.phones)] == CORRECTED
    assert labels.text == ("moon" if format_name.startswith(("textgrid", "mlf")) else "")
    if format_name == "hts":
        assert [word.pronunciations for word in labels.words] == [((Syllable(("m", "uw", "n"), 1),),)]


def test_the_command_exports_while_the_project_is_open(corrected, tmp_path):
    folders = ["--labels", str(tmp_path), "--marks", str(tmp_path)]
    assert main(["export", str(corrected.folder), *folders, "--to", "pointprocess"]) == 0
    assert read_marks(tmp_path / "takes/two.1.PointProcess").tolist() == [0.25, 0.26]
    assert (tmp_path / "one.TextGrid").is_file()


@pytest.mark.parametrize("export", [export_labels, export_marks])
def test_nothing_is_written_into_the_corpus(corrected, export):
    before = set(corrected.corpus.rglob("*"))
    for folder in (corrected.corpus / "new", corrected.corpus.parent):
        with pytest.raises(FileError, match="only ever read"):
            export(corrected, folder)
    assert set(corrected.corpus.rglob("*")) == before
