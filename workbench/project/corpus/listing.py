"""What was found in a corpus folder."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from workbench.speech.labels import Interval
from workbench.speech.reading import Word
from workbench.speech.stretch import Stretch

MAX_TRANSCRIPT_CHARACTERS = 200_000
SHORTEST_CHAPTER_S = 30.0
"""A shorter recording is never searched for its sentences."""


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
    stretch: Stretch | None = None
    """The part of the audio file that is meant, or None for all of it. The times of `phones` count from its start."""
    written: str = field(default="", compare=False, repr=False)
    """The text with its notes and line breaks, which show where the sentences of a chapter end."""


@dataclass(frozen=True)
class Skipped:
    """A note for the import report about something that was not used, or was used despite a fault."""

    subject: str
    """The file's path within the corpus, followed by a line number if only one line is meant."""
    reason: str


@dataclass(frozen=True)
class Option:
    """One answer that could be given in `CorpusChoices`."""

    value: str
    detail: str = ""
    """What helps the user to choose: a sample of a column, or a count such as "34 recordings"."""


@dataclass(frozen=True)
class Choice:
    """How one question about a corpus was settled. It is empty if the question does not arise."""

    used: str = ""
    options: tuple[Option, ...] = ()
    """Every possible answer, including the one that is used."""

    @property
    def others(self) -> tuple[Option, ...]:
        return tuple(option for option in self.options if option.value != self.used)


@dataclass(frozen=True)
class Understood:
    """What was taken for each field of `CorpusChoices` that has the same name, and what else could be chosen."""

    transcripts: Choice = Choice()
    """The values are paths within the corpus, or the absolute path of a file outside it."""
    column: Choice = Choice()
    speaker: Choice = Choice()
    microphone: Choice = Choice()

    def questions(self) -> dict[str, Choice]:
        """Returns each choice by the name of its field."""
        return dict(vars(self))

    @staticmethod
    def from_stored(stored: dict[str, Any]) -> "Understood":
        """Returns the value that `dataclasses.asdict` turned into `stored`."""
        options = {name: tuple(Option(**each) for each in choice["options"]) for name, choice in stored.items()}
        return Understood(**{name: Choice(choice["used"], options[name]) for name, choice in stored.items()})


@dataclass(frozen=True)
class Listing:
    layout: str
    """A phrase that tells the user how the corpus is arranged, such as "audio with TextGrid files"."""
    entries: tuple[Entry, ...]
    skipped: tuple[Skipped, ...] = ()
    presumed_western: bool = False
    """Whether some text was not Unicode, and was taken for Windows-1252 because no encoding was named."""
    understood: Understood = Understood()
    row_order: tuple[str, ...] = ()
    """The names of the recordings that have a row in a list of transcripts, in the order of those rows."""
