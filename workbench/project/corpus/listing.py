"""What was found in a corpus folder."""

from dataclasses import dataclass
from pathlib import Path

from workbench.speech.labels import Interval
from workbench.speech.reading import Word


@dataclass(frozen=True)
class Entry:
    name: str
    """Unique in the corpus, and safe as a relative path."""
    audio: Path
    text: str = ""
    spoken: str = ""
    """The text as it is pronounced, where the corpus gives that too, as Japanese ones do in kana."""
    phones: tuple[Interval, ...] = ()
    """Timed phone labels, spelled as the file spells them."""
    words: tuple[Word, ...] = ()
    """Words, syllables and stress, where the label file holds them."""


@dataclass(frozen=True)
class Skipped:
    subject: str
    """A file, relative to the corpus, or a line of one."""
    reason: str


@dataclass(frozen=True)
class Listing:
    layout: str
    entries: tuple[Entry, ...]
    skipped: tuple[Skipped, ...] = ()
