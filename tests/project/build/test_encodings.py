from dataclasses import replace

import numpy as np
import pytest
import soundfile

from workbench.cli.main import main
from workbench.errors import WorkbenchError
from workbench.formats.encodings import decoded, encoding_named, reading_in
from workbench.project.build.building import take_in_changes
from workbench.project.project import Project
from workbench.project.reports.import_report import import_report

RUSSIAN, CZECH = "Она читала новую книгу", "Přečetl celou knihu"


def corpus_of(folder, *texts):
    folder.mkdir()
    for name, text in zip("abc", texts, strict=False):
        soundfile.write(folder / f"{name}.wav", np.sin(np.arange(16000) / 9) / 4, 16000)
        (folder / f"{name}.txt").write_bytes(text)
    return folder


def texts_of(project):
    return [record.text for record in project.catalogue.records.values()]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Windows-1250", CZECH),
        ("win1251", RUSSIAN),
        ("KOI8-R", RUSSIAN),
        ("GBK", "我们去学校"),
        ("iso-2022-jp", "猫だ"),
    ],
)
def test_a_named_code_page_is_read_and_unicode_still_is(name, text):
    with reading_in(name):
        assert [decoded(text.encode(each)) for each in (encoding_named(name), "utf-8", "utf-16")] == [text] * 3


@pytest.mark.parametrize("name", ["klingon", "base64", "unicode_escape", "a\0b"])
def test_what_is_no_code_page_is_refused(name):
    with pytest.raises(WorkbenchError, match="unknown encoding"):
        encoding_named(name)


def test_utf8_with_a_stray_byte_is_not_taken_for_the_named_code_page():
    with reading_in("cp1250"):
        assert decoded(CZECH.encode() + b" a\x9e") == f"{CZECH} až"


def test_bytes_outside_the_named_code_page_are_refused_by_line():
    with reading_in("cp1251"), pytest.raises(WorkbenchError, match="line 2 is not in the encoding cp1251"):
        decoded(b"a\n\x98")


def test_the_refusal_says_how_and_the_project_remembers(tmp_path, capsys):
    corpus = corpus_of(tmp_path / "corpus", RUSSIAN.encode("koi8-r"), RUSSIAN.encode("koi8-r"), RUSSIAN.encode())
    command = ["new", str(tmp_path / "project"), "--corpus", str(corpus), "--language", "en"]
    assert main(command) == 1
    assert "a.txt: cannot tell" in (refusal := capsys.readouterr().err) and "--encoding" in refusal
    assert main([*command, "--encoding", "KOI8-R"]) == 0
    with Project(tmp_path / "project") as project:
        assert (texts_of(project), project.encoding) == ([RUSSIAN] * 3, "koi8-r")


def test_a_presumed_code_page_is_reported_and_can_be_put_right(tmp_path):
    corpus = corpus_of(tmp_path / "corpus", CZECH.encode("cp1250"))
    with Project.create(tmp_path / "project", corpus, "en") as project:
        assert "read as Windows-1252" in import_report(project).summary
        phoneset = project.folder / "phoneset.toml"
        choices = replace(project.choices, encoding="cp1250")
        take_in_changes(project.catalogue, project._place, project.language, phoneset, lambda *_: None, choices)
        assert texts_of(project) == [CZECH]
        assert "Windows-1252" not in import_report(project).summary
