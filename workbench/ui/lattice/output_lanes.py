"""The lanes above the candidates: words, the sound that was made, its phones, and the runs it was made of."""

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter

from workbench.arrays import Floats
from workbench.engine.search.candidates import source_of
from workbench.ui.lattice.describing import hover_text
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.shaping import drag_duration, drag_pitch
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import (
    GRAB_PIXELS,
    Drag,
    Frame,
    Hover,
    Lane,
    Pointer,
    draw_centred,
    draw_curve,
    draw_labels,
    draw_verticals,
)
from workbench.ui.timeline.rulers import PitchScale


class LatticeLane(Lane):
    """A click anywhere picks the unit that is heard at that moment."""

    def __init__(self, model: LatticeModel) -> None:
        self.model = model

    def press(self, pointer: Pointer) -> Drag | None:
        passage = self.model.scene.passage
        self.model.pick(passage.chosen_cell(passage.column_at(pointer.time_s)))
        return None

    def double_click(self, pointer: Pointer) -> None:
        self.model.speech.play(pointer.time_s)

    def paint_selection(self, painter: QPainter, frame: Frame) -> None:
        if self.model.speech.cell:
            box = frame.box(*self.model.selection_s)
            box.setWidth(max(box.width(), 2))
            painter.fillRect(box, tint(colours().warning, 70))

    def paint_tier(self, painter: QPainter, frame: Frame, bounds_s: Floats, labels: list[str]) -> None:
        draw_labels(painter, frame, bounds_s, labels)
        xs = frame.x(bounds_s[frame.visible(bounds_s)])
        if 4 * len(xs) < frame.rect.width():
            draw_verticals(painter, xs, frame.rect.top(), frame.rect.bottom() + 1, tint(colours().line))


class WordLane(LatticeLane):
    title = "words"
    height = 18

    def paint(self, painter: QPainter, frame: Frame) -> None:
        self.paint_tier(painter, frame, *self.model.scene.words)

    def double_click(self, pointer: Pointer) -> None:
        self.model.pronunciation_wanted.emit()

    def hover(self, pointer: Pointer) -> Hover:
        return Hover("Double-click a word to change how it is pronounced.")


class PhoneLane(LatticeLane):
    title = "phones"
    height = 18

    def paint(self, painter: QPainter, frame: Frame) -> None:
        self.paint_selection(painter, frame)
        for start_s, end_s in self.model.shaped_spans_s():
            painter.fillRect(frame.box(start_s, end_s), tint(colours().highlight, 60))
        self.paint_tier(painter, frame, *self.model.scene.phones)

    def _grabbed(self, pointer: Pointer) -> float | None:
        """A time within the phone whose end is under the pointer."""
        bounds_s = self.model.scene.passage.phone_bounds_s
        phone = pointer.grabs(bounds_s[1:])
        return None if phone is None or self.model.speech.request.like else float(bounds_s[phone : phone + 2].mean())

    def press(self, pointer: Pointer) -> Drag | None:
        time_s = self._grabbed(pointer)
        return super().press(pointer) if time_s is None else drag_duration(self.model, pointer, time_s)

    def hover(self, pointer: Pointer) -> Hover:
        if self._grabbed(pointer) is None:
            return Hover()
        return Hover("Drag to set the duration of the phone on the left.", Qt.CursorShape.SizeHorCursor)


class WaveformLane(LatticeLane):
    title = "sound"
    height = 20
    stretch = 1

    def paint(self, painter: QPainter, frame: Frame) -> None:
        scene = self.model.scene
        scene.picture.paint_waveform(painter, frame)
        worst = frame.x(scene.passage.bounds_s[:-1][scene.worst_joins])
        if 30 * np.count_nonzero((worst >= 0) & (worst <= frame.rect.right())) < frame.rect.width():
            draw_verticals(painter, worst, frame.rect.top(), frame.rect.bottom() + 1, tint(colours().alarm, 170))
        self.paint_selection(painter, frame)


class SpectrogramLane(LatticeLane):
    height = 44
    stretch = 3

    def scale(self) -> PitchScale:
        sentence = self.model.scene.passage.sentences[0]
        (low, _, high), pitch = sentence.voice.models.f0_hz, sentence.lattice.preset.render.pitch
        return PitchScale(0.8 * low * min(pitch, 1), 1.3 * high * max(pitch, 1))

    def paint(self, painter: QPainter, frame: Frame) -> None:
        scene, scale, theme = self.model.scene, self.scale(), colours()
        painter.setOpacity(0.6)
        scene.picture.paint_spectrogram(painter, frame, self.model.editor.style)
        painter.setOpacity(1)
        self.paint_selection(painter, frame)
        for (times_s, hz), colour in ((scene.target_f0, theme.warning), (scene.achieved_f0, theme.accent)):
            visible = frame.visible(times_s)
            shown = slice(visible.start, visible.stop, max(2 * (visible.stop - visible.start) // frame.rect.width(), 1))
            draw_curve(painter, frame.x(times_s[shown]), scale.y(hz[shown], frame.rect), tint(colour), 2)
        x = float(frame.rect.right() - 4)
        for text, colour in (("achieved F0", theme.accent), ("target F0", theme.warning)):
            width = painter.fontMetrics().horizontalAdvance(text) + 8
            box = QRectF(x - width, frame.rect.top() + 1, width, painter.fontMetrics().height())
            painter.fillRect(box, tint(theme.canvas, 200))
            painter.setPen(tint(colour))
            draw_centred(painter, box, text)
            x -= width

    def _is_on_target(self, pointer: Pointer) -> bool:
        y = self.scale().y(np.array([np.interp(pointer.time_s, *self.model.scene.target_f0)]), pointer.frame.rect)
        return bool(abs(y[0] - pointer.position.y()) <= GRAB_PIXELS + 1) and not self.model.speech.request.like

    def press(self, pointer: Pointer) -> Drag | None:
        if self._is_on_target(pointer):
            return drag_pitch(self.model, pointer, self.scale().semitones_per_pixel(pointer.frame.rect))
        return super().press(pointer)

    def hover(self, pointer: Pointer) -> Hover:
        if self._is_on_target(pointer):
            return Hover(
                "Drag to move this syllable's target F0; with Shift, the word's.", Qt.CursorShape.SizeVerCursor
            )
        return Hover()

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        self.scale().paint_axis(painter, rect)


class RunLane(LatticeLane):
    """Each unbroken run is one block. A join is a gap with a bar as high as its cost."""

    title = "runs"
    height = 24

    def paint(self, painter: QPainter, frame: Frame) -> None:
        scene, theme = self.model.scene, colours()
        passage, rect = scene.passage, frame.rect
        bounds_s = passage.bounds_s[passage.run_bounds]
        visible = frame.visible(bounds_s)
        painter.fillRect(rect.adjusted(0, 5, 0, -4), tint(theme.accent, 50))
        changed = np.flatnonzero(np.diff(self.model.speech.changed_columns, prepend=False, append=False))
        for start_s, end_s in passage.bounds_s[changed].reshape(-1, 2).tolist():
            painter.fillRect(frame.box(start_s, end_s).adjusted(0, 5, 0, -4), tint(theme.highlight, 130))
        self.paint_selection(painter, frame)
        painter.setPen(tint(theme.text))
        for run in (visible.start + np.flatnonzero(np.diff(bounds_s[visible]) > 34 * frame.pixel_s)).tolist():
            column = int(passage.run_bounds[run])
            name = source_of(passage.locate(column)[0].pool, int(passage.chosen[column])).utterance
            box = frame.box(bounds_s[run], bounds_s[run + 1]).adjusted(3, 0, -3, 0)
            fits = painter.fontMetrics().horizontalAdvance(name) <= box.width()
            draw_centred(painter, box, name if fits else name.replace("/", "_").replace("-", "_").split("_")[-1])
        joins = passage.run_bounds[visible]
        joins = joins[joins < len(passage.chosen)]
        xs, is_dense = frame.x(passage.bounds_s[joins]), 8 * len(joins) > rect.width()
        if not is_dense:
            draw_verticals(painter, xs, rect.top(), rect.bottom() + 1, tint(theme.canvas), 5)
        heights = np.ceil(passage.join_costs[joins] / max(passage.join_costs.max(), 1e-6) * (rect.height() - 2))
        for x, height, is_worst in zip(xs.tolist(), heights.tolist(), scene.worst_joins[joins].tolist(), strict=True):
            width, colour = 1 if is_dense else 3, tint(theme.alarm if is_worst else theme.faint)
            painter.fillRect(int(x) - width // 2, rect.bottom() + 1 - int(height), width, int(height), colour)

    def hover(self, pointer: Pointer) -> Hover:
        passage = self.model.scene.passage
        return Hover(hover_text(passage, passage.chosen_cell(passage.column_at(pointer.time_s))))
