"""One utterance's takes, of which one is on show."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.errors import WorkbenchError
from workbench.formats.sound.audio_file import Sound
from workbench.project.store.catalogue import Record
from workbench.project.store.versions import CORPUS, shelved
from workbench.project.takes import store
from workbench.project.takes.store import Take
from workbench.ui.dialogs import sentence
from workbench.ui.session import Session


@dataclass(frozen=True)
class TakeRow:
    take: Take | None
    """None stands for the corpus's own recording."""
    is_in_use: bool


class TakeList(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._playback, self._project = session.playback, session.project
        self.name = ""
        self.rows: list[TakeRow] = []
        self.take: Take | None = None
        self.sound: Sound | None = None
        """All of the take on show, untrimmed."""
        self.why_no_sound = ""
        self._original: Record | None = None

    @property
    def is_in_use(self) -> bool:
        return any(row.is_in_use for row in self.rows if row.take == self.take)

    @property
    def text(self) -> str:
        """What the take on show says, with any correction of the transcript that was made in the editor."""
        record = self._project.catalogue.records.get(self.name)
        shown = self.take or self._original
        if record and shown and self.is_in_use and record.text == shown.text:
            with suppress(WorkbenchError):
                return self._project.utterance(self.name).script.text
        return shown.text if shown else ""

    @property
    def trim_s(self) -> tuple[float, float]:
        if take := self.take:
            return take.start_sample / take.rate, take.end_sample / take.rate
        return 0.0, len(self.sound.samples) / self.sound.rate if self.sound else 0.0

    def show(self, name: str, latest: bool = False) -> None:
        """Lists an utterance's takes, and shows the one in use, or else the latest."""
        self.name = name
        self._list()
        wanted = [row for row in self.rows if row.is_in_use and not latest] or self.rows
        self.pick(wanted[-1].take if wanted else None)

    def reload(self) -> None:
        number = self.take.number if self.take else 0
        self._list()
        self.take = next((row.take for row in self.rows if row.take and row.take.number == number), None)
        self.changed.emit()

    def pick(self, take: Take | None) -> None:
        self.take, self.sound, self.why_no_sound = take, None, "Your take will appear here."
        try:
            if take:
                self.sound = store.take_sound(self._project, take, trimmed=False)
            elif self._original:
                self.sound = self._corpus_sound(self._original)
        except WorkbenchError as error:
            self.why_no_sound = sentence(str(error))
        self.changed.emit()

    def hear(self) -> None:
        """Plays the part of the take that the voice would use."""
        if sound := self.sound:
            start_s, end_s = self.trim_s
            samples = sound.samples[round(start_s * sound.rate) : round(end_s * sound.rate)]
            self._playback.play(self, samples, sound.rate, offset_s=start_s)

    def _corpus_sound(self, record: Record) -> Sound:
        utterances = self._project.utterances
        if record.digest not in utterances.cache:
            raise WorkbenchError(record.problem or "the corpus's recording can be heard once it is in use again")
        return Sound(utterances.cache.get(record.digest).audio.astype(np.float32) / 2**15, utterances.speaker.rate)

    def _list(self) -> None:
        project, name = self._project, self.name
        takes, used = store.takes_of(project, name), store.take_in_use(project, name)
        self.rows = [TakeRow(take, take == used) for take in takes]
        record, kept = project.catalogue.records.get(name), shelved(project.catalogue, CORPUS).get(name)
        self._original = record if record and not record.is_take else kept.record if kept else None
        if self._original:
            self.rows.insert(0, TakeRow(None, used is None))
