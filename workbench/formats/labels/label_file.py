"""What every label reader gives, and how it fails."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.speech.labels import Tier

MAX_LINES = 2_000_000


@dataclass(frozen=True)
class LabelFile:
    """One utterance's labels, spelled and timed as its file has them."""

    format_name: str
    tiers: tuple[Tier, ...]
    is_timed: bool = True
    """If not, every interval runs from 0 to 0."""
    notes: tuple[str, ...] = ()
    """What had to be assumed or overlooked in reading it."""


class NotLabels(FileError):
    """A text file that is in no label format, such as a transcript."""


class Malformed(Exception):
    """Raised by parsers, which do not know the file's name. `naming` adds it."""


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except Malformed as error:
        raise FileError(path, str(error)) from error


def check_length(text: str) -> None:
    if text.count("\n") > MAX_LINES:
        raise Malformed(f"longer than the limit of {MAX_LINES:,} lines")


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    return repr(text if len(text) <= 40 else f"{text[:40]}…")
