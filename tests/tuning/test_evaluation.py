import csv
from dataclasses import replace

import pytest

from workbench.cli.main import main
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.storage.export import for_export
from workbench.engine.storage.voice_file import write_voice
from workbench.tuning.comparison import changes
from workbench.tuning.measures import JOIN_TYPES, speak_all, tabulate


def test_the_measures_agree_with_the_path(voice):
    request, preset = Request("Seven small boats were waiting."), builtin_preset("default")
    path = speak(voice, request, preset).path
    table = tabulate(speak_all(voice, [request, Request("☃"), request], preset))
    assert (table["ndss"], table["alss"]) == (path.runs, len(path.candidates) / path.runs)
    assert sum(table[f"joins_{kind}"] for kind in JOIN_TYPES) == path.runs - 1
    assert sum(value for name, value in table.items() if name.endswith("_mean")) == pytest.approx(table["mean_cost"])
    assert table["largest_cost"] == path.local_costs.max()


def test_a_sweep_of_a_setting_and_the_size_is_written_as_csv(demo_folder, tmp_path, capsys):
    (tmp_path / "lines.txt").write_text("Seven small boats were waiting.\nThe line is busy.\n")
    options = ["--preset", "rms", "--sweep", "join.cut=0,9", "--sizes", "30%,100%", "-o", str(tmp_path / "out.csv")]
    assert main(["evaluate", str(demo_folder), str(tmp_path / "lines.txt"), *options]) == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        small, _, whole, long_runs = (
            {key: float(row[key] or 0) for key in list(row)[1:]} for row in csv.DictReader(file)
        )
    assert small["minutes"] < whole["minutes"] / 2
    assert small["voice_mb"] < whole["voice_mb"]
    assert small["mean_cost"] > whole["mean_cost"]
    assert long_runs["alss"] > whole["alss"]
    assert small["speaker_pitch_range"] == whole["speaker_pitch_range"] > whole["pitch_range"] > 1
    assert whole["speaker_pitch_steps"] > 0
    printed = capsys.readouterr().out
    assert "ndss" in printed
    assert "not measured" not in printed


def test_a_diphone_dictionary_is_measured_without_its_speaker(voice, tmp_path, capsys):
    write_voice(tmp_path / "small.voice", for_export(voice, builtin_preset("diphone"), is_only_preset=True))
    (tmp_path / "lines.txt").write_text("Seven small boats were waiting.\n")
    assert main(["evaluate", str(tmp_path / "small.voice"), str(tmp_path / "lines.txt")]) == 0
    printed = capsys.readouterr().out
    assert "pitch_range" in printed
    assert "speaker_pitch" not in printed
    assert "no whole recordings" in printed


def test_changed_sentences_come_worst_first_and_unchanged_ones_last(voice):
    before = speak_all(voice, [Request(text) for text in ("Same.", "Better.", "Worse.")], builtin_preset("default"))
    same, better, worse = before
    after = [
        same,
        replace(better, sources=better.sources + 10**15, distortion=better.distortion - 1),
        replace(worse, sources=worse.sources + 10**15, distortion=worse.distortion + 1),
    ]
    found = [(change.text, change.changed_share) for change in changes(before, after)]
    assert found == [("Worse.", 1), ("Better.", 1), ("Same.", 0)]
