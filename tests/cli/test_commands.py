import json
import subprocess
import sys

import numpy as np
import pytest

from tests.material import demo_speech
from workbench.cli.main import main, make_parser
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.locations import resource
from workbench.project import loaded_voice


def run(*arguments):
    return main([str(argument) for argument in arguments])


def commands():
    return list(make_parser()._subparsers._group_actions[0].choices)


@pytest.mark.parametrize("command", commands())
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        run(command, "--help")
    assert f"usage: workbench {command}" in capsys.readouterr().out


def test_new_build_say_with_a_report(small_corpus, tmp_path):
    project, output = tmp_path / "my voice", tmp_path / "out" / "a.wav"
    assert run("new", project, "--corpus", small_corpus) == run("build", project) == 0
    assert run("say", project, "Press 1. Then wait.", "-o", output, "--report") == 0
    report = json.loads(output.with_suffix(".json").read_text())
    units = report["units"]
    assert report["seconds"] == pytest.approx(read_audio(output).duration_s) == units[-1]["end"]
    assert report["units_per_run"] == len(units) / report["runs"]
    assert [unit["start"] for unit in units[1:]] == pytest.approx([unit["end"] for unit in units[:-1]])
    assert report["cost"]["max"] == max(unit["target_cost"] + unit["join_cost"] for unit in units)
    assert report["cost"]["average"] < report["cost"]["rms"] < report["cost"]["max"]

    longest = max((unit for unit in units if "pau" not in unit["name"]), key=lambda unit: unit["end"] - unit["start"])
    source = read_audio(small_corpus / "wav" / f"{longest['utterance']}.wav").samples
    heard = read_audio(output).samples[round(longest["start"] * 16000) :][200:600]
    recorded = source[round(longest["source_start"] * 16000) :][100:700]
    assert max(abs(np.corrcoef(heard, recorded[lag : lag + 400])[0, 1]) for lag in range(200)) > 0.9


def test_say_takes_lines_phones_and_recordings(demo_folder, small_corpus, tmp_path, capsys):
    (tmp_path / "lines.txt").write_bytes("One café.\r\n\r\n☃\r\nThree.\r\n".encode("utf-16"))
    assert run("say", demo_folder, "--file", tmp_path / "lines.txt", "-o", tmp_path / "all") == 1
    assert sorted(path.name for path in (tmp_path / "all").iterdir()) == ["000.wav", "002.wav"]
    assert "lines.txt: sentence 2" in capsys.readouterr().err
    assert run("say", demo_folder, "--phones", "HH AH0 L OW1", "-o", tmp_path / "p.wav") == 0
    audio, labels = small_corpus / "wav/take_01.wav", small_corpus / "lab/take_01.lab"
    assert run("say", demo_folder, "--like", audio, "--labels", labels, "-o", tmp_path / "l.wav") == 0
    assert read_audio(tmp_path / "l.wav").duration_s == pytest.approx(read_audio(audio).duration_s, rel=0.05)


@pytest.mark.parametrize("text", [[], ["Goodbye."]], ids=["recognised", "aligned"])
def test_a_recording_without_labels_is_copied(demo_folder, tmp_path, text):
    like, output = tmp_path / "like.wav", tmp_path / "a.wav"
    write_wav(like, demo_speech("vm-goodbye"), 16000)
    assert run("say", demo_folder, *text, "--like", like, "-o", output, "--report", "--set", "render.psola=full") == 0
    assert "ay_L" in [unit["name"] for unit in json.loads(output.with_suffix(".json").read_text())["units"]]
    assert read_audio(output).duration_s == pytest.approx(read_audio(like).duration_s, rel=0.02)


def test_a_long_recording_is_not_copied(demo_folder, tmp_path, capsys):
    write_wav(tmp_path / "long.wav", np.resize(demo_speech(), 121 * 16000), 16000)
    assert run("say", demo_folder, "--like", tmp_path / "long.wav", "-o", tmp_path / "a.wav") == 1
    assert "long.wav: a recording to imitate may last at most 120 s" in capsys.readouterr().err


def test_text_with_a_dash_goes_last_and_speed_shortens_it(demo_folder, tmp_path, capsys):
    usual, quick = tmp_path / "usual.wav", tmp_path / "quick.wav"
    with pytest.raises(SystemExit, match="2"):
        run("say", demo_folder, "-o", usual, "-press")
    (line,) = capsys.readouterr().err.splitlines()
    assert "after --" in line
    assert run("say", demo_folder, "-o", usual, "--", "-press") == 0
    assert run("say", demo_folder, "-o", quick, "--speed", 2, "--", "-press") == 0
    assert read_audio(quick).duration_s == pytest.approx(read_audio(usual).duration_s / 2, rel=0.02)


def test_ctrl_c_gives_one_line_and_status_130(tmp_path, monkeypatch, capsys):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(loaded_voice, "open_voice", interrupt)
    assert run("say", tmp_path, "Hi", "-o", tmp_path / "a.wav") == 130
    assert capsys.readouterr().err == "workbench: interrupted\n"


def test_marks_go_on_past_a_bad_file(small_corpus, tmp_path, capsys):
    (tmp_path / "bad.wav").write_text("no sound")
    assert run("marks", tmp_path / "bad.wav", small_corpus / "wav/take_01.wav", "-o", tmp_path / "marks") == 1
    assert "bad.wav" in capsys.readouterr().err
    assert 150 < 1 / np.median(np.diff(np.loadtxt(tmp_path / "marks/take_01.txt"))) < 260


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["say", "nowhere", "Hi", "-o", "a.wav"], "nowhere"),
        (["say", "DEMO", "", "-o", "a.wav"], "nothing to say"),
        (["say", "DEMO", "Hi", "-o", "a.wav", "--preset", "best"], "no preset or file 'best'"),
        (["say", "DEMO", "Hi", "-o", "a.wav", "--set", "join.f0=high"], "join.f0 must be a number"),
        (["say", "DEMO", "--file", "none.txt", "-o", "out"], "none.txt: no such file"),
        (["say", "DEMO", "a " * 1_100_000, "-o", "a.wav"], "the limit is"),
        (["say", "DEMO", "aa " * 30_001, "--phones", "-o", "a.wav"], "30,000"),
        (["say", "DEMO", "Hi", "-o", "a.m4a"], "a.m4a: this format cannot be written"),
        (["say", "DEMO", "Hi", "-o", "a.opus", "--rate", "44100"], "Opus has no sample rate of 44100 Hz"),
        (["say", "DEMO", "Hi", "-o", "a.mp3", "--loudness", "nan"], "the loudness must be from"),
        (["say", "DEMO", "Hi", "-o", "folder/"], "folder/: not the name of a file"),
        (["say", "DEMO", "caf\udce9", "-o", "a.wav"], "not valid UTF-8"),
        (["tune", "DEMO", "-o", "."], "is a directory"),
        (["new", "project", "--corpus", "missing"], "missing"),
        (["build", "."], "not a project"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[0],
)
def test_failure_is_one_line_and_leaves_nothing(arguments, words, demo_folder, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(*(demo_folder if argument == "DEMO" else argument for argument in arguments)) == 1 + (
        "--set" in arguments
    )
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert not list(tmp_path.iterdir())


def test_speaking_needs_neither_qt_nor_a_sound_device(demo_folder, tmp_path):
    script = (
        "import sys; from workbench.cli.main import main; main(); print({'PySide6', 'sounddevice'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "say", demo_folder, "Hello", "-o", tmp_path / "a.wav"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "set()\n"
    assert (tmp_path / "a.wav").exists()


def test_coverage_writes_a_script(demo_folder, tmp_path, capsys):
    (tmp_path / "pool.txt").write_text("Please enter your password.\nMeasure the treasure.\n")
    options = ["--unit", "phone", "--pool", tmp_path / "pool.txt", "-o", tmp_path / "s.txt"]
    assert run("coverage", demo_folder, *options) == 0
    assert (tmp_path / "s.txt").read_text() == "Measure the treasure.\n"
    assert "never recorded: zh" in capsys.readouterr().out


def test_coverage_can_draw_on_the_builtin_pool(demo_folder, tmp_path):
    assert run("coverage", demo_folder, "--unit", "phone", "--builtin-pool", "-o", tmp_path / "s.txt") == 0
    (sentence,) = (tmp_path / "s.txt").read_text().splitlines()
    assert sentence in resource("prompts", "en.txt").read_text("utf-8").splitlines()


def test_speech_never_overwrites_another_kind_of_file(demo_folder, tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    for output, cause in (("notes.txt", "not WAV"), ("notes.txt/a.wav", "a folder is needed")):
        assert run("say", demo_folder, "Hi", "-o", tmp_path / output) == 1
        assert cause in capsys.readouterr().err
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_text_survives_the_c_locale(demo_folder, capsys):
    assert run("lexicon", demo_folder, "café".encode().decode("ascii", "surrogateescape")) == 0
    assert "\tk " in capsys.readouterr().out


def test_no_output_overwrites_the_corpus_or_a_file_of_another_kind(small_project, small_corpus, tmp_path, capsys):
    recording, film = small_corpus / "wav" / "take_00.wav", tmp_path / "film.avi"
    film.write_bytes(b"RIFF\0\0\0\0AVI LIST")
    before = recording.read_bytes(), film.read_bytes()
    for path, cause in ((recording, "only ever read"), (film, "would overwrite")):
        for command in (("say", small_project.folder, "Hi", "-o"), ("export", small_project.folder, "--voice")):
            assert run(*command, path) == 1
            assert cause in capsys.readouterr().err
    assert (recording.read_bytes(), film.read_bytes()) == before


@pytest.mark.parametrize("mistake", [["--speed", "0"], ["--labels", "a.lab"], ["--like", "a.wav", "--phones"]])
def test_options_that_cannot_hold_exit_with_2(demo_folder, tmp_path, mistake):
    assert run("say", demo_folder, "m ay", "-o", tmp_path / "a.wav", *mistake) == 2
