import pytest

from tests.formats.samples import FAULTY, PHONES, WORDS, saved
from workbench.cli.convert import LABEL_NAMES, MARK_NAMES
from workbench.cli.main import main
from workbench.formats.labels import LABEL_FORMATS, read_labels, write_labels, write_master_labels
from workbench.formats.marks import MARK_FORMATS, read_marks


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


def test_the_help_names_every_format():
    assert (tuple(LABEL_FORMATS), tuple(MARK_FORMATS)) == (LABEL_NAMES, MARK_NAMES)


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ((), "0.250000\t0.330000\tm"),
        (("--tier", "Words"), "0.250000\t0.500000\tmoon"),
        (("--tier", 2), "0.250000\t0.330000\tm"),
    ],
)
def test_audacity_gets_the_phones_unless_told_otherwise(tmp_path, options, line):
    write_labels(tmp_path / "in", [WORDS, PHONES], "textgrid")
    assert convert(tmp_path / "in", tmp_path / "out", "--to", "audacity", *options) == 0
    assert (tmp_path / "out").read_text().splitlines()[1] == line


@pytest.mark.parametrize("times", [("0 1000000 ", "1000000 2000000 "), ("", "")])
def test_contexts_survive_from_hts_to_hts_only(tmp_path, times):
    text = "{}x^x-sil+A=x/A:1;2\n{}x^sil-A+x=x/A:3\n".format(*times)
    convert(saved(tmp_path, text), tmp_path / "same.lab")
    convert(tmp_path / "in.lab", tmp_path / "mono.lab", "--to", "htk")
    assert (tmp_path / "same.lab").read_text() == text
    assert (tmp_path / "mono.lab").read_text() == "{}sil\n{}A\n".format(*times)


def test_states_can_be_kept(tmp_path):
    text = "0 500000 a[2]\n500000 1000000 a[3]\n"
    convert(saved(tmp_path, text), tmp_path / "out.lab", "--tier", "states")
    assert (tmp_path / "out.lab").read_text() == text


def test_faults_are_warned_of(tmp_path, capsys):
    assert convert(saved(tmp_path, FAULTY), tmp_path / "out.TextGrid") == 0
    warnings = capsys.readouterr().err
    assert all(fault in warnings for fault in ("reversed", "overlaps", "zero length"))


def test_marks_go_to_a_point_tier_and_back(tmp_path):
    convert(saved(tmp_path, "0.01\n0.02\n"), tmp_path / "a.TextGrid")
    convert(tmp_path / "a.TextGrid", tmp_path / "a.pm")
    assert read_marks(tmp_path / "a.pm").tolist() == [0.01, 0.02]


def test_a_master_label_file_is_split_into_a_folder(tmp_path):
    write_master_labels(tmp_path / "all", {"a": [PHONES], "day/b.1": [WORDS, PHONES]})
    assert convert(tmp_path / "all", tmp_path / "out", "--to", "textgrid") == 0
    assert [tier.name for tier in read_labels(tmp_path / "out/day/b.1.TextGrid").tiers] == ["phones", "words"]


def test_no_name_leads_out_of_the_folder(tmp_path):
    write_master_labels(tmp_path / "all", {"a": [PHONES], "../b": [PHONES]})
    assert convert(tmp_path / "all", tmp_path / "out", "--to", "htk") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["all"]


@pytest.mark.parametrize(
    ("content", "arguments", "cause"),
    [
        (FAULTY, ["out.xyz"], "--to"),
        (FAULTY, ["out.txt", "--tier", "tones"], "has no tier"),
        (FAULTY, ["out.pm"], "only a tier of points"),
        ("0.1\n0.2\n", ["out.lab"], "holds pitch marks"),
        ("Just words.", ["out.txt"], "holds no labels"),
        ("sil\na\nsil\n", ["out.txt"], "without times"),
    ],
)
def test_failure_is_one_line_and_writes_nothing(tmp_path, capsys, content, arguments, cause):
    assert convert(saved(tmp_path, content), tmp_path / arguments[0], *arguments[1:]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not (tmp_path / arguments[0]).exists()
