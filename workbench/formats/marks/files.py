"""Reads pitch marks in whichever format they come, and writes them in a chosen one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.errors import FileError
from workbench.formats.labels import praat
from workbench.formats.labels.label_file import Malformed, check_length, naming
from workbench.formats.labels.times import checked_time
from workbench.formats.marks import est
from workbench.formats.marks.plain import format_plain, is_plain_marks, parse_plain
from workbench.formats.marks.point_process import format_point_process, parse_point_process
from workbench.formats.textfile import decode, read_bytes, replacing


@dataclass(frozen=True)
class MarkFormat:
    title: str
    suffix: str
    spell: Callable[[Floats, float], bytes]
    """The file, from the marks and the recording's length, both in seconds."""


MARK_FORMATS: Mapping[str, MarkFormat] = {
    "est": MarkFormat("Festival EST", ".pm", lambda times_s, _: est.format_track(times_s, False)),
    "est-binary": MarkFormat("Festival EST, binary", ".pm", lambda times_s, _: est.format_track(times_s, True)),
    "pointprocess": MarkFormat(
        "Praat PointProcess", ".PointProcess", lambda times_s, end_s: format_point_process(times_s, end_s, False)
    ),
    "pointprocess-short": MarkFormat(
        "Praat PointProcess, short", ".PointProcess", lambda times_s, end_s: format_point_process(times_s, end_s, True)
    ),
    "plain": MarkFormat("One time on each line", ".txt", lambda times_s, _: format_plain(times_s)),
}


def holds_marks(path: Path) -> bool:
    """Whether a file is meant as pitch marks rather than labels."""
    data = read_bytes(path)
    with naming(path):
        praat.refuse_unsupported(data)
    if est.is_binary_track(data):
        return True
    text = decode(data, path)
    if class_name := praat.object_class(text):
        return class_name == "PointProcess"
    return text.lstrip().startswith(est.MAGIC) or is_plain_marks(text)


def read_marks(path: Path, rate: int | None = None) -> Floats:
    """(marks,) in seconds, rising. The rate is needed only for a plain list of sample numbers."""
    data = read_bytes(path)
    with naming(path):
        praat.refuse_unsupported(data)
        times_s = est.parse_binary_track(data) if est.is_binary_track(data) else _parse(decode(data, path), rate)
        checked_time(float(times_s.max(initial=0.0)))
        if (first_s := times_s.min(initial=0.0)) < 0:
            raise Malformed(f"the mark at {first_s:g} s lies before the recording begins")
    return np.unique(times_s)


def _parse(text: str, rate: int | None) -> Floats:
    check_length(text)
    if text.lstrip().startswith(est.MAGIC):
        return est.parse_text_track(text)
    if class_name := praat.object_class(text):
        if class_name != "PointProcess":
            raise Malformed(f"holds no pitch marks: it is a Praat {class_name}, not a PointProcess")
        return parse_point_process(text)
    return parse_plain(text, rate)


def write_marks(path: Path, times_s: Floats, format_name: str, duration_s: float = 0.0) -> None:
    if format_name not in MARK_FORMATS:
        raise FileError(path, f"no pitch mark format is called {format_name!r}; there are {', '.join(MARK_FORMATS)}")
    with replacing(path) as file:
        file.write(MARK_FORMATS[format_name].spell(np.asarray(times_s, np.float64), duration_s))
