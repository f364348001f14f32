"""ESPS xlabel files, which Festival uses: a header up to `#`, then an end time, a colour and a label on each line."""

import re
from collections.abc import Sequence

from workbench.formats.labels.label_file import LabelFile, Malformed
from workbench.formats.labels.quoting import QUOTED, one_line, quote, unquote
from workbench.formats.labels.repair import end_to_end
from workbench.formats.labels.times import checked_time, is_number, parse_number
from workbench.speech.labels import Interval, Tier

_MAX_HEADER_LINES = 100
_QUOTED_FIELD = re.compile(rf"{QUOTED}(?=\s|;|$)")
_NEEDS_QUOTES = re.compile('[ ;"]')
_COLOUR = re.compile(r"-?\d{1,3}")


def xlabel_start(lines: Sequence[str]) -> int | None:
    """The number of header lines, or None if this is not an xlabel file."""
    for at, line in enumerate(lines[:_MAX_HEADER_LINES]):
        if line.strip() == "#":
            first = next((fields for line in lines[at + 1 :] if (fields := line.split())), None)
            if first is None:
                return at + 1
            has_two_times = len(first) > 1 and is_number(first[1]) and not _COLOUR.fullmatch(first[1])
            return at + 1 if is_number(first[0]) and not has_two_times else None
    rows = [fields for line in lines[:20] if (fields := line.split())]
    has_one_colour = len(rows) > 1 and all(len(row) > 2 and row[1] == rows[0][1] for row in rows)
    return 0 if has_one_colour and _COLOUR.fullmatch(rows[0][1]) and is_number(rows[0][0]) else None


def parse_xlabel(lines: Sequence[str], start: int) -> LabelFile:
    header = (line.split() for line in lines[:start])
    separator = next((fields[1] for fields in header if len(fields) == 2 and fields[0] == "separator"), ";")
    intervals, start_s = [], 0.0
    for number, line in enumerate(lines[start:], start + 1):
        fields = line.split(None, 2)
        if not fields or fields[0][0] == "#":
            continue
        try:
            end_s = checked_time(parse_number(fields[0]))
        except Malformed as error:
            raise Malformed(f"line {number}: {error}") from error
        label = fields[2] if len(fields) == 3 else _label_without_colour(fields)
        if label.startswith('"') and (found := _QUOTED_FIELD.match(label)):
            label = unquote(found[0])
        else:
            label = label.partition(separator)[0].strip()
        intervals.append(Interval(start_s, end_s, label))
        start_s = end_s
    return LabelFile("xlabel", (Tier("", tuple(intervals)),))


def _label_without_colour(fields: list[str]) -> str:
    return fields[1] if len(fields) == 2 and not _COLOUR.fullmatch(fields[1]) else ""


def format_xlabel(tier: Tier) -> str:
    """The format has only end times, so gaps become pauses."""
    lines = ["separator ;", "nfields 1", "#"]
    for item in end_to_end(tier.intervals, 0.0):
        label = one_line(item.label) or "pau"
        lines.append(f"{item.end_s:.7f} 125 {quote(label) if _NEEDS_QUOTES.search(label) else label}")
    return "\n".join([*lines, ""])
