"""Label files."""

from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import read_text
from workbench.speech.labels import Interval


@dataclass(frozen=True)
class PhoneLabels:
    phones: tuple[Interval, ...]


def read_phone_labels(path: Path) -> PhoneLabels:
    """Read an xlabel file: a header up to `#`, then an end time, a colour and a label on each line."""
    lines = [line.strip() for line in read_text(path).splitlines()]
    if "#" not in lines:
        raise FileError(path, "not an xlabel file: no line holds just #")
    intervals, start_s = [], 0.0
    for line in filter(None, lines[lines.index("#") + 1 :]):
        try:
            end, _, label = line.split()[:3]
            intervals.append(Interval(start_s, float(end), label))
        except ValueError as error:
            raise FileError(path, f"{line!r} is not a time, a colour and a label") from error
        start_s = float(end)
    return PhoneLabels(tuple(intervals))
