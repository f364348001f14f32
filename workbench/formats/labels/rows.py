"""Files with a start, an end and a label on each line: HTK, HTS, Julius, Audacity and TIMIT."""

import csv
import re
from collections.abc import Callable, Sequence

from workbench.formats.labels.full_context.names import is_full_context
from workbench.formats.labels.htk_levels import has_scores, merged_states, split_levels
from workbench.formats.labels.label_file import LabelFile, Malformed, quoted
from workbench.formats.labels.quoting import one_line
from workbench.formats.labels.times import HTK_TICKS, NUMBER, Clues, checked_time, is_number, parse_number, time_unit
from workbench.speech.labels import Interval, Tier
from workbench.speech.phoneset import is_silence

_ROW = re.compile(rf"\s*+({NUMBER})\s++({NUMBER})(?:\s++(.*)|$)")
_WHOLE = re.compile(r"[-+]?\d+")
_SPREADSHEET_ROW = re.compile(r'"?[\d.,]++"?(;)|"[\d.,]++"([,\t])|[\d.]++(,)[\d.]++,')
# Not the likes of "#N/A", which a spreadsheet leaves in place of a time.
_REMARK = re.compile(r"#(?![A-Z/0]+[!?]?[\t,;])|\\\s")
_MAX_TITLE_LINES = 3

Lines = Sequence[tuple[int, str]]


def content_lines(lines: Sequence[str], first_number: int = 1) -> Lines:
    """Numbered, without blanks, comments, Audacity's frequency ranges or HTK's alternative transcriptions."""
    kept = []
    for number, line in enumerate(lines, first_number):
        bare = line.strip()
        if bare == "///":
            break
        if bare and not _REMARK.match(bare):
            kept.append((number, line))
    return kept


def with_tabs(lines: Lines) -> Lines:
    """Rows that a spreadsheet saved with commas, semicolons or quotes, as Audacity would have them."""
    matches = [found for _, line in lines[:50] if (found := _SPREADSHEET_ROW.match(line))]
    if len(matches) < max(2, len(lines[:50]) - _MAX_TITLE_LINES):
        return lines
    delimiter = "".join(matches[0].groups(""))
    try:
        return [(number, "\t".join(next(csv.reader([line], delimiter=delimiter)))) for number, line in lines]
    except csv.Error as error:
        raise Malformed(str(error)) from error


def are_timed_rows(lines: Lines) -> bool:
    """A transcript may begin with two numbers as well, so a single line has to look the part."""
    rows = [row for _, line in lines[:50] if (row := _ROW.match(line))]
    if len(lines) == 1 and rows:
        start, end, label = rows[0].groups("")
        has_label = bool(label) and not is_number(label.split()[0])
        are_times = ("." in start and "." in end) or (end.isdigit() and len(end) >= (4 if start == "0" else 5))
        return "\t" in lines[0][1] or (has_label and (are_times or (start == "0" and "." in end)))
    return bool(rows) and 2 * len(rows) >= len(lines[:50])


def are_untimed_labels(lines: Lines) -> bool:
    labels = [line.strip() for _, line in lines]
    if not labels or any(len(label.split()) > 1 for label in labels):
        return False
    return is_full_context(labels[0]) or (len(labels) > 2 and is_silence(labels[0]) and is_silence(labels[-1]))


def parse_untimed(lines: Lines) -> LabelFile:
    tiers = split_levels([Interval(0.0, 0.0, line.strip()) for _, line in lines])
    return LabelFile("hts" if is_full_context(lines[0][1].strip()) else "htk", tiers, is_timed=False)


def parse_rows(lines: Lines, clues: Clues, is_htk: bool = False) -> LabelFile:
    rows, has_decimals = _raw_rows(lines)
    unit = time_unit(rows, has_decimals, clues)
    per_second = HTK_TICKS if is_htk and not has_decimals else unit.per_second
    rows = [
        Interval(checked_time(row.start_s / per_second), checked_time(row.end_s / per_second), row.label)
        for row in rows
    ]
    notes = (unit.note,) if unit.note and not is_htk else ()
    if is_full_context(rows[0].label):
        return LabelFile("hts", split_levels(rows), notes=notes)
    if is_htk or per_second == HTK_TICKS or has_scores(rows):
        return LabelFile("htk", split_levels(rows), notes=notes)
    format_name = "audacity" if per_second == 1 and "\t" in lines[-1][1] else unit.format_name
    if all(row.start_s == row.end_s for row in rows):
        return LabelFile(format_name, (Tier("", tuple(rows), is_points=True),), notes=notes)
    return LabelFile(format_name, merged_states(tuple(rows)), notes=notes)


def _raw_rows(lines: Lines) -> tuple[list[Interval], bool]:
    """In the file's own unit, and whether any time has a fraction."""
    rows: list[Interval] = []
    has_decimals = False
    for at, (number, line) in enumerate(lines):
        row = _ROW.match(line)
        if not row:
            if not rows and at < min(_MAX_TITLE_LINES, len(lines) - 1) and not any(map(is_number, line.split()[:2])):
                continue
            raise Malformed(f"line {number}: {quoted(line.strip())} is not a start, an end and a label")
        start, end, label = row.groups("")
        try:
            rows.append(Interval(parse_number(start), parse_number(end), label.strip()))
        except Malformed as error:
            raise Malformed(f"line {number}: {error}") from error
        has_decimals = has_decimals or not (_WHOLE.fullmatch(start) and _WHOLE.fullmatch(end))
    return rows, has_decimals


def format_rows(tier: Tier, spell_time: Callable[[float], str], separator: str, silence: str) -> str:
    return "".join(
        separator.join((spell_time(item.start_s), spell_time(item.end_s), one_line(item.label) or silence)) + "\n"
        for item in tier.intervals
    )
