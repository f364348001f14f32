"""A corpus's recordings with their text, to be heard before any project is made."""

from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from workbench.formats.sound.audio_file import Sound, read_audio
from workbench.plurals import count_of
from workbench.progress import Progress
from workbench.project.corpus.listing import Entry, Listing
from workbench.project.recordings.stretches import sound_within
from workbench.project.reports.import_report import ImportReport
from workbench.project.reports.understanding import count_utterances
from workbench.ui.dialogs import sentence, show_text
from workbench.ui.jobs import Jobs
from workbench.ui.playback import Playback
from workbench.ui.refusals import report
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import OneLine, button, column, row

_LANE = "Reading a recording"


class RecordingPreview(QWidget):
    def __init__(self, corpus: Path, jobs: Jobs, playback: Playback) -> None:
        super().__init__()
        self._corpus, self._jobs, self._playback = corpus, jobs, playback
        self._listing = Listing("", ())
        self._wanted: Entry | None = None
        """The recording that is being read or played."""
        self._read = lru_cache(maxsize=1)(read_audio)  # Many rows may be stretches of one long file.
        self.summary = OneLine()
        self.table: Table[Entry] = Table(
            [Column("Recording", _place, 34, keeps_end=True), Column("Text", _text)], sortable=False
        )
        self.table.setAccessibleName("Recordings")
        self.table.setMinimumHeight(7 * self.table.verticalHeader().defaultSectionSize())
        self.play = button("Play", self._play_or_stop, "Hear the selected recording (Space, or a double click)")
        self.notes = button("Notes…", self._show_notes, "What was skipped, and why")
        self.setLayout(column(self.table, row(self.play, self.summary, self.notes, grow=1), grow=0))
        space = QShortcut(QKeySequence("Space"), self.table)
        space.setContext(Qt.ShortcutContext.WidgetShortcut)
        space.activated.connect(self._play_or_stop)
        self.table.chosen.connect(self._start)
        self.table.picked.connect(self._follow)
        playback.ended.connect(self._ended)

    def offer(self, listing: Listing) -> None:
        self._listing = listing
        self._show(listing.entries)
        self.summary.setText(_summary(listing))
        self.notes.setText(f"{count_of(len(listing.skipped), 'note')}…")
        self.notes.setVisible(bool(listing.skipped))

    def withdraw(self, message: str, is_amiss: bool = False) -> None:
        """Shows a message in place of recordings that no longer fit the user's choices."""
        self.table.empty_text, self.table.is_amiss = message, is_amiss
        self._show(())
        self.summary.setText("")
        self.notes.hide()

    def stop(self) -> None:
        """Stops the sound. It must be called before the widget is deleted, since a job may still be at work for it."""
        self._wanted = None
        self._jobs.cancel(_LANE)
        self.play.setText("Play")
        if self._playback.owner is self:
            self._playback.stop()

    def _show(self, entries: Sequence[Entry]) -> None:
        self.stop()
        self.table.set_rows(entries)
        self.table.show_current(lambda entry: True)
        self.play.setEnabled(bool(entries))

    def _play_or_stop(self) -> None:
        if self._wanted:
            self.stop()
        elif entry := self.table.current:
            self._start(entry)

    def _follow(self, entry: Entry) -> None:
        """Plays the newly selected recording if another is playing."""
        if self._wanted and self._wanted is not entry:
            self._start(entry)

    def _start(self, entry: Entry) -> None:
        def read(progress: Progress) -> Sound:
            return sound_within(self._read(entry.audio), entry.stretch)

        self.stop()
        self._wanted = entry
        self.play.setText("Stop")
        self.summary.setText(_summary(self._listing))
        failed = partial(report, show=partial(self._complain, entry))
        self._jobs.start(_LANE, read, partial(self._sound, entry), failed)

    def _sound(self, entry: Entry, sound: Sound) -> None:
        if self._wanted is entry and not self._playback.play(self, sound.samples, sound.rate):
            self._complain(entry, self._playback.problem or "it cannot be played")

    def _complain(self, entry: Entry, message: str) -> None:
        if self._wanted is entry:
            self.stop()
            self.summary.setText(sentence(message.removeprefix(f"{self._corpus}/")))

    def _ended(self, owner: object) -> None:
        if owner is self:
            self.stop()

    def _show_notes(self) -> None:
        show_text(self, "Notes on the corpus", ImportReport(_summary(self._listing), self._listing.skipped).as_text())


def _place(entry: Entry) -> str:
    return f"{entry.audio.name}, {entry.stretch}" if entry.stretch else entry.name + entry.audio.suffix


def _text(entry: Entry) -> str:
    return entry.text or ("(phone labels, but no text)" if entry.phones else "(no text)")


def _summary(listing: Listing) -> str:
    entries = listing.entries
    with_text, labelled = sum(bool(entry.text) for entry in entries), sum(bool(entry.phones) for entry in entries)
    counts = f"{count_utterances(entries)}, {with_text:,} with text"
    return f"Layout: {listing.layout}. {counts}{f', {labelled:,} with labels' if labelled else ''}."
