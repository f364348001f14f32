"""HTK's label files and master label files (MLF)."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from workbench.formats.labels.htk_strings import IN_QUOTES, read_quoted, write_field
from workbench.formats.labels.label_file import LabelFile, Malformed, quoted
from workbench.formats.labels.quoting import quote, unquote
from workbench.formats.labels.rows import content_lines, parse_rows, parse_untimed
from workbench.formats.labels.times import HTK_TICKS, Clues, is_number
from workbench.speech.labels import Tier

MLF_HEADER = "#!MLF!#"
_PATTERN = re.compile(rf"({IN_QUOTES}|\S+)\s*(->|=>)?")
_NEXT_PATTERN = re.compile(r"""(["']).*\.(?:lab|rec)\1""")


def parse_mlf(lines: Sequence[str], clues: Clues) -> dict[str, LabelFile]:
    files: dict[str, LabelFile] = {}
    redirects = False
    for number, pattern, body in _entries(lines):
        if body is None:
            redirects = True
            continue
        name = re.sub(r"\.\w+$", "", re.sub(r"^(?:\*/)+", "", pattern))
        # HTK too takes the first entry that matches.
        files.setdefault(name, _parse_entry(body, number + 1, clues))
    if not files:
        cause = "only points to label files in other folders" if redirects else "lists no utterances"
        raise Malformed(f"holds no labels: this master label file {cause}")
    return files


def _entries(lines: Sequence[str]) -> Iterator[tuple[int, str, Sequence[str] | None]]:
    """Each pattern with its line number and its lines, or None if it points elsewhere."""
    at = 0
    while at < len(lines):
        line = lines[at].strip()
        at += 1
        if line.startswith("#") or line == "." or not (found := _PATTERN.match(line)):
            continue
        if not found[2] and found.end() < len(line):
            raise Malformed(f"line {at}: {quoted(line)} is not a file name in quotes")
        first = at
        while not found[2] and at < len(lines) and not _ends_entry(lines[at].strip()):
            at += 1
        yield first, _file_name(found[1]), None if found[2] else lines[first:at]


def _file_name(pattern: str) -> str:
    is_windows_path = re.search(r"""\\[^\\"'0-3]""", pattern.replace("\\\\", "")) is not None
    if is_windows_path:
        return pattern.strip("\"'").replace("\\", "/")
    return read_quoted(pattern) if re.fullmatch(IN_QUOTES, pattern) else unquote(pattern)


def _ends_entry(line: str) -> bool:
    return line == "." or _NEXT_PATTERN.fullmatch(line) is not None


def _parse_entry(body: Sequence[str], first_number: int, clues: Clues) -> LabelFile:
    lines = content_lines(body, first_number)
    if not lines:
        return LabelFile("mlf", ())
    first = lines[0][1].split()
    is_timed = len(first) > 1 and is_number(first[0])
    return replace(parse_rows(lines, clues, is_htk=True) if is_timed else parse_untimed(lines), format_name="mlf")


def format_htk(tier: Tier, words: Tier | None = None) -> str:
    """A word stands beside its first phone."""
    starts_s = [word.start_s for word in words.intervals] if words else []
    lines, previous = [], None
    for item in tier.intervals:
        fields = [str(round(item.start_s * HTK_TICKS)), str(round(item.end_s * HTK_TICKS)), _field(item.label)]
        at = bisect_right(starts_s, (item.start_s + item.end_s) / 2) - 1
        if words and at != previous:
            word = words.intervals[at].label if at >= 0 else ""
            fields.append(quote(word) if is_number(word) else _field(word))
        lines.append(" ".join(fields) + "\n")
        previous = at
    return "".join(lines)


def format_mlf(bodies: Mapping[str, str]) -> str:
    entries = (f"{quote(f'*/{name}.lab')}\n{body}.\n" for name, body in bodies.items())
    return f"{MLF_HEADER}\n{''.join(entries)}"


def _field(label: str) -> str:
    return write_field(label) or "sil"
