"""What was found in a corpus folder."""

from dataclasses import dataclass
from pathlib import Path

from workbench.speech.labels import Interval
from workbench.speech.reading import Word


@dataclass(frozen=True)
class Entry:
    """One recording, with the text and labels that the corpus gives for it."""

    name: str
    """The name is unique in the corpus, and safe to use as a relative path."""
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
    """A note for the import report about something that was not used, or was used despite a fault."""

    subject: str
    """The file's path within the corpus, followed by a line number if only one line is meant."""
    reason: str


@dataclass(frozen=True)
class Listing:
    layout: str
    """A phrase that tells the user how the corpus is arranged, such as "audio with TextGrid files"."""
    entries: tuple[Entry, ...]
    skipped: tuple[Skipped, ...] = ()
    presumed_western: bool = False
    """Whether some text was not Unicode, and was taken for Windows-1252 because no encoding was named."""
