"""Finds whom a corpus asks to be credited, in files such as COPYING, LICENSE and README."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import decode, read_bytes

LONGEST_CREDIT = 2000
_LARGEST_FILE = 2**18
_MOST_FILES, _MOST_STATEMENTS, _LONGEST_STATEMENT = 8, 4, 300
_NAME = re.compile(
    r"(attribution|credits?|authors|copying|copyright|licen[cs]e|notice|readme)([-_.][\w.-]*)?", re.IGNORECASE
)
_TEXT_SUFFIXES = ("", ".txt", ".md", ".rst", ".text")
_COPYRIGHT = re.compile(r"©|copyright\W+(c\W+)?\d{4}|^copyright \(c\)|^\(c\) \d{4}", re.IGNORECASE)
_WITHOUT_HOLDER = re.compile(r"(copyright|\(c\)|[\W\d])+", re.IGNORECASE)
_TERMS = re.compile(
    r"licen[cs]ed under|^licen[cs]e ?:|public domain|\bCC[- ]?(BY|0)\b|\b(recorded|spoken|read) by\b|ライセンス|著作権",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Credit:
    line: str = ""
    """A short statement of whose recordings they are."""
    licence: str = ""
    """The whole text of the licence files, which many licences require to go with every copy."""


def find_credit(corpus: Path) -> Credit:
    """Returns the credit that the files at the top of a corpus give. It names any licence that cannot be read."""
    statements, licences, sources = [], [], []
    for path in _papers(corpus):
        is_readme = path.name.lower().startswith("readme")
        try:
            text = decode(read_bytes(path, _LARGEST_FILE), path).strip()
        except FileError:
            if not is_readme:
                statements.append(f"Its {path.name} could not be read")
                sources.append(path.name)
            continue
        if found := _statements(text, is_readme):
            statements += found
            sources.append(path.name)
            licences.append(f"{path.name}:\n\n{text}")
    if not statements:
        return Credit()
    distinct = dict.fromkeys(_shortened(each) for each in statements)
    whole = [each for each in distinct if not any(each != other and each in other for other in distinct)]
    said = ". ".join(whole[:_MOST_STATEMENTS])
    line = f"Recordings from {corpus.name}. {said}. See the corpus's {', '.join(sources)}."
    return Credit(line[:LONGEST_CREDIT], "\n\n".join(licences))


def _statements(text: str, is_readme: bool) -> list[str]:
    """Returns the parts of a file that say who holds the rights, and on what terms."""
    lines = [" ".join(line.strip("#*;=-_|> \t").split()) for line in text.splitlines()]
    notices, paragraphs = list(_copyrights(lines)), _paragraphs(lines)
    if is_readme:
        return notices + [paragraph for paragraph in paragraphs if _TERMS.search(paragraph)]
    # The opening names the licence or the authors, unless it only points to the text after it.
    return notices + [opening for opening in paragraphs[:1] if not (notices and "below" in opening)]


def _papers(corpus: Path) -> list[Path]:
    """Returns the files that may hold a credit. A corpus that is all in one subfolder has them there."""
    with suppress(OSError):
        entries = [path for path in corpus.iterdir() if not path.name.startswith((".", "__MACOSX"))]
        paths = sorted((path for path in entries if _NAME.fullmatch(path.name)), key=lambda path: path.name.lower())
        if len(entries) == 1 and not paths and not entries[0].is_symlink():
            return _papers(entries[0])
        return [path for path in paths if path.suffix.lower() in _TEXT_SUFFIXES and path.is_file()][:_MOST_FILES]
    return []


def _copyrights(lines: list[str]) -> Iterator[str]:
    """Yields the first copyright notices. Festvox corpora name the holder on the line above the year."""
    notices = [at for at, line in enumerate(lines) if _COPYRIGHT.search(line)]
    for at in notices[:_MOST_STATEMENTS]:
        # The GNU licences carry a notice for their own text.
        if "Free Software Foundation" not in lines[at] and "<year>" not in lines[at]:
            lacks_holder = at and _WITHOUT_HOLDER.fullmatch(lines[at])
            yield f"{lines[at]} {lines[at - 1]}" if lacks_holder else lines[at]


def _paragraphs(lines: list[str]) -> list[str]:
    return [" ".join(part.split()) for part in "\n".join(lines).split("\n\n") if part.strip()][:200]


def _shortened(statement: str) -> str:
    statement = statement.strip().rstrip(".。")
    return statement if len(statement) <= _LONGEST_STATEMENT else statement[:_LONGEST_STATEMENT] + "…"
