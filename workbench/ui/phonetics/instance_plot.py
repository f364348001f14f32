"""A dot for each instance of a phone, by its duration and its spectrum."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.arrays import Floats
from workbench.project.reports.instances import RankedInstances, ranked
from workbench.ui.phonetics.axes import Axes
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import draw_dots
from workbench.ui.widgets import tooltip

_NEAR_PIXELS = 12
_COARSE_TICKS_MS = [first * 10**power for power in range(5) for first in (1, 2, 5)]
_FINE_TICKS_MS = [first * 10**power for power in range(4) for first in (10, 15, 20, 30, 50, 70)]


class InstancePlot(QWidget):
    """It leaves the keys with the editor, so that an instance can be mended as soon as it is open."""

    picked = Signal(object)
    """With the `Instance`."""
    clicked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.found = ranked(())
        self.empty_text = ""
        self.current: int | None = None
        self._next = 0
        """The rank at which stepping goes on while no instance is current."""
        self._is_excluded = np.zeros(0, bool)
        self.setAccessibleName("Instances of the phone, by duration and spectrum")

    def minimumSizeHint(self) -> QSize:
        return QSize(170, 60)

    def clear(self, text: str) -> None:
        self.current, self._next, self.empty_text = None, 0, text
        self.show_instances(ranked(()))

    def show_instances(self, found: RankedInstances) -> None:
        """If the current instance was mended or excluded, the next step goes to the one that followed it."""
        if self.current is not None:
            was, self._next = self.found.instances[self.current], self.current
            same = (each.place == was.place and each.is_excluded == was.is_excluded for each in found.instances)
            self.current = next((rank for rank, is_same in enumerate(same) if is_same), None)
        self.found, self._is_excluded = found, np.array([each.is_excluded for each in found.instances], bool)
        self.update()

    def pick(self, rank: int) -> None:
        if self.found.instances:
            self.current = min(max(rank, 0), len(self.found.instances) - 1)
            self.picked.emit(self.found.instances[self.current])
            self.update()

    def step(self, by: int) -> None:
        """Picks the next most unusual instance, or the one before."""
        self.pick(self._next - (by < 0) if self.current is None else self.current + by)

    def describe(self, rank: int) -> str:
        each, distance = self.found.instances[rank], self.found.distances[rank]
        note = ", excluded" if each.is_excluded else ""
        return f"{each.context}, {each.duration_ms:.0f} ms, distance {distance:.1f}{note}, in {each.utterance}"

    def places(self) -> tuple[Floats, Floats]:
        """Returns where the dots are, in pixels."""
        axes = self._axes()
        return axes.x(np.log(self.found.durations_ms)), axes.y(self.found.distances)

    def _axes(self) -> Axes:
        low, high = np.log([self.found.durations_ms.min(), self.found.durations_ms.max()])
        margin = max(0.05 * (high - low), 0.5 - (high - low) / 2)
        return Axes.filling(self, (low - margin, high + margin), (-0.1, max(1.25 * self.found.distances.max(), 2)))

    def _rank_at(self, point: QPointF) -> int | None:
        if not self.found.instances:
            return None
        xs, ys = self.places()
        gaps = np.hypot(xs - point.x(), ys - point.y())
        return int(gaps.argmin()) if gaps.min() <= _NEAR_PIXELS else None

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            if not self.found.instances:
                painter.setPen(tint(theme.faint))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty_text)
                return
            axes, (xs, ys), excluded = self._axes(), self.places(), self._is_excluded
            ticks_ms = _FINE_TICKS_MS if axes.rect.width() / np.ptp(axes.across) > 110 else _COARSE_TICKS_MS
            axes.paint(painter, [(float(np.log(ms)), str(ms)) for ms in ticks_ms], "ms", "spectral distance")
            size = 5 if len(xs) < 200 else 3
            draw_dots(painter, xs[excluded], ys[excluded], tint(theme.faint, 110), size)
            draw_dots(painter, xs[~excluded], ys[~excluded], tint(theme.accent, 170), size)
            if self.current is not None:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(tint(theme.warning), 2))
                painter.drawEllipse(QPointF(xs[self.current], ys[self.current]), 6, 6)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (rank := self._rank_at(event.position())) is not None:
            self.pick(rank)
            self.clicked.emit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            rank = self._rank_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip("" if rank is None else self.describe(rank)), self)
            return True
        return super().event(event)
