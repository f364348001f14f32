"""Times in files: their spelling, their limits and their unit."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from workbench.formats.labels.label_file import Malformed, quoted
from workbench.speech.labels import Interval

MAX_TIME_S = 24 * 3600
HTK_TICKS = 10_000_000
TIMIT_RATE = 16_000
NUMBER = r"(?:[-+−]?+(?:(?:\d++[.,]?+\d*+|[.,]\d++)(?:[eE][-+]?+\d++)?+|(?i:nan|inf(?:inity)?+))|--undefined--)"
_NUMBER = re.compile(NUMBER)


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_number(text: str) -> float:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise Malformed(f"{quoted(text)} is not a time")
    return value


def checked_time(time_s: float) -> float:
    if not abs(time_s) <= MAX_TIME_S:
        raise Malformed(f"the time {time_s:g} s is past the limit of {MAX_TIME_S // 3600} hours")
    return time_s + 0.0  # No negative zero.


@dataclass(frozen=True)
class Clues:
    """What is known of the recording, for a file whose unit is in doubt."""

    duration_s: float | None = None
    rate: int | None = None
    expects_samples: bool = False


@dataclass(frozen=True)
class TimeUnit:
    per_second: int
    format_name: str
    """The format that counts in it."""
    note: str = ""


_SECONDS = TimeUnit(1, "julius")
_TICKS = TimeUnit(HTK_TICKS, "htk")
_MILLISECONDS = TimeUnit(1000, "julius", "the times were taken as milliseconds")
_TIMIT_SAMPLES = TimeUnit(TIMIT_RATE, "timit", f"the times were taken as samples at {TIMIT_RATE} Hz; see --rate")


def time_unit(rows: Sequence[Interval], has_decimals: bool, clues: Clues) -> TimeUnit:
    """The unit that makes the labels as long as speech sounds are, or failing that as long as the recording."""
    samples = TimeUnit(clues.rate, "timit") if clues.rate else _TIMIT_SAMPLES
    last = max(max(row.start_s, row.end_s) for row in rows)
    guess = _unit_by_lengths(rows, last, has_decimals, samples, clues.expects_samples)
    if not clues.duration_s or last <= 0:
        return guess
    units = (guess, _TICKS, samples, _TIMIT_SAMPLES, _MILLISECONDS, _SECONDS)
    coverage = {unit: last / unit.per_second / clues.duration_s for unit in units}
    for least, most in ((0.95, 1.02), (0.3, 1.5)):
        for unit in units:
            if least <= coverage[unit] <= most:
                return TimeUnit(unit.per_second, unit.format_name)
    return guess


def _unit_by_lengths(
    rows: Sequence[Interval], last: float, has_decimals: bool, samples: TimeUnit, expects_samples: bool
) -> TimeUnit:
    typical = median([abs(row.end_s - row.start_s) for row in rows if row.end_s != row.start_s] or [last / len(rows)])
    if expects_samples and not has_decimals and typical < 200_000:
        return samples
    if typical >= 25_000 and (last >= 1_000_000 or all(row.end_s % 10_000 == 0 for row in rows)):
        return _TICKS
    if has_decimals:
        are_phones = len(rows) >= 5 and all(len(row.label) <= 4 for row in rows)
        return _MILLISECONDS if are_phones and 20 < typical < 400 else _SECONDS
    if typical < 10:
        return _SECONDS
    return _MILLISECONDS if typical < 300 else samples
