"""Plays a few sounds one after another, and says which of them is playing."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from workbench.arrays import Floats
from workbench.ui.session import Session


@dataclass(frozen=True, eq=False)
class Excerpt:
    """A short stretch of speech."""

    samples: Floats
    rate: int
    start_s: float
    """Where it begins on the lattice's time axis."""


class Comparison(QObject):
    """Stopping the sound, or playing any other, ends the comparison."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._waiting: list[tuple[str, Excerpt]] = []
        self.caption = ""
        """Says what is playing. It is empty when no comparison is."""
        session.playback.ended.connect(self._go_on)
        session.playback.moved.connect(self._notice_end)

    def play(self, captioned: Sequence[tuple[str, Excerpt]]) -> None:
        self._waiting = list(captioned)
        self._go_on(self)

    def _go_on(self, owner: object) -> None:
        if owner is self and self._waiting:
            caption, excerpt = self._waiting.pop(0)
            playback = self._session.playback
            if playback.play(self, excerpt.samples, excerpt.rate, offset_s=excerpt.start_s, turns_pages=False):
                self._announce(caption)

    def _notice_end(self) -> None:
        if self.caption and self._session.playback.owner is not self:
            self._announce("")

    def _announce(self, caption: str) -> None:
        self.caption = caption
        self.changed.emit()
