"""A strip of dots for each measure, with one dot for each recording, in which a run of recordings can be selected."""

from datetime import datetime

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from workbench.arrays import Floats
from workbench.project.reports.health import Health, Measure
from workbench.ui.theme import colours, tint
from workbench.ui.widgets import tooltip

_LEFT, _RIGHT, _INSET = 44, 8, 6
_NEAR_PIXELS = 6
_Align, _Key = Qt.AlignmentFlag, Qt.Key


def describe(health: Health, at: int) -> str:
    """Returns one recording's name and measures, and anything that is wrong with it."""
    known = (each for each in health.measures if np.isfinite(each.values[at]))
    figures = ", ".join(f"{each.title.lower()} {each.values[at]:.0f} {each.unit}" for each in known)
    notes = [health.faults[at], "it is excluded" if health.left_out[at] else ""]
    return "; ".join(filter(None, [f"{health.names[at]}: {figures}", *notes]))


class HealthChart(QWidget):
    selected = Signal()
    opened = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.health: Health | None = None
        self.selection = range(0)
        self._anchor = self._cursor = 0
        self._pressed: QPointF | None = None
        self._is_dragging = False
        self._picture: QPixmap | None = None
        """The strips without the selection, so that a drag need not draw the dots again."""
        self._heights: list[Floats] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Level, noise, pitch and pace of each recording")

    def minimumSizeHint(self) -> QSize:
        return QSize(260, 220)

    def show_health(self, health: Health) -> None:
        if not self.health or self.health.names != health.names:
            self.selection, self._anchor, self._cursor = range(0), 0, 0
        self.health, self._picture = health, None
        self.update()

    def select(self, anchor: int, cursor: int) -> None:
        self._anchor, self._cursor = (min(max(at, 0), self._count - 1) for at in (anchor, cursor))
        self.selection = range(min(self._anchor, self._cursor), max(self._anchor, self._cursor) + 1)
        self.selected.emit()
        self.update()

    def x_of(self, position: float) -> float:
        """Returns the left edge of a recording's column."""
        return _LEFT + position * (self.width() - _LEFT - _RIGHT) / self._count

    @property
    def _count(self) -> int:
        return len(self.health.names) if self.health else 1

    def _column_at(self, x: float) -> int:
        return min(max(int((x - _LEFT) / (self.x_of(1) - _LEFT)), 0), self._count - 1)

    def _recording_at(self, point: QPointF) -> int:
        """Returns the recording whose dot is at a point, or else the one in whose column it lies."""
        if self._heights:
            across = self.x_of(0.5) + np.arange(self._count) * (self.x_of(1) - _LEFT) - point.x()
            gaps = np.nan_to_num(np.hypot(across, np.array(self._heights) - point.y()), nan=np.inf).min(axis=0)
            if gaps.min() <= _NEAR_PIXELS:
                return int(gaps.argmin())
        return self._column_at(point.x())

    def _strips(self) -> list[QRectF]:
        line, count = self.fontMetrics().height() + 4, len(self.health.measures) if self.health else 1
        step = (self.height() - line) / count
        return [QRectF(_LEFT, at * step + line, self.width() - _LEFT - _RIGHT, step - line) for at in range(count)]

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.health:
            return
        ratio, theme = self.devicePixelRatioF(), colours()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(tint(theme.canvas))
            with QPainter(self._picture) as painter:
                painter.setFont(self.font())
                strips = zip(self.health.measures, self._strips(), strict=True)
                self._heights = [self._draw_strip(painter, self.health, *each) for each in strips]
                self._draw_order(painter, self.health)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if self.selection:
                left, right = self.x_of(self.selection.start), self.x_of(self.selection.stop)
                painter.setPen(tint(theme.accent))
                painter.setBrush(tint(theme.accent, 45))
                for strip in self._strips():
                    painter.drawRect(QRectF(left, strip.top(), max(right - left, 1), strip.height()))

    def _draw_strip(self, painter: QPainter, health: Health, measure: Measure, strip: QRectF) -> Floats:
        """Draws one measure, and returns the height of each dot."""
        theme, line, is_known = colours(), self.fontMetrics().height(), np.isfinite(measure.values)
        low, usual, high = np.percentile(measure.values[is_known] if is_known.any() else [0], [0, 50, 100])
        low, high = min(low, usual - measure.least_range / 2), max(high, usual + measure.least_range / 2)
        ends = strip.bottom() - _INSET, strip.top() + _INSET
        heights, middle = np.interp(measure.values, (low, high), ends), float(np.interp(usual, (low, high), ends))
        heading = QRectF(strip.left(), strip.top() - line - 1, strip.width(), line)
        painter.setPen(tint(theme.text))
        painter.drawText(heading, _Align.AlignLeft, f"{measure.title} ({measure.unit})")
        painter.setPen(tint(theme.faint))
        painter.drawText(heading, _Align.AlignRight, f"median {usual:.0f}")
        for value, y in zip((low, high), ends, strict=True):
            painter.drawText(QRectF(0, y - line / 2, _LEFT - 5, line), _Align.AlignRight, f"{value:.0f}")
        painter.setPen(tint(theme.line))
        painter.drawRect(strip)
        painter.setPen(QPen(tint(theme.faint), 1, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(strip.left(), middle, strip.right(), middle))
        across = self.x_of(0.5) + np.arange(self._count) * (self.x_of(1) - _LEFT)
        size, is_faulty = float(np.clip(90 / np.sqrt(self._count), 2, 6)), np.array(health.faults, bool)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, size > 2)
        for chosen, colour, width, cap in (
            (health.left_out, tint(theme.faint, 90), size, Qt.PenCapStyle.RoundCap),
            (~health.left_out & ~is_faulty, tint(theme.accent, 190), size, Qt.PenCapStyle.RoundCap),
            (~health.left_out & is_faulty, tint(theme.warning), size + 1.5, Qt.PenCapStyle.SquareCap),
        ):
            painter.setPen(QPen(colour, width, c=cap if size > 2 else Qt.PenCapStyle.SquareCap))
            painter.drawPointsNp(across[chosen & is_known], heights[chosen & is_known])  # type: ignore[arg-type]
        painter.restore()
        return np.asarray(heights)

    def _draw_order(self, painter: QPainter, health: Health) -> None:
        """Writes the times or the names of the first, middle and last recordings under the strips."""
        metrics, strip = self.fontMetrics(), self._strips()[-1]
        room = QRectF(strip.left(), strip.bottom() + 2, strip.width(), metrics.height())
        painter.setPen(tint(colours().faint))
        for at, side in ((0, _Align.AlignLeft), (self._count // 2, _Align.AlignHCenter), (-1, _Align.AlignRight)):
            text = (
                f"{datetime.fromtimestamp(health.times_s[at]):%Y-%m-%d %H:%M}" if health.times_s else health.names[at]
            )
            painter.drawText(
                room, side, metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(room.width() / 3.3))
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.health and event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._is_dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None:
            self._is_dragging |= abs(event.position().x() - self._pressed.x()) >= QApplication.startDragDistance()
            if self._is_dragging:
                self.select(self._column_at(self._pressed.x()), self._column_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        if self.health and pressed is not None and not self._is_dragging:
            at = self._recording_at(pressed)
            extends = self.selection and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self.select(self._anchor if extends else at, at)
            if not extends:
                self.opened.emit(self.health.names[at])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        page, whole = max(self._count // 20, 1), self._count
        steps: dict[int, int] = {_Key.Key_Left: -1, _Key.Key_PageUp: -page, _Key.Key_Home: -whole}
        steps |= {_Key.Key_Right: 1, _Key.Key_PageDown: page, _Key.Key_End: whole}
        if self.health and (step := steps.get(event.key())):
            to = self._cursor + step if self.selection or abs(step) > 1 else 0
            self.select(self._anchor if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else to, to)
        elif self.health and self.selection and event.key() in (_Key.Key_Return, _Key.Key_Enter):
            self.opened.emit(self.health.names[self._cursor])
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.health:
            text = describe(self.health, self._recording_at(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._picture = None
        return super().event(event)
