import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from workbench.cli.main import main
from workbench.errors import FileError
from workbench.formats.textfile import write_text
from workbench.project.edit.tuning_store import keep_sentences, kept_sentences
from workbench.project.project import Project
from workbench.project.store.corpus_credit import find_credit

SPEAKER = """
import sys, pathlib, numpy, workbench
from workbench.formats import bundle
for bundle._LARGEST_IN_MEMORY in (1 << 40, 0):
    path = pathlib.Path(sys.argv[1])
    contents, voice = path.read_bytes(), workbench.load_voice(path)
    before = voice.say("p l iy1 z", phones=True).samples
    for other in (bytes(len(contents)), b""):
        path.write_bytes(other)
        assert numpy.array_equal(voice.say("p l iy1 z", phones=True).samples, before)
    path.write_bytes(contents)
"""


def test_a_loaded_voice_outlives_its_file(built_small_project, tmp_path):
    assert main(["export", str(built_small_project.folder), "--voice", str(tmp_path / "a.voice")]) == 0
    subprocess.run([sys.executable, "-c", SPEAKER, tmp_path / "a.voice"], check=True, cwd=Path(__file__).parents[2])


@pytest.mark.skipif(sys.platform != "linux", reason="other systems flush by other calls")
def test_a_file_is_flushed_before_its_rename_and_its_folder_after(tmp_path, monkeypatch):
    flushed, path = [], tmp_path / "a.txt"
    monkeypatch.setattr(os, "fsync", lambda file: flushed.append((stat.S_ISDIR(os.fstat(file).st_mode), path.exists())))
    write_text(path, "text")
    assert flushed == [(False, False), (True, True)]


def test_commits_wait_for_the_journal_to_be_deleted(built_small_project):
    assert built_small_project.database.query("PRAGMA synchronous") == [(3,)]


@pytest.mark.parametrize("contents", [None, b"", b"\0" * 500, b"\xef\xbb\xbf\r\n"])
def test_a_lost_phone_set_is_restored_with_a_notice(project_folder, contents, caplog):
    path = project_folder / "phoneset.toml"
    original = path.read_bytes()
    path.unlink() if contents is None else path.write_bytes(contents)
    with Project(project_folder) as project:
        assert "restored" in project.notices[0]
    assert "restored" in caplog.text
    assert path.read_bytes() == original


def test_a_phone_set_with_a_mistake_is_left_alone(project_folder):
    (project_folder / "phoneset.toml").write_text("[phones")
    with pytest.raises(FileError, match=r"phoneset\.toml"):
        Project(project_folder)
    assert (project_folder / "phoneset.toml").read_text() == "[phones"


def test_a_backup_holds_only_what_was_committed_and_overwrites_nothing(project, tmp_path, capsys):
    keep_sentences(project.history, ["Keep this."])
    command = ["backup", str(project.folder), str(tmp_path / "new/copy")]
    with project.database.transaction() as sql:
        sql.execute("DELETE FROM item")
        assert main(command) == 0
    with Project(tmp_path / "new/copy") as copy:
        assert kept_sentences(copy.history) == ["Keep this."]
        assert copy.history.undo()
        assert (copy.phoneset, copy.corpus, copy.notices) == (project.phoneset, project.corpus, [])
    assert main(command) == 1
    assert "overwrites nothing" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("COPYING", "Free.\n\n####\n##  Université X  ##\n##  Copyright (c) 2003  ##\n", "2003 Université X"),
        ("licence.txt", "MIT License\r\n\r\nCopyright 2020 Renée\r\n", "Copyright 2020 Renée. MIT License"),
        (
            "README.md",
            "# Tales\n\nSome tales.\n\nRead by Renée, and\nin the public domain.",
            "Renée, and in the public",
        ),
    ],
)
def test_a_credit_is_found(tmp_path, name, text, expected, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert expected in find_credit(tmp_path).line


def test_a_licence_that_cannot_be_read_is_named(tmp_path):
    (tmp_path / "LICENSE").write_text("Terms. " * 50_000)
    assert "LICENSE could not be read" in find_credit(tmp_path).line


def test_a_readme_without_terms_gives_no_credit(tmp_path):
    (tmp_path / "README").write_text("The files are in wav.")
    assert not find_credit(tmp_path).line


def test_an_existing_project_gains_a_credit_that_voices_carry_and_the_user_can_change(
    small_project, small_corpus, tmp_path, capsys
):
    def output(*arguments):
        assert main(list(map(str, arguments))) == 0
        return capsys.readouterr().out

    small_project.close()
    (small_corpus / "LICENSE").write_text("Copyright 2020 A. Speaker\n\nKeep this notice.")
    output("export", small_project.folder, "--voice", tmp_path / "a.voice")
    line, *licence = output("credit", tmp_path / "a.voice").splitlines()
    assert "Copyright 2020 A. Speaker" in line
    assert "Keep this notice." in licence
    for own, shown in (("Spoken by <me>", "Spoken by <me>"), ("", "There is no credit.")):
        output("credit", small_project.folder, "--set", own)
        assert output("credit", small_project.folder).splitlines()[0] == shown
