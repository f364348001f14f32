"""Gives long recordings that have no text of their own the one text that lies with them, such as that of their book."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.errors import FileError
from workbench.formats.sound.audio_file import probe_audio
from workbench.formats.textfile import read_text
from workbench.project.corpus.listing import MAX_TRANSCRIPT_CHARACTERS, SHORTEST_CHAPTER_S, Entry, Listing, Skipped
from workbench.project.corpus.notes import without_notes
from workbench.project.corpus.walking import PAPERWORK, File

_FEWEST_CHARACTERS = 200


def with_book_text(listing: Listing, unclaimed: Sequence[File]) -> Listing:
    """Returns the listing with the text of the only `.txt` file among `unclaimed` given to each long recording.

    Nothing changes if any recording has text or labels already, or if most are short. The guess is safe because the
    search for sentences takes only those that it hears.
    """
    files = [file for file in unclaimed if file.kind == ".txt" and not PAPERWORK.match(file.stem)]
    if len(files) != 1 or any(entry.text or entry.phones or entry.stretch for entry in listing.entries):
        return listing
    chapters = {entry.name for entry in listing.entries if _is_long(entry)}
    if 2 * len(chapters) < len(listing.entries):
        return listing
    try:
        written = read_text(files[0].path)
    except FileError:
        return listing
    if len(written) < _FEWEST_CHARACTERS:
        return listing
    others = tuple(note for note in listing.skipped if note.subject != files[0].subject)
    if len(written) > MAX_TRANSCRIPT_CHARACTERS:
        reason = (
            f"past the limit of {MAX_TRANSCRIPT_CHARACTERS:,} characters; give each chapter a text of the same name"
        )
        return replace(listing, skipped=(*others, Skipped(files[0].subject, reason)))
    text = without_notes(written)
    entries = (replace(each, text=text, written=written) if each.name in chapters else each for each in listing.entries)
    return replace(listing, layout=f"audio with the text of {files[0].subject}", entries=tuple(entries), skipped=others)


def _is_long(entry: Entry) -> bool:
    try:
        return probe_audio(entry.audio)[1] >= SHORTEST_CHAPTER_S
    except FileError:
        return False
