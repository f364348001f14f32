"""A square for each pair of phones, as strong as the pair is common."""

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.arrays import Bools, Ints
from workbench.project.reports.coverage import DiphoneCoverage
from workbench.ui.theme import colours, ramp, tint
from workbench.ui.timeline.lane import indexed_image
from workbench.ui.widgets import tooltip

_MARGIN = 30
# The last two entries of the colour table. The others run from blank to the commonest pair.
_IMPOSSIBLE, _NEEDED = 254, 255


class DiphoneMap(QWidget):
    clicked = Signal(str)
    """With the two phones."""

    def __init__(self) -> None:
        super().__init__()
        self._names: tuple[str, ...] = ()
        self._counts: Ints = np.zeros((1, 1), np.int64)
        self._possible: Bools = np.ones((1, 1), bool)
        self._needed: set[str] = set()

    def minimumSizeHint(self) -> QSize:
        return QSize(260, 200)

    def show_coverage(self, coverage: DiphoneCoverage) -> None:
        self._names, self._counts, self._possible = coverage.names, coverage.counts, coverage.possible
        self.update()

    def show_needed(self, diphones: set[str]) -> None:
        self._needed = diphones
        self.update()

    def _grid(self) -> QRectF:
        return QRectF(_MARGIN, _MARGIN, self.width() - _MARGIN - 2, self.height() - _MARGIN - 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._names:
            return
        theme, grid, size = colours(), self._grid(), len(self._names)
        strength = np.log(np.maximum(self._counts, 1)) / np.log(max(self._counts.max(), 2))
        levels = np.where(self._counts > 0, 60 + 193 * strength, 0).astype(np.uint8)
        levels[~self._possible] = _IMPOSSIBLE
        levels[np.array([[f"{a}-{b}" in self._needed for b in self._names] for a in self._names])] = _NEEDED
        table = [*ramp(theme.canvas, theme.accent)[:_IMPOSSIBLE], tint(theme.line).rgba(), tint(theme.warning).rgba()]
        width, height = grid.width() / size, grid.height() / size
        with QPainter(self) as painter:
            painter.drawImage(grid, indexed_image(levels, table))
            font = painter.font()
            font.setPixelSize(int(min(max(min(width, height) - 2, 7), 12)))
            painter.setFont(font)
            for number, name in enumerate(self._names):
                x, y = grid.left() + number * width, grid.top() + number * height
                painter.fillRect(QRectF(int(x), grid.top(), 1, grid.height()), tint(theme.window))
                painter.fillRect(QRectF(grid.left(), int(y), grid.width(), 1), tint(theme.window))
                painter.drawText(
                    QRectF(0, y - 9, _MARGIN - 3, height + 18),
                    Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
                    name,
                )
                painter.rotate(-90)
                painter.drawText(QRectF(3 - _MARGIN, x - 9, _MARGIN, width + 18), Qt.AlignmentFlag.AlignVCenter, name)
                painter.rotate(90)

    def _pair_at(self, point: QPoint) -> tuple[int, int] | None:
        grid, size = self._grid(), len(self._names)
        first, second = (point.y() - grid.top()) / grid.height() * size, (point.x() - grid.left()) / grid.width() * size
        return (int(first), int(second)) if 0 <= first < size and 0 <= second < size else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if pair := self._pair_at(event.position().toPoint()):
            self.clicked.emit(" ".join(self._names[phone] for phone in pair))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (pair := self._pair_at(event.pos())):
            state = f"{self._counts[pair] or 'none'} in the corpus" if self._possible[pair] else "not a possible pair"
            text = f"{self._names[pair[0]]}-{self._names[pair[1]]}: {state}"
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)
