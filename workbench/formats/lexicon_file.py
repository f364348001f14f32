"""Lexicons as text: a word and its pronunciation on each line."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.tables import unguarded, write_table
from workbench.formats.textfile import read_text, write_text

_WORD = re.compile(r"words?|spelling|text|単語|表記", re.IGNORECASE)
_PRONUNCIATION = re.compile(r"pronunciations?|phones|phonemes|transcription|reading|kana|読み|よみ|発音", re.IGNORECASE)
_REMARK = re.compile(r";;;.*|#([ #].*)?|sep=.|[\s,;|\"]*")
_GROUPED_NUMBER = re.compile(r"\d+(,\d+)+ [^\t,;|]+")
_SPACED = re.compile(r"(\S+?)(?:(?<=\w):|\s+[:=])?\s+(.*)")
_MAX_LINE = 5000
_MAX_TITLE_LINES = 4


@dataclass(frozen=True)
class LexiconLine:
    number: int
    word: str
    pronunciation: str


def read_lexicon(path: Path) -> Iterator[LexiconLine]:
    """In CMUdict's layout, in two columns, or in more columns under a header that names the two."""
    lines = _lines(path)
    head = list(islice(lines, _MAX_TITLE_LINES + 1))
    header = _header([line for _, line in head])
    for number, line in chain(head[header.line_count if header else 0 :], lines):
        cells = _cells(line, header.separator if header else _separator(line))
        wanted = [cells[at] for at in header.columns if at < len(cells)] if header else cells
        if len(filled := [cell for cell in wanted if cell]) != 2:
            raise FileError(path, f"line {number}: expected a word and its pronunciation, not {line.strip()[:60]!r}")
        yield LexiconLine(number, re.sub(r"(?<=.)\(\d+\)$", "", filled[0]), filled[1])


@dataclass(frozen=True)
class _Header:
    separator: str
    columns: tuple[int, int]
    """Of the word and of its pronunciation."""
    line_count: int
    """With any titles above it."""


def _header(lines: Sequence[str]) -> _Header | None:
    for count, line in enumerate(lines, 1):
        separator = _separator(line)
        if columns := _named_columns(_cells(line, separator)):
            titles = (_cells(title, separator) for title in lines[: count - 1])
            if all(sum(map(bool, cells)) == 1 for cells in titles):
                return _Header(separator, columns, count)
    return None


def _named_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    words, sounds = ([at for at, cell in enumerate(cells) if name.fullmatch(cell)] for name in (_WORD, _PRONUNCIATION))
    if words and sounds:
        return words[0], sounds[-1]
    # An entry may be for the word "reading", or have the pronunciation よみ.
    return (0, sounds[-1]) if sounds and sounds[-1] > 0 and cells[sounds[-1]] != "よみ" else None


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if len(line) > _MAX_LINE:
            raise FileError(path, f"line {number} is longer than the limit of {_MAX_LINE:,} characters")
        if not _REMARK.fullmatch(line.strip()):
            yield number, re.sub(r"\s#\s.*", "", line)


def _separator(line: str) -> str:
    """Empty for spaces. A word may hold a separator, as 1,000 does, so the last on the line is the one in use."""
    separator = "\t" if "\t" in line.strip() else max(",;|", key=line.rfind)
    return separator if separator in line and not _GROUPED_NUMBER.fullmatch(line) else ""


def _cells(line: str, separator: str) -> list[str]:
    if not separator:
        parts = _SPACED.fullmatch(line.strip())
        return list(parts.groups()) if parts else [line.strip()]
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return cells if separator == "\t" else list(map(unguarded, cells))


def write_lexicon(path: Path, pronunciations: Mapping[str, str]) -> None:
    """With commas if the file is named .csv, and otherwise with tabs."""
    if path.suffix.lower() == ".csv":
        write_table(path, pronunciations.items())
    else:
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(pronunciations.items())
        write_text(path, text.getvalue())
