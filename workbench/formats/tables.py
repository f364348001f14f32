"""Tables as spreadsheets save them and as people type them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median_high

from workbench.errors import FileError
from workbench.formats.textfile import read_text, write_text

MAX_ROWS = 1_000_000
MAX_COLUMNS = 20_000

_SEPARATORS = "\t|;,"  # The rarer a sign is in prose, the more its presence means.
_SAMPLE_CHARACTERS = 2**16
_MAX_TITLE_ROWS = 10
_DECLARATION = re.compile(r'\s*"?sep=([^\n"])"?[,;\t ]*(?:\n|\Z)', re.IGNORECASE)
_INSIDE_QUOTES = r'(?:[^"]++|"")*+'
_ANY_QUOTED_CELL = re.compile(rf'(?<![^\n{_SEPARATORS}]) *+"{_INSIDE_QUOTES}" *+(?![^\n{_SEPARATORS}])')
_QUOTING_AMID_PIPES = re.compile(r'^"[^"|\n]*+"\||\|"[^"|\n]*+""', re.MULTILINE)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    """Where it starts in the file, counting from 1."""
    cells: tuple[str, ...]
    """Stripped, and without empty cells at the end."""
    source: str
    """As the file has it."""

    def cell(self, column: int) -> str:
        """Empty past the end of a short row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    rows: tuple[Row, ...]
    """The header, if there is one, is the first. Blank rows and titles above the table are left out."""
    separator: str


def read_table(path: Path) -> Table:
    return parse_table(read_text(path), path)


def parse_table(text: str, path: Path) -> Table:
    if text.count("\n") > MAX_ROWS:
        raise FileError(path, f"more than the limit of {MAX_ROWS:,} lines")
    declared = _DECLARATION.match(text)
    separator = declared[1] if declared else _likely_separator(text)
    rows = [row for row in _rows(text, declared.end() if declared else 0, separator, path) if row.cells]
    return Table(tuple(rows[_title_count(rows) :]), separator)


def write_table(path: Path, rows: Iterable[Sequence[str | float | None]]) -> None:
    """Write CSV in which no text can be taken for a formula. Without the byte-order mark Excel garbles UTF-8."""
    write_text(path, "".join(",".join(map(_written, row)) + "\r\n" for row in rows), "utf-8-sig")


def _written(value: str | float | None) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if _FORMULA.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        value = f"'{value}"
    # Every separator is quoted, since a spreadsheet splits at the one that its locale prefers.
    needs_quotes = any(sign in value for sign in f'"\r\n{_SEPARATORS}')
    return '"' + value.replace('"', '""') + '"' if needs_quotes else value


def unguarded(cell: str) -> str:
    """Without the apostrophe that `write_table` puts before text that looks like a formula."""
    return cell[1:].strip() if cell.startswith("'") and _FORMULA.match(cell) else cell


def _likely_separator(text: str) -> str:
    lines = _ANY_QUOTED_CELL.sub("x", text[:_SAMPLE_CHARACTERS]).split("\n")
    counts = {separator: sum(separator in line.strip() for line in lines) for separator in _SEPARATORS}
    most = max(counts.values())
    return next(separator for separator in _SEPARATORS if counts[separator] > 0.6 * most) if most else ","


def _cell_pattern(text: str, separator: str) -> re.Pattern[str]:
    """A quote that does not enclose a whole cell is an ordinary character, so a stray one swallows nothing."""
    sign = re.escape(separator)
    inside = _INSIDE_QUOTES
    if separator == "|" and not _QUOTING_AMID_PIPES.search(text):
        inside = "(?!)"  # LJSpeech and its kin never quote a cell.
    elif separator in "\t|":
        # Scripts write these unquoted, and a quotation may open in one row and close in a later one.
        inside = rf'(?:[^"\n]++|"")*+|(?:[^"{sign}]++|"")*+'
    return re.compile(rf'(?: *+"({inside})" *+|([^{sign}\n]*+))({sign}|\n|\Z)')


def _rows(text: str, start: int, separator: str, path: Path) -> Iterator[Row]:
    line = text.count("\n", 0, start) + 1
    cells: list[str] = []
    for match in _cell_pattern(text, separator).finditer(text, start):
        quoted, plain, ending = match.groups()
        cell = (plain if quoted is None else quoted.replace('""', '"')).strip()
        cells.append(unguarded(cell))
        if len(cells) > MAX_COLUMNS:
            raise FileError(path, f"line {line} has more than the limit of {MAX_COLUMNS:,} columns")
        if ending != separator:
            while cells and not cells[-1]:
                cells.pop()
            source = text[start : match.start(3)]
            yield Row(line, tuple(cells), source)
            line, start, cells = line + source.count("\n") + 1, match.end(), []


def _title_count(rows: Sequence[Row]) -> int:
    """Titles fill one cell, or else are narrower than the table and have a blank line below them."""
    if not rows:
        return 0
    width = median_high(len(row.cells) for row in rows[:200])
    count = 0
    for at, row in enumerate(rows[: min(_MAX_TITLE_ROWS, len(rows) - 1)]):
        if len(row.cells) >= width:
            break
        stands_apart = rows[at + 1].line > row.line + row.source.count("\n") + 1
        if stands_apart or (len(row.cells) == 1 and count == at):
            count = at + 1
    return count + _groups_columns(rows[count : count + 3])


def _groups_columns(rows: Sequence[Row]) -> bool:
    """Whether the first row is merged cells above the header: it has gaps, and numbers begin only in the third."""
    if len(rows) < 3:
        return False
    has_digits = [any(map(str.isdigit, "".join(row.cells))) for row in rows]
    return has_digits == [False, False, True] and "" in rows[0].cells[1:] and all(rows[1].cells)
