"""Takes files of labels and of pitch marks that were edited elsewhere as corrections."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.errors import FileError, WorkbenchError
from workbench.formats.encodings import reading_in
from workbench.formats.labels import PhoneLabels, read_master_labels, read_phone_labels
from workbench.formats.marks import holds_marks, read_marks
from workbench.progress import Progress, silent
from workbench.project.corpus.listing import Skipped
from workbench.project.edit.batch.named_files import Names, files_in
from workbench.project.edit.batch.note_files import add_notes, notes_in_files
from workbench.project.edit.batch.step import Batch
from workbench.project.project import Project
from workbench.project.recordings.utterance import Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.notes import Note
from workbench.speech.labels import Interval
from workbench.speech.phoneset import SILENCE
from workbench.speech.segmentation import Flaw, Segmentation, tile

_LENGTH_SLACK_S = 0.05
"""Labellers work in frames, so labels may end this far from the end of their recording."""
_MISSING_SPEECH_S = 0.25
_ROUNDING_S = 5.1e-6
"""The formats with the fewest decimals write five."""
_MARK_SUFFIXES = (".pm", ".pointprocess")
_LABEL_SUFFIXES = (".textgrid", ".lab", ".phn", ".mlf")


@dataclass(frozen=True)
class _Source:
    subject: str
    path: Path
    entry: PhoneLabels | None = None
    """The labels, if they are one entry of a master label file."""


_Reader = Callable[[Utterance, _Source, list[str]], Utterance]
"""Returns the utterance with what a file holds, and adds any remarks on the file to the list."""


def import_corrections(
    project: Project,
    labels: Sequence[Path] = (),
    marks: Sequence[Path] = (),
    progress: Progress = silent,
    encoding: str = "",
) -> Batch:
    """Returns the batch that gives each utterance the labels and marks in the files that are named after it.

    `labels` and `marks` are files or folders. A file that cannot be taken is left out, with a note. It is an error
    if that is so of them all.
    """
    kinds = " and ".join(kind for kind, places in (("labels", labels), ("pitch marks", marks)) if places)
    batch, names = Batch(project, f"Import {kinds} of {{}}"), Names(project.catalogue.records)
    usable: set[str] = set()
    noted: dict[str, list[Note]] = {}

    with_labels = partial(_with_labels, project.utterances.unlearnt)

    def take(utterance: Utterance) -> Utterance:
        for sources, read in ((label_files, with_labels), (mark_files, _with_marks)):
            if edited := _taken(utterance, sources.get(utterance.name, ()), read, batch.notes):
                usable.add(utterance.name)
                utterance = edited
                if sources is label_files:
                    files = {source.subject: source.path for source in sources[utterance.name]}
                    noted[utterance.name] = notes_in_files(batch, utterance, files)
        return utterance

    with reading_in(encoding or project.encoding):
        label_files = _sources(labels, False, names, batch.notes, progress)
        mark_files = _sources(marks, True, names, batch.notes, progress)
        batch.edit(sorted({*label_files, *mark_files}), take, "Reading the files", progress)
    add_notes(batch, noted)
    if not (usable or batch.notes):
        raise FileError([*labels, *marks][0], f"holds no files of {kinds}")
    if not usable:
        first, others = batch.notes[0], len(batch.notes) - 1
        more = f" (and {others:,} more could not be taken)" if others else ""
        raise WorkbenchError(f"nothing was imported: {first.subject}: {first.reason}{more}")
    return batch


def _sources(
    places: Sequence[Path], are_marks: bool, names: Names, notes: list[Skipped], progress: Progress
) -> dict[str, list[_Source]]:
    """Returns the files for each utterance. In a folder, files of the other kind are passed over."""
    found, given = defaultdict(list), set(places)
    for path, subject in list(files_in(places, progress)):
        progress("Looking for files", 0, 1)
        if path not in given and _is_other_kind(path, are_marks):
            continue
        sources = {path.absolute().with_suffix("").as_posix(): _Source(subject, path)}
        try:
            if path.suffix.lower() == ".mlf" and not are_marks:
                entries = read_master_labels(path).items()
                sources = {name: _Source(f"{subject}, {name}", path, entry) for name, entry in entries}
        except FileError as error:
            notes.append(Skipped(subject, error.cause))
            continue
        for name, source in sources.items():
            try:
                found[names.find(name)].append(source)
            except WorkbenchError as error:
                notes.append(Skipped(source.subject, str(error)))
    return found


def _is_other_kind(path: Path, are_marks: bool) -> bool:
    if path.suffix.lower() in (*_MARK_SUFFIXES, *_LABEL_SUFFIXES):
        return (path.suffix.lower() in _MARK_SUFFIXES) != are_marks
    with suppress(FileError):
        return not are_marks and holds_marks(path)
    return False


def _taken(utterance: Utterance, sources: Sequence[_Source], read: _Reader, notes: list[Skipped]) -> Utterance | None:
    """Returns the utterance with what its files hold, or None if none can be read or two of them disagree."""
    results: list[tuple[str, Utterance, list[str]]] = []
    for source in sources:
        remarks: list[str] = []
        try:
            results.append((source.subject, read(utterance, source, remarks), remarks))
        except WorkbenchError as error:
            notes.append(Skipped(source.subject, error.cause if isinstance(error, FileError) else str(error)))
    if not results:
        return None
    (subject, edited, remarks), *others = results
    if rival := next((other for other, result, _ in others if result.corrections(edited)), None):
        notes.append(Skipped(subject, f"it disagrees with {rival}, so neither was taken; import one of them alone"))
        return None
    notes += [Skipped(subject, f"taken, but {remark}") for remark in remarks]
    return edited


def _with_labels(unlearnt: Utterances, utterance: Utterance, source: _Source, remarks: list[str]) -> Utterance:
    rate, duration_s = utterance.rate, utterance.sample_count / utterance.rate
    content = source.entry or read_phone_labels(source.path, duration_s, rate)
    if not content.phones:
        raise WorkbenchError("holds no timed phones")
    if content.text and utterance.words and not _has_same_words(content.text, utterance):
        remarks.append("only its phones: its words differ from the transcript, which stays as it is")
    labels, flaws = _tiled(content.phones, utterance)
    # Reading joins pauses in a row, among other things, so the present labels are put through the same.
    if labels == utterance.labels or labels == _tiled(utterance.labels.tier(rate).intervals, utterance)[0]:
        return utterance
    if _is_older_than_relearning(labels, utterance, unlearnt.untouched(utterance.name).labels):
        remarks.append("not its phones: they are unedited, and were exported before you relearned")
        return utterance
    if labels != utterance.automatic.labels:
        remarks += _check_length(max(phone.end_s for phone in content.phones), utterance)
        if set(labels.phones) == {SILENCE}:
            raise WorkbenchError("holds nothing but pauses; to leave the recording out, exclude it")
        remarks += [*content.notes, *(f"{flaw.reason} at {flaw.start / rate:.3f} s" for flaw in flaws)]
    return replace(utterance, labels=labels)


def _is_older_than_relearning(labels: Segmentation, utterance: Utterance, unlearnt: Segmentation) -> bool:
    """Says whether a file's labels differ from the utterance's only by the moves that relearning has made since."""
    if unlearnt == utterance.automatic.labels or utterance.is_approved or utterance.placed_by_hand:
        return False
    known = {*unlearnt.bounds, *utterance.suggested_bounds, *utterance.realigned_bounds}
    return labels.phones == utterance.labels.phones and known.issuperset(labels.bounds)


def _has_same_words(text: str, utterance: Utterance) -> bool:
    def letters(words: str) -> str:
        return "".join(filter(str.isalnum, words.casefold()))

    if letters(text) in (letters(utterance.script.text), letters("".join(word.text for word in utterance.words))):
        return True
    return letters(text) == letters("".join(utterance.match.transcription.word_tier()[1]))


def _tiled(intervals: Sequence[Interval], utterance: Utterance) -> tuple[Segmentation, list[Flaw]]:
    """Returns labels as a build would read them from the corpus, but refuses phones that the phone set lacks."""
    phoneset, phones = utterance.speaker.phoneset, []
    unknown: dict[str, float] = {}
    for item in utterance.speaker.language.one_label_per_phone(intervals, phoneset):
        if (name := item.label if item.label in phoneset else phoneset.resolve(item.label)) is None:
            unknown.setdefault(item.label, item.start_s)
        else:
            phones.append(Interval(item.start_s, item.end_s, name))
    if unknown:
        places = ", ".join(f"{label[:20]!r} at {time_s:.3f} s" for label, time_s in list(unknown.items())[:5])
        raise WorkbenchError(f"unknown phones: {places}; correct the file, or add them to phoneset.toml")
    return tile(phones, utterance.rate, utterance.sample_count)


def _check_length(end_s: float, utterance: Utterance) -> list[str]:
    """Refuses labels that seem to be another recording's, and returns a remark on those that merely end early."""
    labels, duration_s = utterance.labels, utterance.sample_count / utterance.rate
    spoken_s = labels.bounds[-2 if labels.phones[-1] == SILENCE else -1] / utterance.rate
    lengths = f"the labels end at {end_s:.2f} s, and the recording at {duration_s:.2f} s"
    if end_s > duration_s + _LENGTH_SLACK_S or end_s < spoken_s - _MISSING_SPEECH_S:
        raise WorkbenchError(f"wrong length: {lengths}")
    return [f"{lengths}, so the rest is a pause"] if end_s < duration_s - _LENGTH_SLACK_S else []


def _with_marks(utterance: Utterance, source: _Source, remarks: list[str]) -> Utterance:
    times_s = read_marks(source.path, utterance.rate)
    duration_s = utterance.sample_count / utterance.rate
    if len(times_s) and times_s[-1] > duration_s + _LENGTH_SLACK_S:
        lengths = f"the marks end at {times_s[-1]:.2f} s, and the recording at {duration_s:.2f} s"
        raise WorkbenchError(f"wrong length: {lengths}")
    marks = _as_samples(times_s, utterance.marks, utterance.rate)
    if len(marks) and marks[-1] >= utterance.sample_count:
        remarks.append("without the marks that lie just past the end of the recording")
    if len(utterance.marks) and not len(marks):
        raise WorkbenchError("holds no marks; to make the whole recording unvoiced, do that in the editor")
    return replace(utterance, marks=marks[marks < utterance.sample_count])


def _as_samples(times_s: Floats, present: Ints, rate: int) -> Ints:
    """Returns times as samples. One that differs from a present mark only by a file's rounding becomes that mark."""
    samples = np.round(times_s * rate).astype(np.int64)
    if len(present):
        nearest = present[np.searchsorted((present[:-1] + present[1:]) / 2, samples)]
        # Binary EST files hold 32-bit floats, which are coarser than a sample late in a long recording.
        rounding_s = _ROUNDING_S + times_s * np.finfo(np.float32).eps
        samples = np.where(np.abs(nearest / rate - times_s) <= rounding_s, nearest, samples)
    return np.unique(samples)
