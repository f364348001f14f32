"""The frame of the editor's small plots. They follow the cursor, so they are drawn directly and not by pyqtgraph."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.rulers import paint_ticks, round_step

_LEFT = 34
Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class Axes:
    rect: QRect
    across: tuple[float, float]
    up: tuple[float, float]

    @staticmethod
    def filling(widget: QWidget, across: tuple[float, float], up: tuple[float, float]) -> "Axes":
        line = widget.fontMetrics().height()
        size = max(widget.width() - _LEFT - 6, 1), max(widget.height() - line - 6, 1)
        return Axes(QRect(_LEFT, 3, *size), across, up)

    def x(self, values: Floats) -> Floats:
        low, high = self.across
        return np.asarray(self.rect.left() + (values - low) / (high - low) * self.rect.width())

    def y(self, values: Floats) -> Floats:
        low, high = self.up
        return np.asarray(self.rect.bottom() - (values - low) / (high - low) * self.rect.height())

    def paint(self, painter: QPainter, ticks: Ticks, unit: str, height_name: str) -> None:
        """Draws the grid and the scales. `ticks` are along the bottom, and end with their `unit`."""
        rect, theme, metrics = self.rect, colours(), painter.fontMetrics()
        painter.fillRect(rect, tint(theme.canvas))
        painter.setPen(tint(theme.faint))
        step = round_step((self.up[1] - self.up[0]) * 1.6 * metrics.height() / rect.height())
        levels = np.arange(math.ceil(self.up[0] / step), math.floor(self.up[1] / step) + 1)[::-1] * step
        heights = [(y, f"{level:g}") for y, level in zip(self.y(levels).tolist(), levels.tolist(), strict=True)]
        for y, _ in heights:
            painter.fillRect(rect.left(), int(y), rect.width(), 1, tint(theme.line, 110))
        paint_ticks(painter, QRect(0, 0, _LEFT - 4, rect.bottom() + metrics.height()), heights)
        below = QRectF(rect.left(), rect.bottom() + 2, rect.width(), metrics.height())
        painter.drawText(below, Qt.AlignmentFlag.AlignRight, unit)
        free_from, free_to = float(rect.left()), rect.right() - metrics.horizontalAdvance(unit) - 4
        for value, text in ticks:
            x, half = float(self.x(np.array(value))), metrics.horizontalAdvance(text) / 2
            if rect.left() < x < rect.right():
                painter.fillRect(int(x), rect.top(), 1, rect.height(), tint(theme.line, 110))
                if free_from <= x - half and x + half <= free_to:
                    painter.drawText(QRectF(x - half, below.top(), 2 * half + 2, below.height()), text)
                    free_from = x + half + 6
        painter.drawText(rect.adjusted(4, 1, 0, 0), Qt.AlignmentFlag.AlignLeft, height_name)
