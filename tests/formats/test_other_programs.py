"""Praat and Festival's tools read what we write."""

import shutil
import subprocess

import numpy as np
import pytest

from tests.formats.samples import FAULTY, PHONES, ROWS, rows, saved, tier
from workbench.formats.labels import read_labels, read_phone_labels, write_labels
from workbench.formats.marks import read_marks, write_marks

TIMES_S = np.array([0.0125, 0.02, 0.031, 1.5])


def run(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"needs {program} (Debian: {'praat' if program == 'praat' else 'speech-tools'})")
    subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, timeout=60)


def saved_again_by_praat(folder):
    script = saved(folder, 'Read from file: "ours"\nSave as text file: "theirs"\n', "again.praat")
    run("praat", "--no-pref-files", "--run", script)
    return folder / "theirs"


@pytest.mark.parametrize("format_name", ["textgrid", "textgrid-short", "textgrid-utf16"])
def test_praat_reads_textgrids(tmp_path, format_name):
    words = tier("words", (0.25, 0.5, 'a "月"'))
    points = tier("tones", (0.3, 0.3, "H*"), (0.3, 0.3, "L"), is_points=True)
    faulty = read_labels(saved(tmp_path, FAULTY)).tiers[0]
    write_labels(tmp_path / "ours", [PHONES, words, points, faulty, tier("none")], format_name)
    tiers = read_labels(saved_again_by_praat(tmp_path)).tiers
    assert tiers == read_labels(tmp_path / "ours").tiers
    assert ["".join(item.label for item in each.intervals) for each in tiers[1:]] == ['a "月"', "H*L", "abcde", ""]


@pytest.mark.parametrize("times_s", [TIMES_S, TIMES_S[:0]])
@pytest.mark.parametrize("format_name", ["pointprocess", "pointprocess-short"])
def test_praat_reads_marks(tmp_path, format_name, times_s):
    write_marks(tmp_path / "ours", times_s, format_name, 2.0)
    assert read_marks(saved_again_by_praat(tmp_path)).tolist() == times_s.tolist()


@pytest.mark.parametrize(("format_name", "their_name"), [("xlabel", "esps"), ("htk", "htk")])
def test_ch_lab_reads_labels(tmp_path, format_name, their_name):
    write_labels(tmp_path / "ours", [PHONES], format_name)
    run("ch_lab", "-itype", their_name, tmp_path / "ours", "-otype", "esps", "-o", tmp_path / "theirs")
    assert rows(read_phone_labels(tmp_path / "theirs").phones) == ROWS


@pytest.mark.parametrize("their_name", ["est", "est_binary"])
@pytest.mark.parametrize("format_name", ["est", "est-binary"])
def test_ch_track_reads_marks(tmp_path, format_name, their_name):
    write_marks(tmp_path / "ours", TIMES_S, format_name, 2.0)
    run("ch_track", tmp_path / "ours", "-otype", their_name, "-o", tmp_path / "theirs")
    np.testing.assert_allclose(read_marks(tmp_path / "theirs"), TIMES_S, atol=1e-6)
