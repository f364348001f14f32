"""What a lane is, and the drawing that all lanes need."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from workbench.arrays import Floats, Ints
from workbench.speech.phoneset import SILENCE
from workbench.ui.theme import colours, tint

Time = TypeVar("Time", float, Floats)
GRAB_PIXELS = 5
_MANY = 60


@dataclass(frozen=True)
class Frame:
    """A lane's place on screen and the time that it shows."""

    rect: QRect
    start_s: float
    span_s: float
    pixel_ratio: float = 1.0

    @property
    def end_s(self) -> float:
        return self.start_s + self.span_s

    @property
    def pixel_s(self) -> float:
        return self.span_s / max(self.rect.width(), 1)

    def x(self, time_s: Time) -> Time:
        # Far off screen, a coordinate would overflow the painter's integers.
        return cast(Time, np.clip(self.rect.left() + (time_s - self.start_s) / self.pixel_s, -1e5, 1e5))

    def time_s(self, x: float) -> float:
        return self.start_s + (x - self.rect.left()) * self.pixel_s

    def box(self, start_s: float, end_s: float) -> QRectF:
        """The visible part of a stretch of time."""
        left, width = self.rect.left(), self.rect.width()
        x0, x1 = (min(max((time_s - self.start_s) / self.pixel_s, -2), width + 2) for time_s in (start_s, end_s))
        return QRectF(left + x0, self.rect.top(), x1 - x0, self.rect.height())

    def visible(self, times_s: Floats) -> slice:
        """Those of some sorted times that are on screen, and one more on each side."""
        first, stop = np.searchsorted(times_s, (self.start_s, self.end_s))
        return slice(max(int(first) - 1, 0), min(int(stop) + 1, len(times_s)))


@dataclass(frozen=True)
class Pointer:
    frame: Frame
    position: QPointF
    modifiers: Qt.KeyboardModifier

    @property
    def time_s(self) -> float:
        return self.frame.time_s(self.position.x())

    def holds(self, modifier: Qt.KeyboardModifier) -> bool:
        return bool(self.modifiers & modifier)

    def grabs(self, times_s: Floats) -> int | None:
        """Which of some times is under the pointer."""
        if not len(times_s):
            return None
        nearest = int(np.argmin(np.abs(times_s - self.time_s)))
        return nearest if abs(times_s[nearest] - self.time_s) <= GRAB_PIXELS * self.frame.pixel_s else None


@dataclass(frozen=True)
class Drag:
    """What a press began. `move` is not called until the pointer has really moved."""

    move: Callable[[Pointer], object]
    finish: Callable[[], object] = lambda: None
    cancel: Callable[[], object] = lambda: None


@dataclass(frozen=True)
class Hover:
    tip: str = ""
    cursor: Qt.CursorShape = Qt.CursorShape.ArrowCursor


class Lane:
    title = ""
    height = 22
    """In pixels. Lanes with `stretch` share what is left over."""
    stretch = 0
    shows_cursor = True

    def is_active(self) -> bool:
        """Whether keys act on this lane."""
        return False

    def paint(self, painter: QPainter, frame: Frame) -> None:
        raise NotImplementedError

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        painter.setPen(tint(colours().accent if self.is_active() else colours().faint))
        painter.drawText(rect, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, self.title)

    def press(self, pointer: Pointer) -> Drag | None:
        return None

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)

    def hover(self, pointer: Pointer) -> Hover:
        return Hover()

    def scroll(self, steps: float) -> bool:
        """Take Alt and the wheel."""
        return False


def draw_verticals(painter: QPainter, xs: Floats, top: float, bottom: float, colour: QColor, width: int = 1) -> None:
    """At most one for each pixel, however many there are."""
    if len(xs) < _MANY or width > 1:
        for x in set(map(int, xs.tolist())):
            painter.fillRect(x - width // 2, int(top), width, int(bottom - top), colour)
        return
    strip = np.zeros((1, int(painter.clipBoundingRect().right()) + 2), np.uint8)
    strip[0, np.clip(xs, 0, strip.size - 1).astype(np.int64)] = 1
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
    painter.drawImage(QRect(0, int(top), strip.size, int(bottom - top)), indexed_image(strip, [0, colour.rgba()]))
    painter.restore()


def draw_curve(painter: QPainter, xs: Floats, ys: Floats, colour: QColor, width: float = 1.0) -> None:
    """A line that breaks wherever `ys` is NaN."""
    segments = np.column_stack([xs[:-1], ys[:-1], xs[1:], ys[1:]])
    draw_segments(painter, segments[np.isfinite(segments).all(axis=1)], colour, width)


def draw_segments(painter: QPainter, segments: Floats, colour: QColor, width: float = 1.0) -> None:
    """`segments` is (lines, 4). Wide pens are many times slower, so a wide line is hairlines side by side."""
    if not len(segments):
        return
    # Qt reads the array in place, where an object for each line would cost more than drawing it.
    ends = np.ascontiguousarray(segments, np.float64)
    lines = cast(QLineF, shiboken6.wrapInstance(ends.ctypes.data, QLineF))
    ratio = painter.device().devicePixelRatioF()
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(colour, 0))
    strands = max(round(width * ratio), 1)
    painter.translate(-(strands - 1) / 4 / ratio, -(strands - 1) / 2 / ratio)
    for _ in range(strands):
        painter.drawLines(lines, len(ends))
        painter.translate(0.5 / ratio, 1 / ratio)
    painter.restore()


def draw_dots(painter: QPainter, xs: Floats, ys: Floats, colour: QColor, size: int) -> None:
    """Draws square dots, which are many times quicker than round ones."""
    if len(xs):
        painter.setPen(QPen(colour, size, c=Qt.PenCapStyle.SquareCap))
        painter.drawPointsNp(np.ascontiguousarray(xs, float), np.ascontiguousarray(ys, float))  # type: ignore[arg-type]


def draw_centred(painter: QPainter, box: QRectF, text: str) -> None:
    """Text in a box, if it fits."""
    if text and painter.fontMetrics().horizontalAdvance(text) <= box.width():
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def draw_labels(painter: QPainter, frame: Frame, bounds_s: Floats, labels: Sequence[str]) -> None:
    """Each label that fits between its boundaries. Pauses are faint."""
    visible, rect, theme, metrics = frame.visible(bounds_s), frame.rect, colours(), painter.fontMetrics()
    xs = np.clip(frame.x(bounds_s[visible]), rect.left(), rect.right())
    baseline = rect.top() + (rect.height() + metrics.ascent() - metrics.descent()) // 2
    advances: dict[str, int] = {}
    roomy = np.flatnonzero(np.diff(xs) >= metrics.horizontalAdvance("t"))
    for at, left, right in zip(
        (visible.start + roomy).tolist(), xs[roomy].tolist(), xs[roomy + 1].tolist(), strict=True
    ):
        text = labels[at]
        if text not in advances:
            advances[text] = metrics.horizontalAdvance(text)
        if text and advances[text] <= right - left:
            painter.setPen(tint(theme.faint if text == SILENCE else theme.text))
            painter.drawText(int(left + right - advances[text]) // 2 + 1, baseline, text)


def indexed_image(levels: Ints, table: list[int]) -> QImage:
    """(height, width) of uint8, through a colour table."""
    levels = np.ascontiguousarray(levels, np.uint8)
    image = QImage(levels.data, levels.shape[1], levels.shape[0], levels.shape[1], QImage.Format.Format_Indexed8)
    image.setColorTable(table)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
