"""The widget that stacks lanes, and hands them the mouse."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Lane, Pointer
from workbench.ui.timeline.view import TimeView
from workbench.ui.widgets import tooltip

_AXIS_WIDTH = 58
_DRAG_PIXELS = 3


class Timeline(QWidget):
    """The lanes are drawn into a picture only when something changed, so the playing cursor costs next to nothing."""

    menu_requested = Signal(object)

    def __init__(self, view: TimeView, lanes: Sequence[Lane]) -> None:
        super().__init__()
        self.view, self.lanes = view, lanes
        self.empty_text = ""
        """Shown instead of the lanes."""
        self.is_amiss = False
        """Whether that text tells of an error."""
        self._picture: QPixmap | None = None
        self._playing_s: float | None = None
        self._drag: tuple[Lane, Drag] | None = None
        self._pressed_at: QPointF | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        view.changed.connect(self.redraw)
        view.changed.connect(QToolTip.hideText)

    def minimumSizeHint(self) -> QSize:
        return QSize(260, sum(lane.height + 1 for lane in self.lanes))

    def redraw(self) -> None:
        self._picture = None
        self.update()

    def show_playing(self, time_s: float | None, turns_pages: bool) -> None:
        before, self._playing_s, view = self._playing_s, time_s, self.view
        runs_off = time_s is not None and before is not None and before <= view.end_s < time_s
        if runs_off and turns_pages and not self._drag:
            view.pan(view.span_s)
        for each_s in (before, time_s):
            if each_s is not None:
                self.update(int(self.frame_of(self.lanes[0]).x(each_s)) - 2, 0, 5, self.height())

    def frame_of(self, lane: Lane) -> Frame:
        spare = max(self.height() - self.minimumSizeHint().height(), 0) / sum(each.stretch for each in self.lanes)
        above = self.lanes[: self.lanes.index(lane)]
        top = sum(each.height + 1 + spare * each.stretch for each in above)
        height = round(top + lane.height + spare * lane.stretch) - round(top)
        rect = QRect(_AXIS_WIDTH, round(top), self.width() - _AXIS_WIDTH, height)
        return Frame(rect, self.view.start_s, self.view.span_s, self.devicePixelRatioF())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._picture is None or self._picture.size() != self.size() * self.devicePixelRatioF():
            self._picture = self._draw()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if self._playing_s is not None and self.view.start_s <= self._playing_s <= self.view.end_s:
                for frame in (self.frame_of(lane) for lane in self.lanes if lane.shows_cursor):
                    x = int(frame.x(self._playing_s))
                    painter.fillRect(x - 1, frame.rect.top(), 2, frame.rect.height() + 1, tint(colours().alarm))

    def _draw(self) -> QPixmap:
        picture, theme = QPixmap(self.size() * self.devicePixelRatioF()), colours()
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(tint(theme.canvas))
        small = self.font()
        small.setPointSizeF(small.pointSizeF() * 0.88)
        with QPainter(picture) as painter:
            painter.setFont(self.font())
            if self.empty_text:
                painter.setPen(tint(theme.alarm if self.is_amiss else theme.faint))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(30, 0, -30, 0), flags, self.empty_text)
                return picture
            painter.fillRect(0, 0, _AXIS_WIDTH, self.height(), tint(theme.window))
            for lane in self.lanes:
                frame = self.frame_of(lane)
                painter.fillRect(_AXIS_WIDTH, frame.rect.bottom() + 1, self.width(), 1, tint(theme.line))
                painter.save()
                painter.setFont(small)
                lane.paint_axis(painter, QRect(0, frame.rect.top(), _AXIS_WIDTH - 5, frame.rect.height()))
                painter.setFont(self.font())
                painter.setClipRect(frame.rect)
                lane.paint(painter, frame)
                painter.restore()
        return picture

    def _pointer(self, lane: Lane, event: QMouseEvent) -> Pointer:
        return Pointer(self.frame_of(lane), event.position(), event.modifiers())

    def _lane_at(self, position: QPointF) -> Lane | None:
        lanes = () if self.empty_text else self.lanes
        return next((lane for lane in lanes if self.frame_of(lane).rect.contains(position.toPoint())), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        lane = self._lane_at(event.position())
        if lane is None or self._drag:
            return
        pointer = self._pointer(lane, event)
        if event.button() == Qt.MouseButton.MiddleButton:
            drag: Drag | None = Drag(lambda moved: self.view.pan(pointer.time_s - moved.time_s))
        else:
            drag = lane.press(pointer)
        if event.button() == Qt.MouseButton.RightButton:
            self.menu_requested.emit(event.globalPosition().toPoint())
        elif drag:
            self._drag, self._pressed_at = (lane, drag), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            if self._pressed_at is None or (event.position() - self._pressed_at).manhattanLength() >= _DRAG_PIXELS:
                self._pressed_at = None
                self._drag[1].move(self._pointer(self._drag[0], event))
        elif lane := self._lane_at(event.position()):
            hover = lane.hover(self._pointer(lane, event))
            self.setCursor(hover.cursor)
            if QToolTip.isVisible():
                QToolTip.showText(event.globalPosition().toPoint(), tooltip(hover.tip), self)
        else:
            self.unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            (_, drag), self._drag = self._drag, None
            drag.finish()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (lane := self._lane_at(event.position())):
            lane.double_click(self._pointer(lane, event))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel zooms; with Shift, or sideways, it pans."""
        across, down = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        lane = self._lane_at(event.position())
        if event.modifiers() & Qt.KeyboardModifier.AltModifier and lane and lane.scroll(across + down):
            self.redraw()
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or abs(across) > abs(down):
            self.view.pan(-0.1 * (across + down) * self.view.span_s)
        else:
            self.view.zoom(0.8**down, self.frame_of(self.lanes[0]).time_s(event.position().x()))

    def event(self, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QHelpEvent) and kind == QEvent.Type.ToolTip:
            lane, position = self._lane_at(QPointF(event.pos())), QPointF(event.pos())
            tip = lane.hover(Pointer(self.frame_of(lane), position, Qt.KeyboardModifier.NoModifier)).tip if lane else ""
            QToolTip.showText(event.globalPos(), tooltip(tip), self)
            return True
        if isinstance(event, QKeyEvent) and self._drag:
            # No shortcut may change what is being dragged, and Escape drops it.
            if event.key() == Qt.Key.Key_Escape and kind == QEvent.Type.KeyPress:
                (_, drag), self._drag = self._drag, None
                drag.cancel()
            event.accept()
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.view.zoom(1 / (1 + event.value()), self.frame_of(self.lanes[0]).time_s(event.position().x()))
        elif kind in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self.redraw()
        return super().event(event)
