"""Writes the utterances in use as a corpus in the LJSpeech layout, which other speech trainers read."""

import re
import tempfile
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.wav_file import write_wav
from workbench.formats.syncing import make_folder, rename_durably
from workbench.formats.textfile import path_within, write_text
from workbench.plurals import count_of
from workbench.progress import Progress, counted, silent
from workbench.project.checks.judging import reasons_to_avoid
from workbench.project.checks.sound import survey_sound
from workbench.project.project import Project
from workbench.project.recordings.utterance import Utterance
from workbench.project.store.corpus_place import check_new_folder
from workbench.text.spelled_out import spelled_out

_AUDIO_FOLDER, _METADATA = "wavs", "metadata.csv"
_UNSAFE_IN_NAME = re.compile(r"""[|"\x00-\x1f\x7f\x85\u2028\u2029]|^[\s#;']|\s$""")
"""What would end a cell or a line, make the line a comment, or be stripped by a reader."""


@dataclass
class CorpusExport:
    """How many utterances were written, and how many of them could not be written just as they are."""

    folder: Path
    written: int = 0
    duration_s: float = 0.0
    unused: int = 0
    avoided: int = 0
    without_text: int = 0
    partly_excluded: int = 0
    renamed: int = 0
    with_bars: int = 0

    def as_text(self) -> str:
        """Returns a line for each kind of exception, and then the summary."""
        exceptions = {
            "Not written, because the voice does not use them": self.unused,
            "Not written, because the voice avoids their sound (the review queue says why)": self.avoided,
            "Not written, because they have no text": self.without_text,
            "Written whole, although you excluded parts of them from the voice": self.partly_excluded,
            f"Renamed with _ for a character that {_METADATA} cannot hold": self.renamed,
            "Written with a space for each | in their text": self.with_bars,
        }
        lines = [f"{what}: {count_of(number, 'utterance')}." for what, number in exceptions.items() if number]
        summary = f"Wrote {count_of(self.written, 'utterance')} ({self.duration_s / 60:.1f} minutes) to {self.folder}"
        return "\n".join([*lines, summary])


def check_export_folder(project: Project, folder: Path) -> None:
    """Raises `FileError` unless the folder is new or empty, so that two exports are never mixed."""
    check_new_folder(project.corpus, project.folder, folder, "an exported corpus")


def export_corpus(project: Project, folder: Path, progress: Progress = silent) -> CorpusExport:
    """Writes `wavs/NAME.wav` for each utterance in the voice, `metadata.csv` with their text, and the credit.

    The files appear only once all are written, so an export that fails or is cancelled leaves the folder empty.
    """
    check_export_folder(project, folder)
    project.voice(progress)  # This analyses the recordings again if the cache was deleted.
    export = CorpusExport(folder)
    try:
        make_folder(folder)
        with tempfile.TemporaryDirectory(prefix=".export-", dir=folder) as scratch:
            _write_utterances(project, Path(scratch), export, progress)
            for name, text in (("CREDITS.txt", project.credit.line), ("LICENSE.txt", project.credit.licence)):
                if text:
                    write_text(Path(scratch, name), text + "\n")
            for path in sorted(Path(scratch).iterdir(), key=lambda path: path.name == _METADATA):
                rename_durably(path, folder / path.name)
    except OSError as error:
        raise FileError.from_os(folder, error) from error
    return export


def _write_utterances(project: Project, folder: Path, export: CorpusExport, progress: Progress) -> None:
    utterances, rows = project.utterances, []
    names = utterances.names()
    faults = survey_sound(utterances, progress).faults
    taken = {name.casefold() for name in names}
    for utterance in map(utterances.current, counted(names, "Exporting the corpus", progress)):
        if utterance.review.left_out or not utterance.has_speech:
            continue
        if reasons_to_avoid(utterance, faults):
            export.avoided += 1
            continue
        cells = _texts(utterance)
        if not all(cells):
            export.without_text += 1
            continue
        name = _safe_name(utterance.name, taken)
        write_wav(path_within(folder / _AUDIO_FOLDER, f"{name}.wav"), utterance.samples(), utterance.rate)
        rows.append("|".join([name, *cells]) + "\n")
        export.duration_s += utterance.sample_count / utterance.rate
        export.partly_excluded += bool(utterance.review.excluded)
        export.renamed += name != utterance.name
        export.with_bars += "|" in utterance.script.text
    if not rows:
        raise WorkbenchError("no utterance in the voice has text, so there is no corpus to export")
    export.written = len(rows)
    export.unused = len(project.catalogue.records) - export.written - export.without_text - export.avoided
    write_text(folder / _METADATA, "".join(rows))


def _texts(utterance: Utterance) -> tuple[str, str]:
    """Returns the text as it is written and as it is spoken. The corpus's reading holds until an edit."""
    text = _as_cell(utterance.script.text) or " ".join(word.text for word in utterance.words)
    reading = utterance.supplied.spoken if utterance.script.text == utterance.record.text else ""
    return text, _as_cell(reading or spelled_out(text, utterance.words))


def _as_cell(text: str) -> str:
    """Returns the text with a space for each separator and line break, since the layout has no way to quote them."""
    return " ".join(text.replace("|", " ").split())


def _safe_name(name: str, taken: set[str]) -> str:
    """Returns a name that a line of the metadata can hold. A changed one is new to `taken`, and joins it."""
    safe = _UNSAFE_IN_NAME.sub("_", name)
    if safe != name:
        numbered = (f"{safe}_{number}" if number > 1 else safe for number in count(1))
        safe = next(each for each in numbered if each.casefold() not in taken)
        taken.add(safe.casefold())
    return safe
