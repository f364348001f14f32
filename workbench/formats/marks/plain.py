"""Pitch marks as one time on each line."""

import numpy as np

from workbench.arrays import Floats
from workbench.formats.labels.label_file import Malformed
from workbench.formats.labels.rows import Lines, content_lines
from workbench.formats.labels.times import HTK_TICKS, is_number, parse_number


def is_plain_marks(text: str) -> bool:
    lines = _without_title(text[:4000])[:20]
    return 2 * sum(is_number(line.strip()) for _, line in lines) > len(lines)


def parse_plain(text: str, rate: int | None) -> Floats:
    lines, values = _without_title(text), []
    for number, line in lines:
        try:
            values.append(parse_number(line.strip()))
        except Malformed as error:
            raise Malformed(f"line {number}: {error}") from error
    times = np.array(values, np.float64)
    if len(times) < 2 or np.abs(times).max() > 1e15:
        return times
    period = float(np.median(np.abs(np.diff(times))))
    if any("." in line or "," in line for _, line in lines):
        return times / 1000 if len(times) >= 10 and 1 < period < 25 else times
    if period >= 10_000:
        return times / HTK_TICKS
    if rate is None:
        raise Malformed("the marks are whole numbers; give --rate if they are samples, or --rate 1000 for milliseconds")
    return times / rate


def _without_title(text: str) -> Lines:
    lines = content_lines(text.split("\n"))
    has_title = len(lines) > 1 and not is_number(lines[0][1].split()[0]) and lines[0][1].strip()[0].isalpha()
    return lines[has_title:]


def format_plain(times_s: Floats) -> bytes:
    return "".join(f"{time_s:.6f}\n" for time_s in times_s).encode()
