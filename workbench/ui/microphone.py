"""The microphone as the window sees it, with the widgets that choose it and show its level."""

import math
from pathlib import Path
from queue import SimpleQueue

import numpy as np
from PySide6.QtCore import QObject, QRectF, QSettings, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QDialog, QProgressBar, QWidget

from workbench.audio.capture import Captured
from workbench.audio.microphone import Microphone
from workbench.ui.playback import Playback
from workbench.ui.theme import colours, tint
from workbench.ui.widgets import button, row

FLOOR_DB = -60
GOOD_PEAKS_DB = (-18, -2)
_SETTING = "microphone"
_TICK_MS = 40
_FALL_DB_PER_TICK = 1.2


class MicrophoneInput(QObject):
    """Opens the microphone that the user chose, and turns what happens to it into signals.

    `microphone` has the rest: `is_recording`, `take_so_far`, `recent` and `rate`.
    """

    changed = Signal()
    """When the microphone was opened, closed or lost, or could not be opened."""
    heard = Signal(float)
    """Many times a second while it is open, with the latest peak in dB below full scale."""
    captured = Signal(object)
    """With a `Captured`, once for each take that was begun, however it ended."""
    _take_ended = Signal()

    def __init__(self, playback: Playback, settings: QSettings, parent: QObject) -> None:
        super().__init__(parent)
        self.microphone = Microphone(playback.player.backend)
        self._playback, self._settings = playback, settings
        self._metered_s = 0.0
        self.is_wanted = False
        self._ended: SimpleQueue[Captured] = SimpleQueue()
        self._take_ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        playback.scanning.connect(self._stand_aside)

    @property
    def device(self) -> str | None:
        """The chosen input, or None for the system's default. No other input ever stands in for a missing one."""
        return str(self._settings.value(_SETTING, "")) or None

    @property
    def is_open(self) -> bool:
        return self.microphone.is_open

    @property
    def problem(self) -> str:
        return self.microphone.problem

    def open(self) -> bool:
        """Opens the microphone unless it is open, looking for devices afresh if need be."""
        self.is_wanted = True
        if self.is_open:
            return True
        if self.problem or not self.microphone.open(self.device):
            return self.reconnect()
        return self._announce()

    def reconnect(self) -> bool:
        """Looks for devices afresh, which stops any sound, and opens the chosen one."""
        self.is_wanted = True
        self.look_again()
        return self.is_open

    def look_again(self) -> None:
        """Looks for devices afresh, which stops any sound. The microphone is opened only if it is meant to be open."""
        self._playback.find_devices()

    def choose(self, name: str | None) -> None:
        self._settings.setValue(_SETTING, name or "")
        self.microphone.close()
        self.open() if self.is_wanted else self._announce()

    def close(self) -> None:
        """Gives the device back. A take in hand is delivered before this returns."""
        self.is_wanted = False
        self.microphone.close()
        self._announce()

    def begin(self, path: Path) -> None:
        """Begins a take, after opening the microphone again if it was lost. Raises `WorkbenchError`."""
        self.open()
        self.microphone.begin(path, self._hand_over)

    def end(self) -> None:
        self.microphone.end()

    def _stand_aside(self, is_scanning: bool) -> None:
        if is_scanning:
            self.microphone.close()
            return
        if self.is_wanted:
            self.microphone.open(self.device)
        self._announce()

    def _hand_over(self, captured: Captured) -> None:
        self._ended.put(captured)
        self._take_ended.emit()

    def _deliver(self) -> None:
        while not self._ended.empty():
            self.captured.emit(self._ended.get())

    def _announce(self) -> bool:
        self._metered_s = 0.0
        if self.is_open:
            self._timer.start()
        else:
            self._timer.stop()
        self._deliver()
        self.changed.emit()
        return self.is_open

    def _tick(self) -> None:
        if not self.is_open:
            self._announce()
            return
        since_s, self._metered_s = self._metered_s, self.microphone.heard_s
        # A little more than is new, since sound goes on arriving meanwhile and no peak may be missed.
        samples = self.microphone.recent(min(1.0, self._metered_s - since_s + 0.02))
        peak = float(np.abs(np.nan_to_num(samples)).max(initial=0))
        self.heard.emit(20 * math.log10(max(peak, 1e-6)))


def microphone_for(dialog: QDialog, playback: Playback, settings: QSettings) -> MicrophoneInput:
    """Returns an input for a dialog. Some devices open only once, so the window's is closed until it is dismissed."""
    window = dialog.parentWidget()
    for other in window.findChildren(MicrophoneInput) if window else ():
        if other.is_wanted:
            other.close()
            dialog.rejected.connect(other.open)
    return MicrophoneInput(playback, settings, dialog)


class MicrophoneChooser(QWidget):
    """Lists the inputs, and lets the user pick one."""

    def __init__(self, source: MicrophoneInput) -> None:
        super().__init__()
        self._source = source
        self.names = QComboBox()
        self.names.setAccessibleName("Microphone")
        self.names.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.names.setMinimumContentsLength(16)
        self.names.activated.connect(lambda _: source.choose(self.names.currentData()))
        self.look_again = button("Look again", source.look_again, "Find a microphone that was just plugged in")
        self.setLayout(row(self.names, self.look_again, grow=0))
        self.setFocusProxy(self.names)
        self._refresh()
        source.changed.connect(self._refresh)

    def _refresh(self) -> None:
        names, chosen = self._source.microphone.devices(), self._source.device
        self.names.clear()
        self.names.addItem("The system's default", None)
        for name in names:
            self.names.addItem(name, name)
        if chosen and chosen not in names:
            self.names.addItem(f"{chosen} (not connected)", chosen)
        self.names.setCurrentIndex(self.names.findData(chosen) if chosen else 0)


class LevelMeter(QProgressBar):
    """Shows the peak level, and the range in which speech should peak. A screen reader finds its value in dB."""

    def __init__(self, source: MicrophoneInput) -> None:
        super().__init__()
        self._source, self._level_db = source, float(FLOOR_DB)
        self.setRange(FLOOR_DB, 0)
        self.setValue(FLOOR_DB)
        self.setFormat("%v dB")
        self.setAccessibleName("Microphone level")
        self.setToolTip("Your loudest sounds should reach the marked range, and never pass it.")
        self.setFixedHeight(self.fontMetrics().height() + 6)
        source.heard.connect(self._show)
        source.changed.connect(self._reset)

    def sizeHint(self) -> QSize:
        return QSize(240, self.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, (low_db, high_db) = colours(), GOOD_PEAKS_DB
        bar = theme.alarm if self._level_db > high_db else theme.accent if self._level_db >= low_db else theme.faint
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(theme.canvas))
            painter.fillRect(self._span(low_db, high_db), tint(theme.accent, 45))
            painter.fillRect(self._span(FLOOR_DB, self._level_db).adjusted(0, 4, 0, -4), tint(bar))
            painter.setPen(tint(theme.line))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            painter.setPen(tint(theme.faint))
            if not self._source.is_open:
                painter.drawText(self.rect().adjusted(6, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, "Microphone off")
            elif self._level_db < low_db:
                painter.drawText(self._span(low_db, high_db), Qt.AlignmentFlag.AlignCenter, "good")

    def _span(self, from_db: float, to_db: float) -> QRectF:
        per_db = self.width() / -FLOOR_DB
        return QRectF((from_db - FLOOR_DB) * per_db, 0, (to_db - from_db) * per_db, self.height())

    def _show(self, peak_db: float) -> None:
        self._level_db = min(0.0, max(peak_db, self._level_db - _FALL_DB_PER_TICK, FLOOR_DB))
        self.setValue(round(self._level_db))

    def _reset(self) -> None:
        self._level_db = FLOOR_DB
        self.setValue(FLOOR_DB)
        self.update()
