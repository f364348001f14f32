"""Lexicons as text: a word and its pronunciation on each line."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import read_text, write_text

_SEPARATORS = "\t,;|"
_HEADER = re.compile(r"pronunciations?|phones|phonemes|transcription|reading|kana|読み|よみ|発音", re.IGNORECASE)
_REMARK = re.compile(r";;;|#[\s#]|#$|sep=.$")
_GROUPED_NUMBER = re.compile(r"\d+(,\d+)+ [^\t,;|]+")
_MAX_LINE = 5000


@dataclass(frozen=True)
class LexiconLine:
    number: int
    word: str
    pronunciation: str


def read_lexicon(path: Path) -> Iterator[LexiconLine]:
    """In CMUdict's layout, or in two columns with or without a header."""
    is_first = True
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if len(line) > _MAX_LINE:
            raise FileError(path, f"line {number} is longer than the limit of {_MAX_LINE:,} characters")
        if _REMARK.match(line.strip()) or not (cells := _cells(line.strip())):
            continue
        if len(cells) != 2:
            raise FileError(path, f"line {number}: expected a word and its pronunciation, not {line.strip()[:60]!r}")
        if not (is_first and _HEADER.fullmatch(cells[1])):
            yield LexiconLine(number, re.sub(r"(?<=.)\(\d+\)$", "", cells[0]), cells[1])
        is_first = False


def _cells(line: str) -> list[str]:
    line = re.sub(r"\s#\s.*", "", line)
    # A word may hold a separator, as 1,000 does, so the last one on the line is the one in use.
    separator = "\t" if "\t" in line else max(_SEPARATORS, key=line.rfind)
    if separator not in line or _GROUPED_NUMBER.fullmatch(line):
        return line.split(maxsplit=1)
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [cell for cell in cells if cell]


def write_lexicon(path: Path, pronunciations: Mapping[str, str]) -> None:
    """With commas if the file is named .csv, and otherwise with tabs."""
    is_csv, text = path.suffix.lower() == ".csv", io.StringIO()
    csv.writer(text, delimiter="," if is_csv else "\t", lineterminator="\n").writerows(pronunciations.items())
    # Spreadsheets take a CSV file for UTF-8 only if it has a byte-order mark.
    write_text(path, text.getvalue(), "utf-8-sig" if is_csv else "utf-8")
