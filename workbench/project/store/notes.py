"""Reads and writes the notes that a person made on utterances. Notes have no effect on the voice."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from workbench.errors import WorkbenchError
from workbench.project.store.history import Earlier, History, Kind

LONGEST_NOTE = 2000


@dataclass(frozen=True)
class Note:
    """A remark on a whole utterance, on a stretch of it, or on a spot, which is a stretch that ends where it starts."""

    utterance: str
    text: str
    span_s: tuple[float, float] | None = None
    """The start and the end, or None for the whole utterance."""
    audio: str = ""
    """The digest of the audio that `span_s` refers to."""

    def is_displaced(self, digest: str) -> bool:
        """Says whether the note's place is in other audio than that with this digest."""
        return self.span_s is not None and self.audio != digest

    def span_in(self, digest: str) -> tuple[float, float] | None:
        """Returns the note's place in some audio. A note that was made for other audio has none."""
        return None if self.is_displaced(digest) else self.span_s

    def text_in(self, digest: str) -> str:
        """Returns the text to show with some audio. If the note was made for other audio, it begins by saying so."""
        return f"[{self.place} of a replaced recording] {self.text}" if self.is_displaced(digest) else self.text

    @property
    def place(self) -> str:
        if self.span_s is None:
            return "the whole utterance"
        start_s, end_s = self.span_s
        return f"{start_s:.3f} s" if start_s == end_s else f"{start_s:.3f} to {end_s:.3f} s"


def note_text(typed: str) -> str:
    """Returns a text as a note holds it, on one line. A text that is too long is refused."""
    text = " ".join(typed.split())
    if len(text) > LONGEST_NOTE:
        raise WorkbenchError(f"a note can have at most {LONGEST_NOTE:,} characters, and this one has {len(text):,}")
    return text


def notes_on(history: History | Earlier, name: str) -> list[Note]:
    """Returns the notes of one utterance. Those on the whole of it come first, and the others follow in order."""
    return [
        Note(name, each["text"], tuple(each["span_s"]) if "span_s" in each else None, each.get("audio", ""))
        for each in history.get(Kind.NOTES, name) or ()
    ]


def all_notes(history: History) -> list[Note]:
    """Returns every note in the project, including those on utterances that have left the corpus."""
    return [note for name in sorted(history.texts(Kind.NOTES)) for note in notes_on(history, name)]


def notes_item(notes: Iterable[Note]) -> list[dict[str, Any]] | None:
    """Returns the item that stores one utterance's notes. A note without text is dropped."""
    written = dict.fromkeys(note for note in notes if note.text)
    return [
        {"text": note.text, **({"span_s": note.span_s, "audio": note.audio} if note.span_s else {})}
        for note in sorted(written, key=lambda note: note.span_s or (-1.0, -1.0))
    ] or None


def save_note(history: History, note: Note, instead_of: Note | None = None) -> None:
    """Adds a note, or puts it in the place of another, as one step. Without text, it only deletes the other."""
    step = "Add a note" if instead_of is None else "Edit a note" if note.text else "Delete a note"
    notes = notes_on(history, note.utterance)
    notes = [note if each == instead_of else each for each in notes] if instead_of in notes else [*notes, note]
    history.commit(step, {(Kind.NOTES, note.utterance): notes_item(notes)})
