"""Writes a project's labels, notes and pitch marks, with all corrections, for other programs to read."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.labels import LABEL_FORMATS, write_labels, write_master_labels
from workbench.formats.labels.full_context.writing import full_contexts
from workbench.formats.marks import MARK_FORMATS, write_marks
from workbench.formats.tables import write_table
from workbench.formats.textfile import path_within
from workbench.progress import Progress, counted, silent
from workbench.project.project import Project
from workbench.project.recordings.note_tiers import note_tiers
from workbench.project.recordings.utterance import Utterance
from workbench.project.store.corpus_place import check_outside
from workbench.project.store.history import Kind
from workbench.project.store.notes import Note, all_notes, notes_on
from workbench.speech.labels import Interval, Tier

MASTER_FILE = "labels.mlf"
NOTES_FILE = "notes.csv"


def export_labels(project: Project, folder: Path, format_name: str = "textgrid", progress: Progress = silent) -> int:
    """Writes a label file for each labelled utterance, and returns the number of utterances.

    In the format `mlf` they all go into one master label file. In a TextGrid, an utterance's notes are further
    tiers. Notes that the label files cannot hold go into a table beside them.
    """
    _check_format(format_name, LABEL_FORMATS)
    check_outside(project.corpus, folder)
    if notes := _notes_apart(project, format_name):
        write_table(folder / NOTES_FILE, [("utterance", "start_s", "end_s", "note"), *_note_rows(project, notes)])
    labelled = (utterance for utterance in _utterances(project, "Exporting labels", progress) if utterance.has_speech)
    if format_name == "mlf":
        entries = {utterance.name: _tiers(utterance, format_name) for utterance in labelled}
        write_master_labels(folder / MASTER_FILE, entries)
        return len(entries)
    count = 0
    for utterance in labelled:
        path = _destination(project, folder, utterance.name + LABEL_FORMATS[format_name].suffix)
        tiers = _tiers(utterance, format_name)
        if LABEL_FORMATS[format_name].holds_tiers:
            tiers += note_tiers(notes_on(project.history, utterance.name), utterance)
        write_labels(path, tiers, format_name, utterance.rate)
        count += 1
    return count


def notes_remark(project: Project, format_name: str) -> str:
    """Returns a sentence that says which notes an export of labels puts into a table, or nothing if there are none."""
    if not _notes_apart(project, format_name):
        return ""
    if LABEL_FORMATS[format_name].holds_tiers:
        return f"The notes on utterances without labels are in {NOTES_FILE}."
    return f"This format has no tier for notes, so they are in {NOTES_FILE}."


def _notes_apart(project: Project, format_name: str) -> list[Note]:
    """Returns the notes that no label file will hold."""
    noted = project.history.texts(Kind.NOTES).keys() & project.utterances.names()
    holds_tiers = LABEL_FORMATS[format_name].holds_tiers
    in_tiers = {name for name in noted if holds_tiers and project.utterance(name).has_speech}
    return [note for note in all_notes(project.history) if note.utterance not in in_tiers]


def _note_rows(project: Project, notes: list[Note]) -> Iterator[tuple[str | float | None, ...]]:
    for note in notes:
        record = project.catalogue.records.get(note.utterance)
        digest = record.digest if record else note.audio
        yield note.utterance, *(note.span_in(digest) or (None, None)), note.text_in(digest)


def export_marks(project: Project, folder: Path, format_name: str = "est", progress: Progress = silent) -> int:
    """Writes a file of pitch marks for each analysed utterance, and returns the number of files."""
    _check_format(format_name, MARK_FORMATS)
    check_outside(project.corpus, folder)
    count = 0
    for utterance in _utterances(project, "Exporting pitch marks", progress):
        path = _destination(project, folder, utterance.name + MARK_FORMATS[format_name].suffix)
        write_marks(path, utterance.marks / utterance.rate, format_name, utterance.sample_count / utterance.rate)
        count += 1
    return count


def _utterances(project: Project, stage: str, progress: Progress) -> Iterator[Utterance]:
    utterances = project.utterances
    return map(utterances.current, counted(utterances.names(), stage, progress))


def _tiers(utterance: Utterance, format_name: str) -> list[Tier]:
    """Returns the tiers to write: the phones, with the words before them if the format can hold both."""
    phones = utterance.labels.tier(utterance.rate)
    if format_name == "hts":
        contexts = full_contexts(utterance.match.transcription, utterance.speaker.language.has_open_jtalk_labels)
        intervals = (replace(item, label=label) for item, label in zip(phones.intervals, contexts, strict=True))
        return [replace(phones, intervals=tuple(intervals))]
    if not (LABEL_FORMATS[format_name].holds_tiers or format_name == "mlf") or not utterance.words:
        return [phones]
    bounds, texts = utterance.match.transcription.word_tier()
    times_s = [utterance.labels.bounds[at] / utterance.rate for at in bounds]
    return [Tier("words", tuple(map(Interval, times_s, times_s[1:], texts))), phones]


def _check_format(format_name: str, formats: Mapping[str, object]) -> None:
    if format_name not in formats:
        raise WorkbenchError(f"cannot export as {format_name!r}; the formats are {', '.join(formats)}")


def _destination(project: Project, folder: Path, name: str) -> Path:
    """Returns the path to write. A name with folders in it could lead into the corpus, so each path is checked."""
    path = path_within(folder, name)
    check_outside(project.corpus, path.parent)
    return path
