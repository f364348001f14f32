import shutil
from dataclasses import replace

import numpy as np
import pytest

from workbench.cli.main import main
from workbench.errors import FileError
from workbench.formats.sound.audio_file import read_audio
from workbench.project.corpus import scan_corpus
from workbench.project.corpus_export import export_corpus
from workbench.project.project import Project
from workbench.project.recordings.utterance import Review, UtteranceText
from workbench.project.store.corpus_credit import find_credit


def test_the_export_reads_back_as_the_utterances_in_use_with_their_corrections(small_corpus, tmp_path):
    for old, new in (("take_03", "day 2/a"), ("take_04", "#b|c"), ("take_05", "_b_c")):
        path = small_corpus / "wav" / f"{new}.wav"
        path.parent.mkdir(exist_ok=True)
        (small_corpus / "wav" / f"{old}.wav").rename(path)
        shutil.move(small_corpus / "lab" / f"{old}.lab", path.with_suffix(".lab"))
        path.with_suffix(".txt").write_text("Please hold.")
    (small_corpus / "LICENSE").write_text("Copyright 2020 A. Speaker\n\nShare alike.")
    out = tmp_path / "out"
    with Project.create(tmp_path / "project", small_corpus) as project:
        project.build()
        project.save("Edit", replace(project.utterance("take_00"), script=UtteranceText('"Press 12" | then\nwait.')))
        project.save("Leave out", replace(project.utterance("take_01"), review=Review(left_out=True)))
        export = export_corpus(project, out)
        names = {"#b|c": "_b_c_2"}
        expected = {names.get(name, name): project.utterance(name).samples() for name in project.utterances.names()}
    del expected["take_01"]
    listing = scan_corpus(out)
    assert {entry.name for entry in listing.entries} == expected.keys() and not listing.skipped
    for entry in listing.entries:
        assert entry.text and np.allclose(read_audio(entry.audio).samples, expected[entry.name], atol=1e-4)
    assert 'take_00|"Press 12" then wait.|"Press twelve" then wait.' in (out / "metadata.csv").read_text().splitlines()
    assert (export.written, export.unused, export.renamed, export.with_bars) == (29, 1, 1, 1)
    assert "A. Speaker" in find_credit(out).line and "Share alike." in find_credit(out).licence


def test_neither_the_corpus_nor_an_older_export_is_written_into(built_small_project, tmp_path, capsys):
    with pytest.raises(FileError, match="only ever read"):
        export_corpus(built_small_project, built_small_project.corpus / "out")
    command = ["export", str(built_small_project.folder), "--corpus", str(tmp_path / "out")]
    assert main(command) == 0 and "Wrote 30 utterances" in capsys.readouterr().out
    assert main(command) == 1 and "name a new folder" in capsys.readouterr().err


def test_an_export_that_is_stopped_leaves_nothing(built_small_project, tmp_path):
    def stop_midway(stage, done, total):
        if any((tmp_path / "out").rglob("*.wav")):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export_corpus(built_small_project, tmp_path / "out", stop_midway)
    assert not any((tmp_path / "out").iterdir())
