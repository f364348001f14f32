import io
import sys
from argparse import Namespace

import pytest

from tests.material import demo_speech
from workbench.cli.console import expand_wildcards, use_utf8_when_redirected
from workbench.cli.main import main
from workbench.formats.sound.wav_file import write_wav


def test_wildcards_are_expanded_and_brackets_are_not(tmp_path):
    folder = tmp_path / "returns [new]"
    folder.mkdir()
    for name in ("answers-b.json", "answers-a.json", "notes.json"):
        (folder / name).touch()
    options = Namespace(files=[folder / "answers-*.json", folder / "?.txt"], output=folder / "*", words=["*"])
    expand_wildcards(options)
    assert [path.name for path in options.files] == ["answers-a.json", "answers-b.json", "?.txt"]
    assert (options.output, options.words) == (folder / "*", ["*"])


def test_a_command_takes_a_pattern_and_names_one_that_matches_nothing(tmp_path, capsys):
    for name in "ab":
        write_wav(tmp_path / f"{name}.wav", demo_speech()[:16000], 16000)
    assert main(["marks", str(tmp_path / "*.wav"), str(tmp_path / "x*.flac"), "-o", str(tmp_path / "out")]) == 1
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.txt", "b.txt"]
    assert "x*.flac" in capsys.readouterr().err


@pytest.mark.parametrize(("asked", "encoding"), [("", "utf-8"), ("cp1252", "cp1252")])
def test_redirected_streams_are_utf8_unless_the_user_says_otherwise(monkeypatch, asked, encoding):
    monkeypatch.setenv("PYTHONIOENCODING", asked)
    output = io.BytesIO()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("café".encode(encoding)), "cp1252"))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(output, "cp1252"))
    use_utf8_when_redirected()
    print(sys.stdin.read(), "橋", end="", flush=True)
    assert output.getvalue() == "café 橋".encode(encoding, "backslashreplace")
