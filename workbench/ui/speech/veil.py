"""Dims a panel while the speech that it shows is out of date."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from workbench.ui.speech.model import SpeechModel
from workbench.ui.theme import colours, tint


class Veil(QWidget):
    """Lies over whatever is already in the first cell of a grid. The mouse passes through it."""

    def __init__(self, speech: SpeechModel, grid: QGridLayout) -> None:
        super().__init__()
        self._speech = speech
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        grid.addWidget(self, 0, 0)
        speech.outdated.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.setVisible(bool(self._speech.out_of_date))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_veil(painter, self.rect(), self._speech.out_of_date)


def paint_veil(painter: QPainter, rect: QRect, reason: str) -> None:
    painter.fillRect(rect, tint(colours().canvas, 175))
    paint_notice(painter, rect, reason)


def paint_notice(painter: QPainter, within: QRect, text: str) -> None:
    """Paints a text in a box, in the middle of `within`."""
    theme, flags = colours(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    words = painter.boundingRect(within.adjusted(30, 0, -30, 0), flags, text)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(tint(theme.faint))
    painter.setBrush(tint(theme.window))
    painter.drawRoundedRect(words.adjusted(-14, -8, 14, 8), 4, 4)
    painter.setPen(tint(theme.text))
    painter.drawText(words, flags, text)
