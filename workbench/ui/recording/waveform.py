"""A take's waveform, with what the trimming leaves out shaded."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.ui.theme import colours, tint

_LIVE_S = 8


class TakeWaveform(QWidget):
    """Its height is the full scale, unlike the editor's, so that a quiet take looks quiet."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Waveform of the take")
        self.samples: Floats = np.zeros(0, np.float32)
        self.trim_s = 0.0, 0.0
        self._rate = 1
        self._empty_text = ""
        self._cursor_s: float | None = None
        self._lines: tuple[object, list[QLineF]] = None, []

    def show_take(self, samples: Floats, rate: int, trim_s: tuple[float, float]) -> None:
        self.samples, self._rate, self.trim_s, self._lines = samples, rate, trim_s, (None, [])
        self.setAccessibleDescription(f"{trim_s[1] - trim_s[0]:.1f} of {len(samples) / rate:.1f} seconds are used.")
        self.update()

    def show_live(self, samples: Floats, rate: int) -> None:
        """Shows a take as it is recorded. It grows from the left, and then moves along."""
        room = _LIVE_S * rate
        self.samples = np.pad(samples[-room:], (0, max(room - len(samples), 0)))
        self._rate, self.trim_s, self._lines = rate, (0.0, len(samples) / rate), (None, [])
        self.update()

    def show_nothing(self, text: str) -> None:
        self.samples, self._empty_text = self.samples[:0], text
        self.setAccessibleDescription(text)
        self.update()

    def show_cursor(self, time_s: float | None) -> None:
        if time_s != self._cursor_s:
            self._cursor_s = time_s
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, height = colours(), self.height()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(theme.canvas))
            if len(self.samples):
                painter.setPen(tint(theme.wave))
                painter.drawLines(self._envelope())
                start, end = map(self._x, self.trim_s)
                for left, right in ((0.0, start), (end, float(self.width()))):
                    painter.fillRect(QRectF(left, 0, right - left, height), tint(theme.line, 150))
                for edge in (start, end):
                    painter.fillRect(QRectF(edge - 1, 0, 2, height), tint(theme.accent))
                if self._cursor_s is not None:
                    painter.fillRect(QRectF(self._x(self._cursor_s), 0, 2, height), tint(theme.warning))
            else:
                painter.setPen(tint(theme.faint))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self._empty_text)
            painter.setPen(tint(theme.line))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _x(self, time_s: float) -> float:
        return time_s * self._rate / len(self.samples) * self.width()

    def _envelope(self) -> list[QLineF]:
        """Returns a line for each column of pixels, from its lowest sample to its highest."""
        if self._lines[0] != self.size():
            starts = np.arange(self.width()) * len(self.samples) // self.width()
            tops, bottoms = (
                (self.height() / 2 * (1 - extreme.reduceat(self.samples, starts))).tolist()
                for extreme in (np.maximum, np.minimum)
            )
            columns = enumerate(zip(tops, bottoms, strict=True))
            self._lines = self.size(), [QLineF(x, top, x, max(bottom, top + 0.5)) for x, (top, bottom) in columns]
        return self._lines[1]
