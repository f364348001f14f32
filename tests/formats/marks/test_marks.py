import numpy as np
import pytest

from tests.formats.samples import saved
from workbench.errors import FileError
from workbench.formats.marks import MARK_FORMATS, read_marks, write_marks

TRACK = "EST_File Track\nDataType {}\nNumFrames 3\nNumChannels 1\nBreaksPresent true\nEST_Header_End\n"


@pytest.mark.parametrize("format_name", MARK_FORMATS)
def test_an_unvoiced_recording_has_no_marks(tmp_path, format_name):
    write_marks(tmp_path / "a", np.zeros(0), format_name, 1.0)
    assert len(read_marks(tmp_path / "a")) == 0


def test_breaks_are_not_marks_in_either_kind_of_track(tmp_path):
    frames = np.array([[0.25, 1, 9], [0.5, 0, 9], [0.75, 1, 9]], ">f4")
    binary = TRACK.format("binary\nByteOrder 10").encode() + frames.tobytes()
    text = TRACK.format("ascii") + "0.25 1 9\n0.5 0 9\n0.75 1 9\n"
    for content in (binary, text):
        assert read_marks(saved(tmp_path, content)).tolist() == [0.25, 0.75]


@pytest.mark.parametrize("text", ["time\r\n0,02\r\n0,01\r\n0,02\r\n", "100000\n200000\n", "160\n320\n"])
def test_plain_marks_in_any_unit_come_sorted(tmp_path, text):
    assert read_marks(saved(tmp_path, text), 16000).tolist() == [0.01, 0.02]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("160\n320\n", "--rate"),
        ("0.1\nnan\n", "line 2"),
        ("nan\n0.1\n", "line 1"),
        ("-0.5\n0.1\n", "before the recording"),
        ("0.1\n0.2\n1e9\n", "24 hours"),
        (TRACK.format("ascii") + "0.1 1 0\n", "cut short"),
        (TRACK.format("binary").encode() + bytes(12), "cut short"),
        (TRACK.format("binary").encode() + b"\xff" * 36, "finite"),
    ],
)
def test_bad_files_say_why(tmp_path, content, cause):
    with pytest.raises(FileError, match=cause):
        read_marks(saved(tmp_path, content))
