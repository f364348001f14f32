"""Lexicons as text: a word and its pronunciation on each line."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import read_text, write_text

_WORD = re.compile(r"words?|spelling|text|単語|表記", re.IGNORECASE)
_PRONUNCIATION = re.compile(r"pronunciations?|phones|phonemes|transcription|reading|kana|読み|よみ|発音", re.IGNORECASE)
_REMARK = re.compile(r";;;.*|#([\s#].*)?|sep=.|[\s,;|\"]*")
_GROUPED_NUMBER = re.compile(r"\d+(,\d+)+ [^\t,;|]+")
_MAX_LINE = 5000


@dataclass(frozen=True)
class LexiconLine:
    number: int
    word: str
    pronunciation: str


def read_lexicon(path: Path) -> Iterator[LexiconLine]:
    """In CMUdict's layout, in two columns, or in more columns under a header that names the two."""
    header: _Header | None = None
    for count, (number, line) in enumerate(_lines(path)):
        separator = header.separator if header else _separator(line)
        cells = _cells(line, separator)
        if not count and (header := _header(cells, separator)):
            continue
        wanted = [cells[at] for at in header.columns if at < len(cells)] if header else cells
        if len(filled := [cell for cell in wanted if cell]) != 2:
            raise FileError(path, f"line {number}: expected a word and its pronunciation, not {line.strip()[:60]!r}")
        yield LexiconLine(number, re.sub(r"(?<=.)\(\d+\)$", "", filled[0]), filled[1])


@dataclass(frozen=True)
class _Header:
    separator: str
    columns: tuple[int, int]
    """Of the word and of its pronunciation."""


def _header(cells: list[str], separator: str) -> _Header | None:
    """A word such as "reading" can begin a lexicon too, so a heading in the first column needs one for the word."""
    words, sounds = ([at for at, cell in enumerate(cells) if name.fullmatch(cell)] for name in (_WORD, _PRONUNCIATION))
    if sounds and (words or sounds[-1] > 0):
        return _Header(separator, (words[0] if words else 0, sounds[-1]))
    return None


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
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if separator else line.split(None, 1)
    return [cell.strip() for cell in cells]


def write_lexicon(path: Path, pronunciations: Mapping[str, str]) -> None:
    """With commas if the file is named .csv, and otherwise with tabs."""
    is_csv, text = path.suffix.lower() == ".csv", io.StringIO()
    csv.writer(text, delimiter="," if is_csv else "\t", lineterminator="\n").writerows(pronunciations.items())
    # Spreadsheets take a CSV file for UTF-8 only if it has a byte-order mark.
    write_text(path, text.getvalue(), "utf-8-sig" if is_csv else "utf-8")
