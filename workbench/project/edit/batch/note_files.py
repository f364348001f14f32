"""Takes in the notes that imported TextGrids hold."""

from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.labels import read_labels
from workbench.project.corpus.listing import Skipped
from workbench.project.edit.batch.step import Batch
from workbench.project.recordings.note_tiers import with_notes_from
from workbench.project.recordings.utterance import Utterance
from workbench.project.store.history import Kind
from workbench.project.store.notes import Note, notes_item, notes_on


def notes_in_files(batch: Batch, utterance: Utterance, files: dict[str, Path]) -> list[Note]:
    """Returns an utterance's notes with those of its label files, which are keyed by the names that reports use."""
    notes = notes_on(batch.project.history, utterance.name)
    for subject, path in files.items():
        if path.suffix.lower() == ".textgrid":
            try:
                notes = with_notes_from(read_labels(path).tiers, notes, utterance)
            except FileError:
                continue  # Reading its phones has reported this already.
            except WorkbenchError as error:
                batch.notes.append(Skipped(subject, f"taken, but without its notes: {error}"))
    return notes


def add_notes(batch: Batch, notes: dict[str, list[Note]]) -> None:
    """Adds to a batch the notes that each named utterance is to have, wherever they differ from its present ones."""
    corrected = {name for _, name in batch.items}
    for name, wanted in notes.items():
        if new := set(wanted) - set(notes_on(batch.project.history, name)):
            batch.items[Kind.NOTES, name] = notes_item(wanted)
            batch.preview.notes += len(new)
            batch.preview.utterances += name not in corrected
