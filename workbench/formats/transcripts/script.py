"""What a file that gives the text of many recordings holds, whatever its form."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from workbench.formats.transcripts.content import Content

IsRecording: TypeAlias = Callable[[str], bool]


@dataclass(frozen=True, slots=True)
class Transcript:
    line: int
    id: str
    """The recording as it is written, perhaps with a folder and a suffix. It is empty if the line names none."""
    text: str
    spoken: str = ""
    speaker: str = ""
    span_s: tuple[float, float] | None = None
    """The start and the end, if only a stretch of the recording is meant. An infinite end is the recording's own."""
    fault: str = ""
    """Why the line cannot be used, if it cannot."""


@dataclass(frozen=True)
class Column:
    name: str
    """Its heading, or else its number counting from 1."""
    sample: str


@dataclass(frozen=True)
class TranscriptList:
    form: str
    transcripts: tuple[Transcript, ...]
    content: Content = Content.WORDS
    """What was taken for the text. Anything but words means that the file holds nothing better."""
    column: str = ""
    """The name of the column that the text was taken from, if the file is a table."""
    is_column_chosen: bool = False
    """Whether that is the column that the caller asked for."""
    columns: tuple[Column, ...] = ()
    """The columns that the text could be taken from."""
    presumes_speakers: bool = False
    """Whether the speakers come from a column without a heading, which could as well hold moods or sessions."""
    notes: tuple[str, ...] = ()
    """What the user should know about how the file was read."""
