"""The time ruler, the overview strip, and the scales of F0, frequency and amplitude."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from workbench.arrays import Floats
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Hover, Lane, Pointer
from workbench.ui.timeline.pictures import PEAK_HEIGHT, SoundPicture
from workbench.ui.timeline.view import TimeView


def round_step(least: float) -> float:
    """Returns the smallest step between ticks that is 1, 2 or 5 times a power of ten, and at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * multiple for multiple in (1, 2, 5, 10, 20) if decade * multiple >= least)


class Ruler(Lane):
    title = "seconds"
    height = 16

    def __init__(self, view: TimeView) -> None:
        self._view = view

    def paint(self, painter: QPainter, frame: Frame) -> None:
        step_s = round_step(80 * frame.pixel_s)
        decimals = max(-math.floor(math.log10(step_s) + 1e-9), 0)
        painter.fillRect(frame.rect, tint(colours().window))
        painter.setPen(tint(colours().faint))
        for tick in range(math.floor(frame.start_s / step_s), math.ceil(frame.end_s / step_s)):
            box = QRectF(frame.x(tick * step_s), frame.rect.top(), 80, frame.rect.height())
            painter.fillRect(int(box.left()), frame.rect.top(), 1, 6, tint(colours().faint))
            text = f"{tick * step_s:.{decimals}f}"
            if (
                frame.rect.left()
                <= box.left()
                <= frame.rect.right() - painter.fontMetrics().horizontalAdvance(text) - 4
            ):
                painter.drawText(box.adjusted(4, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)

    def press(self, pointer: Pointer) -> Drag:
        return Drag(lambda moved: self._view.pan(pointer.time_s - moved.time_s))

    def hover(self, pointer: Pointer) -> Hover:
        return Hover("Drag to pan. The wheel zooms, and with Shift pans.", Qt.CursorShape.OpenHandCursor)


class Overview(Lane):
    """The whole sound, with the part on screen framed."""

    title = "all"
    height = 20
    shows_cursor = False

    def __init__(self, view: TimeView, picture: Callable[[], SoundPicture]) -> None:
        self._view, self._picture = view, picture

    def _whole(self, frame: Frame) -> Frame:
        return replace(frame, start_s=0.0, span_s=self._view.duration_s)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        whole = self._whole(frame)
        painter.fillRect(frame.rect, tint(colours().window))
        painter.setOpacity(0.55)
        self._picture().paint_waveform(painter, whole, "overview")
        painter.setOpacity(1)
        shown = whole.box(frame.start_s, frame.end_s).adjusted(0, 0, -1, -1)
        shown.setWidth(max(shown.width(), 2))
        painter.fillRect(shown, tint(colours().accent, 35))
        painter.setPen(tint(colours().accent))
        painter.drawRect(shown)

    def press(self, pointer: Pointer) -> Drag:
        def centre(moved: Pointer) -> None:
            time_s = self._whole(moved.frame).time_s(moved.position.x())
            self._view.pan(time_s - self._view.start_s - self._view.span_s / 2)

        centre(pointer)
        return Drag(centre)

    def hover(self, pointer: Pointer) -> Hover:
        return Hover("Click or drag to move the view.", Qt.CursorShape.PointingHandCursor)


@dataclass(frozen=True)
class PitchScale:
    """Logarithmic, so that doubling and halving look equally far."""

    low_hz: float
    high_hz: float

    def y(self, hz: Floats, rect: QRect) -> Floats:
        share = np.log(hz / self.low_hz) / np.log(self.high_hz / self.low_hz)
        return np.asarray(rect.bottom() - np.clip(share, 0.02, 0.98) * rect.height())

    def semitones_per_pixel(self, rect: QRect) -> float:
        return 12 * math.log2(self.high_hz / self.low_hz) / rect.height()

    def paint_axis(self, painter: QPainter, rect: QRect, backing: QColor | None = None) -> None:
        """In the F0 line's colour, against the right edge."""
        ticks = np.array([800, 600, 400, 300, 200, 150, 100, 75, 50], float)
        ticks = ticks[(ticks > self.low_hz) & (ticks < self.high_hz)]
        painter.setPen(tint(colours().accent))
        if backing:
            painter.setBackground(backing)
            painter.setBackgroundMode(Qt.BGMode.OpaqueMode)
        paint_ticks(painter, rect, [(y, f"{hz:g} Hz") for hz, y in zip(ticks, self.y(ticks, rect), strict=True)])


def paint_frequency_axis(painter: QPainter, rect: QRect, top_hz: float) -> None:
    """A spectrogram's."""
    least_khz = 1.5 * painter.fontMetrics().height() / rect.height() * top_hz / 1000
    roomy = (step for step in (0.5, 1, 2, 4) if step >= max(least_khz, top_hz / 10_000))
    ticks = np.arange(0, top_hz / 1000, next(roomy, 10))[:0:-1]
    places = [(rect.bottom() - 1000 * khz / top_hz * rect.height(), f"{khz:g} kHz") for khz in ticks.tolist()]
    painter.setPen(tint(colours().faint))
    paint_ticks(painter, rect, [(rect.top() + painter.fontMetrics().height() / 2, f"{top_hz / 1000:g} kHz"), *places])


def paint_amplitude_axis(painter: QPainter, rect: QRect, peak: float) -> None:
    """Draws a waveform's scale, on which full scale is 1. `peak` is the largest sample on that scale."""
    per_unit = PEAK_HEIGHT * rect.height() / peak
    step = round_step(max(1.3 * painter.fontMetrics().height() / per_unit, peak / 4))
    levels = [tick * step for tick in range(int(peak / step), -int(peak / step) - 1, -1)]
    ticks = [(rect.top() + rect.height() / 2 - level * per_unit, f"{level:g}".replace("-", "−")) for level in levels]
    painter.setPen(tint(colours().faint))
    paint_ticks(painter, rect, ticks)
    for y, _ in ticks:
        painter.fillRect(rect.right() + 3, int(y), 3, 1, tint(colours().faint))


def paint_ticks(
    painter: QPainter,
    rect: QRect,
    ticks: Sequence[tuple[float, str]],
    side: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignRight,
) -> None:
    """From the top down, leaving out those that have no room."""
    line, free_from = painter.fontMetrics().height(), float(rect.top())
    for y, text in ticks:
        if free_from <= y - line / 2 and y + line / 2 <= rect.bottom():
            painter.drawText(QRectF(rect.left(), y - line / 2, rect.width(), line), side, text)
            free_from = y + line / 2
