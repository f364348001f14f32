"""The editor's waveform, pitch marks, and spectrogram with its contours."""

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPen

from workbench.dsp.pitch.marks_f0 import implied_f0
from workbench.ui.editor.drags import drag_marks, select_stretch
from workbench.ui.editor.mark_commands import add_mark
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.editor.suggestions import is_whole_suspect_selected, paint_suggested_boundaries, paint_suggested_marks
from workbench.ui.phonetics.model import Phonetics
from workbench.ui.phonetics.overlays import paint_overlays
from workbench.ui.phonetics.values import values_at
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Hover, Lane, Pointer, draw_curve, draw_verticals
from workbench.ui.timeline.rulers import PitchScale, paint_amplitude_axis, paint_frequency_axis

_MARKS_APART_PIXELS = 4
_BOUNDARIES_APART_PIXELS = 6


class EditorLane(Lane):
    def __init__(self, model: EditorModel) -> None:
        self.model = model

    def press(self, pointer: Pointer) -> Drag | None:
        return select_stretch(self.model, pointer)

    def paint_selection(self, painter: QPainter, frame: Frame) -> None:
        box = frame.box(*self.model.selection_s)
        if not is_whole_suspect_selected(self.model):
            painter.fillRect(box, tint(colours().warning, 48))
        paint_suggested_boundaries(painter, frame, self.model)
        draw_verticals(painter, np.array([box.left(), box.right()]), box.top(), box.bottom(), tint(colours().warning))

    def paint_boundaries(self, painter: QPainter, frame: Frame) -> None:
        bounds_s = self.model.bounds_s
        xs = frame.x(bounds_s[frame.visible(bounds_s)])
        if len(xs) * _BOUNDARIES_APART_PIXELS < frame.rect.width():
            draw_verticals(painter, xs, frame.rect.top(), frame.rect.bottom() + 1, tint(colours().faint, 110))

    def visible_marks(self, frame: Frame) -> slice:
        marks = self.model.shown.marks
        first, stop = np.searchsorted(marks, (int(frame.start_s * self.model.rate), int(frame.end_s * self.model.rate)))
        return slice(max(int(first) - 1, 0), min(int(stop) + 1, len(marks)))

    def marks_are_apart(self, frame: Frame) -> bool:
        marks = self.model.shown.marks[self.visible_marks(frame)]
        return len(marks) < 2 or np.median(np.diff(marks)) >= _MARKS_APART_PIXELS * frame.pixel_s * self.model.rate


class WaveformLane(EditorLane):
    height = 30
    stretch = 3

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self.marks_are_apart(frame):
            xs = frame.x(self.model.shown.marks[self.visible_marks(frame)] / self.model.rate)
            alpha = 120 if self.model.tier == Tier.MARKS else 45
            draw_verticals(painter, xs, frame.rect.top(), frame.rect.bottom() + 1, tint(colours().accent, alpha))
        self.model.picture.paint_waveform(painter, frame)
        self.paint_boundaries(painter, frame)
        self.paint_selection(painter, frame)

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        paint_amplitude_axis(painter, rect, max(self.model.picture.peak, 1) / 32768)


class MarksLane(EditorLane):
    title = "marks"
    height = 16

    def is_active(self) -> bool:
        return self.model.tier == Tier.MARKS

    def paint(self, painter: QPainter, frame: Frame) -> None:
        model, top, bottom = self.model, frame.rect.top(), frame.rect.bottom()
        marks, is_apart = model.shown.marks, self.marks_are_apart(frame)
        self.paint_selection(painter, frame)
        xs = frame.x(marks[self.visible_marks(frame)] / model.rate)
        draw_verticals(painter, xs, top + 3, bottom - 2, tint(colours().accent, 255 if is_apart else 130))
        if self.is_active() and is_apart:
            selected = frame.x(marks[model.selected_marks] / model.rate)
            selected = selected[(selected >= 0) & (selected <= frame.rect.right())]
            draw_verticals(painter, selected, top, bottom + 1, tint(colours().warning), 3)
        paint_suggested_marks(painter, frame, model)

    def _grabbed(self, pointer: Pointer) -> int | None:
        visible = self.visible_marks(pointer.frame)
        mark = pointer.grabs(self.model.shown.marks[visible] / self.model.rate)
        is_selecting = pointer.holds(Qt.KeyboardModifier.ShiftModifier) or not self.marks_are_apart(pointer.frame)
        return None if mark is None or is_selecting else visible.start + mark

    def press(self, pointer: Pointer) -> Drag:
        mark = self._grabbed(pointer)
        return (
            select_stretch(self.model, pointer, Tier.MARKS) if mark is None else drag_marks(self.model, pointer, mark)
        )

    def double_click(self, pointer: Pointer) -> None:
        if self._grabbed(pointer) is None:
            self.model.select(self.model.sample_at(pointer.time_s), tier=Tier.MARKS)
            add_mark(self.model)

    def hover(self, pointer: Pointer) -> Hover:
        if self._grabbed(pointer) is not None:
            return Hover("Drag to move this pitch mark.", Qt.CursorShape.SizeHorCursor)
        return Hover(
            "Double-click to add a mark."
            if self.marks_are_apart(pointer.frame)
            else "Zoom in to move single pitch marks."
        )


class SpectrogramLane(EditorLane):
    height = 44
    stretch = 4

    def __init__(self, phonetics: Phonetics) -> None:
        super().__init__(phonetics.editor)
        self._phonetics = phonetics

    def _scale(self) -> PitchScale:
        limits = self.model.session.project.analysis_settings.pitch_range
        return PitchScale(0.7 * limits.low_hz, 1.5 * limits.high_hz)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        model = self.model
        model.picture.paint_spectrogram(painter, frame, model.style)
        self.paint_boundaries(painter, frame)
        self.paint_selection(painter, frame)
        self._paint_frequency_cursor(painter, frame.rect)
        paint_overlays(painter, frame, self._phonetics)
        marks = model.shown.marks[self.visible_marks(frame)]
        times_s, hz = implied_f0(marks, model.rate)
        step = max(len(hz) // frame.rect.width(), 1)
        xs, ys = frame.x(times_s[::step]), self._scale().y(hz[::step], frame.rect)
        if frame.span_s < 20:
            draw_curve(painter, xs, ys, tint(colours().canvas, 200), 4)
        draw_curve(painter, xs, ys, tint(colours().accent), 2 if frame.span_s < 20 else 1)
        self._scale().paint_axis(painter, frame.rect.adjusted(0, 0, -3, 0), tint(colours().canvas, 215))

    def scroll(self, steps: float) -> bool:
        self.model.set_style(range_db=self.model.style.range_db - 5 * steps)
        return True

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        paint_frequency_axis(painter, rect, self.model.picture.top_hz(self.model.style))

    def hover(self, pointer: Pointer) -> Hover:
        sample = self.model.sample_at(pointer.time_s)
        values = values_at(self.model.shown, sample, sample, self._phonetics.settings)
        return Hover(f"{pointer.time_s:.3f} s, {self._frequency(pointer):.0f} Hz\n{values.line()}")

    def press(self, pointer: Pointer) -> Drag | None:
        self.model.point_at(self._frequency(pointer))
        return super().press(pointer)

    def _frequency(self, pointer: Pointer) -> float:
        rect = pointer.frame.rect
        return self.model.picture.top_hz(self.model.style) * (rect.bottom() + 1 - pointer.position.y()) / rect.height()

    def _paint_frequency_cursor(self, painter: QPainter, rect: QRect) -> None:
        share = self.model.cursor_hz / self.model.picture.top_hz(self.model.style)
        if share <= 1:
            y = round(rect.bottom() + 1 - share * rect.height())
            painter.setPen(QPen(tint(colours().warning), 1, Qt.PenStyle.DashLine))
            painter.drawLine(rect.left(), y, rect.right(), y)
