"""One utterance's takes, of which one is on show."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.errors import WorkbenchError
from workbench.formats.audio_file import Sound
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

    @property
    def is_in_use(self) -> bool:
        return any(row.is_in_use for row in self.rows if row.take == self.take)

    @property
    def text(self) -> str:
        """What the take on show says, with any correction of the transcript that was made in the editor."""
        record = self._project.catalogue.records.get(self.name)
        if record and (self.take is None or (self.is_in_use and record.text == self.take.text)):
            try:
                return self._project.utterance(self.name).script.text
            except WorkbenchError:
                return record.text
        return self.take.text if self.take else ""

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
            elif self.is_in_use:
                utterance = self._project.utterance(self.name)
                self.sound = Sound(utterance.analysis.audio.astype(np.float32) / 2**15, utterance.rate)
            elif self.rows:
                self.why_no_sound = "The corpus's recording can be heard once it is in use again."
        except WorkbenchError as error:
            self.why_no_sound = sentence(str(error))
        self.changed.emit()

    def hear(self) -> None:
        """Plays the part of the take that the voice would use."""
        if sound := self.sound:
            start_s, end_s = self.trim_s
            samples = sound.samples[round(start_s * sound.rate) : round(end_s * sound.rate)]
            self._playback.play(self, samples, sound.rate, offset_s=start_s)

    def _list(self) -> None:
        project, name = self._project, self.name
        takes, used = store.takes_of(project, name), store.take_in_use(project, name)
        self.rows = [TakeRow(take, take == used) for take in takes]
        if name in project.catalogue.records and not (takes and name.startswith("take_")):
            self.rows.insert(0, TakeRow(None, used is None))
