"""The controls of MUSHRA's loop region. They show no waveform and no times, which would tell the versions apart."""

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workbench.listening.loop import NARROWEST_PERCENT, STEP_PERCENT, Region
from workbench.ui.listening.answers import mark, option
from workbench.ui.theme import colours
from workbench.ui.widgets import row

KEYS_HELP = "L: loop     J K: move its start     N M: move its end     Space: stop or start it"
_START_KEYS = {ord("J"): -STEP_PERCENT, ord("K"): STEP_PERCENT}
_END_KEYS = {ord("N"): -STEP_PERCENT, ord("M"): STEP_PERCENT}
_HANDLE_PIXELS, _GRIP_PIXELS = 8, 14


class _Bar(QWidget):
    """A drag from near an end moves that end, and one from anywhere else marks a new region."""

    dragged = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.region, self.is_on = Region(), False
        self._before, self._pressed_at = self.region, -1
        self.setMinimumHeight(30)
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        self.setAccessibleName("Loop region")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._before, self._pressed_at = self.region, self._percent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at < 0:
            return
        before, pressed, reached = self._before, self._pressed_at, self._percent(event)
        is_end = pressed > (before.start_percent + before.end_percent) / 2
        nearest = before.end_percent if is_end else before.start_percent
        if abs(self._x(nearest) - self._x(pressed)) <= _GRIP_PIXELS or abs(reached - pressed) < NARROWEST_PERCENT:
            self.region = before.with_end(reached) if is_end else before.with_start(reached)
        else:
            self.region = Region(min(pressed, reached), max(pressed, reached))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at >= 0 and event.button() == Qt.MouseButton.LeftButton:
            self.mouseMoveEvent(event)
            self._pressed_at = -1
            self.dragged.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, height = colours(), self.height()
        start, end = self._x(self.region.start_percent), self._x(self.region.end_percent)
        ink = QColor(theme.accent if self.is_on or self._pressed_at >= 0 else theme.faint)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.35)
            painter.setPen(QColor(theme.line))
            painter.setBrush(QColor(theme.canvas))
            painter.drawRect(QRectF(self._x(0), 3.5, self._x(100) - self._x(0), height - 7))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ink)
            for x in (start, end):
                painter.drawRoundedRect(QRectF(x - _HANDLE_PIXELS / 2, 0, _HANDLE_PIXELS, height), 3, 3)
            ink.setAlpha(60)
            painter.fillRect(QRectF(start, 4, end - start, height - 8), ink)
            if self.region == Region():
                painter.setOpacity(1)
                painter.setPen(QColor(theme.text if self.isEnabled() else theme.faint))
                when = "Drag here to" if self.isEnabled() else "Once you have heard everything, you can"
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, f"{when} repeat a part of every version.")

    def _x(self, percent: int) -> float:
        return _HANDLE_PIXELS / 2 + (self.width() - _HANDLE_PIXELS) * percent / 100

    def _percent(self, event: QMouseEvent) -> int:
        share = (event.position().x() - self._x(0)) / (self._x(100) - self._x(0))
        return min(max(round(100 * share), 0), 100)


class LoopBar(QWidget):
    """The trial's page has the focus, and passes keys on."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bar = _Bar()
        self.switch = option("Loop", lambda: self._turn(not self.bar.is_on))
        self.switch.setMinimumWidth(110)
        self.bar.dragged.connect(lambda: self._turn(True))
        self.setLayout(row(self.switch, self.bar, grow=1))

    @property
    def region(self) -> Region | None:
        """The part to repeat, or None while the loop is off."""
        return self.bar.region if self.bar.is_on else None

    def press(self, key: int) -> None:
        region = self.bar.region
        if not self.isEnabled():
            return
        if key == Qt.Key.Key_L:
            self.switch.click()
        elif key in _START_KEYS:
            self.bar.region = region.with_start(region.start_percent + _START_KEYS[key])
            self._turn(True)
        elif key in _END_KEYS:
            self.bar.region = region.with_end(region.end_percent + _END_KEYS[key])
            self._turn(True)

    def _turn(self, is_on: bool) -> None:
        self.bar.is_on = is_on
        region = self.bar.region
        state = f"{'On' if is_on else 'Off'}, from {region.start_percent} to {region.end_percent} percent"
        self.bar.setAccessibleDescription(state)
        mark(self.switch, "chosen", is_on)
        self.bar.update()
        self.changed.emit()
