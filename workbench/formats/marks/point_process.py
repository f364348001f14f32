"""Praat PointProcess files."""

import numpy as np

from workbench.arrays import Floats
from workbench.formats.labels import praat
from workbench.formats.labels.label_file import Malformed


def parse_point_process(text: str) -> Floats:
    tokens = praat.Tokens(text)
    tokens.time_s()
    tokens.time_s()
    count, times_s = tokens.number(), []
    while tokens:
        times_s.append(tokens.time_s())
    if len(times_s) < count:
        raise Malformed(f"the file is cut short: it declares {count:g} marks but holds {len(times_s)}")
    return np.array(times_s, np.float64)


def format_point_process(times_s: Floats, duration_s: float, is_short: bool) -> bytes:
    end = praat.number(max(duration_s, float(times_s.max(initial=0.001))))
    times = [praat.number(time_s) for time_s in times_s]
    if is_short:
        lines = ["0", end, str(len(times)), *times]
    else:
        lines = ["xmin = 0 ", f"xmax = {end} ", f"nt = {len(times)} ", "t []: "]
        lines += [f"    t [{number}] = {time} " for number, time in enumerate(times, 1)]
    return "\n".join([*praat.header("PointProcess"), *lines, ""]).encode()
