"""The sound device as the window sees it: who is playing, and where the cursor is."""

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.audio.player import Player


class Playback(QObject):
    moved = Signal()
    """On every frame while something plays, and once when it stops."""
    ended = Signal(object)
    """With the owner, when a sound played to its end."""
    problem_changed = Signal(str)
    scanning = Signal(bool)
    """With True before a scan for devices and False after it. A scan finds nothing new while a microphone is open."""

    def __init__(self, player: Player, parent: QObject) -> None:
        super().__init__(parent)
        self.player = player
        self.owner: object = None
        self.turns_pages = True
        """Whether the view goes along with the cursor. It stays if the sound is only context for what it shows."""
        self.problem = ""
        self.reserved_for: QWidget | None = None
        """While this is set, only the widgets within it can play."""
        self._offset_s, self._pace = 0.0, 1.0
        self._timer = QTimer(self, interval=16)
        self._timer.timeout.connect(self._tick)

    def play(
        self,
        owner: object,
        samples: Floats,
        rate: int,
        *,
        offset_s: float = 0.0,
        pace: float = 1.0,
        start_s: float = 0.0,
        loop: bool = False,
        more: bool = False,
        turns_pages: bool = True,
    ) -> bool:
        """The owner's cursor begins at `offset_s`, and moves `pace` seconds for each second of sound."""
        if self.reserved_for and not (isinstance(owner, QWidget) and self.reserved_for.isAncestorOf(owner)):
            return False
        started = self.player.play(samples, rate, loop=loop, start_s=start_s, more=more)
        self.owner, self._offset_s, self._pace = owner if started else None, offset_s, pace
        self.turns_pages = turns_pages
        self.check_device()
        self._timer.start()
        return started

    def stop(self) -> None:
        self.player.stop()
        self.owner = None

    def position_s(self, owner: object) -> float | None:
        position_s = self.player.position_s() if owner is self.owner else None
        return None if position_s is None else self._offset_s + self._pace * position_s

    def find_devices(self) -> list[str]:
        """Stops any sound, and returns the outputs that are connected now."""
        self.owner = None
        self.scanning.emit(True)
        names = self.player.find_devices()
        self.scanning.emit(False)
        self.check_device()
        return names

    def check_device(self) -> bool:
        """Whether sound can be played."""
        problem = self.player.problem or ""
        if problem != self.problem:
            self.problem = problem
            self.problem_changed.emit(problem)
        return not problem

    def _tick(self) -> None:
        if not self.player.playing:
            self._timer.stop()
            owner, self.owner = self.owner, None
            if self.check_device() and owner is not None:
                self.ended.emit(owner)
        self.moved.emit()
