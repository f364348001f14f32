"""Exports speech as sound files: the text in the box as one file, or every test sentence as a file of its own."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from workbench.arrays import Floats
from workbench.engine.pipeline import Request, narrate, split_request
from workbench.engine.preset import Preset
from workbench.engine.voice import Voice
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_encoder import AUDIO_FORMATS
from workbench.formats.sound.sound_output import FILE_FORMATS, LOUDEST_LUFS, QUIETEST_LUFS, SoundOutput
from workbench.formats.tables import write_table
from workbench.formats.textfile import check_destination
from workbench.plurals import count_of
from workbench.progress import Progress, counted, silent
from workbench.project.edit.tuning_store import kept_sentences
from workbench.project.store.corpus_place import check_outside
from workbench.ui.dialogs import Form, ask_save, show_text, with_browse
from workbench.ui.session import Session
from workbench.ui.widgets import holder, row

LIST_FILE = "sentences.csv"
_RATES = (8000, 16000, 22050, 24000, 44100, 48000)
_USUAL_LUFS = -19.0
_REMEMBERED = "sound_export"


class SoundFields:
    """The fields for a format, a sample rate and a loudness. They start as they were last used in the project."""

    def __init__(self, session: Session) -> None:
        self._session = session
        name, rate, lufs = session.project.catalogue.setting(_REMEMBERED, ("wav", None, None))
        self.format, self.rate = QComboBox(), QComboBox()
        for each in FILE_FORMATS:
            self.format.addItem(AUDIO_FORMATS[each].title, each)
        self.format.setCurrentIndex(max(self.format.findData(name), 0))
        self.levels = QCheckBox("Set to")
        self.levels.setAccessibleName("Set the loudness")
        self.loudness = QDoubleSpinBox(suffix=" LUFS", decimals=1, minimum=QUIETEST_LUFS, maximum=LOUDEST_LUFS)
        self.loudness.setAccessibleName("Loudness")
        self.loudness.setToolTip("Broadcasts use −23 LUFS, and podcasts −19 to −16. Peaks are limited, never clipped.")
        self.loudness.setValue(lufs or _USUAL_LUFS)
        self.levels.setChecked(lufs is not None)
        self.loudness.setEnabled(lufs is not None)
        self._list_rates(rate)
        self.levels.toggled.connect(self.loudness.setEnabled)
        self.format.currentIndexChanged.connect(lambda _: self._list_rates(self.rate.currentData()))

    def rows(self) -> list[tuple[str, QWidget]]:
        loudness = holder(row(self.levels, self.loudness, grow=1))
        return [("Format", self.format), ("Sample rate", self.rate), ("Loudness", loudness)]

    def chosen(self) -> tuple[str, SoundOutput]:
        """Returns the suffix of the files and how they are to be written, and remembers both."""
        name = self.format.currentData()
        output = SoundOutput(self.rate.currentData(), self.loudness.value() if self.levels.isChecked() else None)
        self._session.remember(**{_REMEMBERED: (name, output.rate, output.loudness_lufs)})
        return AUDIO_FORMATS[name].suffix, output

    def _list_rates(self, wanted: int | None) -> None:
        self.rate.clear()
        self.rate.addItem("As near as possible to the voice's own", None)
        for rate in _RATES:
            if rate in (AUDIO_FORMATS[self.format.currentData()].rates or _RATES):
                self.rate.addItem(f"{rate:,} Hz", rate)
        self.rate.setCurrentIndex(max(self.rate.findData(wanted), 0))


def typed_path(typed: str, folder: Path) -> Path:
    """Returns the path that was typed into a field. A bare name means one in `folder`."""
    return folder / os.path.expanduser(typed.strip())  # noqa: PTH111 (Path's raises if "~name" is no user)


def ask_speech(session: Session, parent: QWidget, request: Request, preset: Preset) -> None:
    fields = SoundFields(session)
    form = Form(
        parent,
        "Export the speech",
        "Choose a file…",
        lambda: ask_speech_file(session, parent, request, preset, *fields.chosen()),
        "The whole text that was last spoken, as one sound file.",
    )
    form.ask(*fields.rows())


def ask_speech_file(
    session: Session, parent: QWidget, request: Request, preset: Preset, suffix: str, output: SoundOutput
) -> None:
    """Asks only for the file's name, whose suffix has the last word on the format."""

    def write(path: Path, progress: Progress) -> list[str]:
        voice = session.project.voice(progress)
        return output.write(path, _spoken(voice, request, preset, lambda notice: None, progress), voice.rate)

    def start(path: Path) -> None:
        check_outside(session.project.corpus, path)
        output.check(path)
        session.jobs.start(
            "Exporting speech",
            lambda progress: write(path, progress),
            lambda notices: session.tell(". ".join([f"Wrote {path}", *notices])),
        )

    ask_save(parent, "Export the speech", f"speech{suffix}", start)


def ask_sentences(session: Session, parent: QWidget, preset: Preset) -> None:
    project, fields = session.project, SoundFields(session)
    sentences, place = kept_sentences(project.history), QLineEdit(str(project.folder / "sentences"))
    place.setAccessibleName("Folder")

    def done(folder: Path, written: int, notices: list[str]) -> None:
        session.tell(summary := f"Wrote {written:,} of {count_of(len(sentences), 'test sentence')} to {folder}")
        if notices:
            show_text(parent, "Exported test sentences", "\n".join([summary, "", *notices]))

    def accept() -> None:
        if not place.text().strip():
            raise WorkbenchError("choose a folder")
        folder, (suffix, output) = typed_path(place.text(), project.folder), fields.chosen()
        check_outside(project.corpus, folder)
        check_destination(folder / LIST_FILE)
        paths = {folder / f"{number:03d}{suffix}": text for number, text in enumerate(sentences)}
        session.jobs.start(
            "Exporting the test sentences",
            lambda progress: _write_sentences(project.voice(progress), preset, paths, output, progress),
            lambda result: done(folder, *result),
        )

    intro = (
        f"{count_of(len(sentences), 'sentence')}, spoken with the present settings ({preset.name}). The files are "
        f"numbered from 000 and listed in {LIST_FILE}. They replace any files of the same names."
    )
    form = Form(parent, "Export the test sentences", "Export", accept, intro)
    form.ask(("Folder", with_browse(place, form)), *fields.rows())


def _write_sentences(
    voice: Voice, preset: Preset, texts: dict[Path, str], output: SoundOutput, progress: Progress
) -> tuple[int, list[str]]:
    """Returns the number of files written, and the notices. A sentence that cannot be spoken does not stop the rest."""
    rows: list[tuple[str, str]] = []
    notices: list[str] = []
    for path, text in counted(list(texts.items()), "Speaking", progress):
        own: list[str] = []
        try:
            own += output.write(path, _spoken(voice, Request(text), preset, own.append, silent), voice.rate)
            rows.append((path.name, text))
        except FileError:
            raise
        except WorkbenchError as error:
            own.append(f"Not written: {error}")
        notices += [f"{path.name}: {notice}" for notice in dict.fromkeys(own)]
    write_table(path.with_name(LIST_FILE), [("file", "text"), *rows])
    return len(rows), notices


def _spoken(
    voice: Voice, request: Request, preset: Preset, notify: Callable[[str], None], progress: Progress
) -> Iterator[Floats]:
    total = sum(1 for _ in split_request(request, voice.language))
    for done, synthesis in enumerate(narrate(voice, request, preset, notify, progress)):
        progress("Speaking", min(done, total), total)
        yield synthesis.samples
