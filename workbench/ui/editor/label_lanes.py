"""The editor's word and phone tiers."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from workbench.arrays import Ints
from workbench.project.checks.suspect import Suspect
from workbench.speech.transcription import Transcription
from workbench.ui.editor.drags import drag_boundary
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.editor.signal_lanes import EditorLane
from workbench.ui.editor.suggestions import paint_suggested_labels
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Hover, Pointer, draw_labels, draw_verticals

_NARROWEST_PIXELS = 5


class TierLane(EditorLane):
    """Intervals whose boundaries are some or all of the phone boundaries."""

    tier: Tier
    on_double_click: Callable[[], object] | None = None

    def intervals(self) -> tuple[Ints, list[str] | tuple[str, ...]]:
        """The numbers of its boundaries among the phones', and its labels."""
        raise NotImplementedError

    def is_active(self) -> bool:
        return self.model.tier == self.tier

    def paint(self, painter: QPainter, frame: Frame) -> None:
        boundaries, labels = self.intervals()
        bounds_s, theme, rect = self.model.bounds_s[boundaries], colours(), frame.rect
        visible = frame.visible(bounds_s)
        self.paint_selection(painter, frame)
        draw_labels(painter, frame, bounds_s, labels)
        xs = frame.x(bounds_s[visible])
        is_dense = len(xs) * _NARROWEST_PIXELS > rect.width()
        draw_verticals(painter, xs, rect.top(), rect.bottom() + 1, tint(theme.line if is_dense else theme.faint))
        if self.model.boundary is not None and self.model.boundary in boundaries:
            x = frame.x(np.array(self.model.selection_s[:1]))
            draw_verticals(painter, x, rect.top(), rect.bottom() + 1, tint(theme.warning), 3)

    def _grabbed(self, pointer: Pointer) -> int | None:
        inner = self.intervals()[0][1:-1]
        nearest = pointer.grabs(self.model.bounds_s[inner])
        return None if nearest is None else int(inner[nearest])

    def interval_at(self, pointer: Pointer) -> tuple[int, int]:
        """Its first phone and the one after its last."""
        boundaries = self.intervals()[0]
        phone = self.model.shown.labels.index_at(self.model.sample_at(pointer.time_s))
        at = int(np.searchsorted(boundaries, phone, side="right")) - 1
        return int(boundaries[at]), int(boundaries[at + 1])

    def press(self, pointer: Pointer) -> Drag:
        model = self.model
        first, stop = self.interval_at(pointer)
        start, end = int(model.bounds[first]), int(model.bounds[stop])
        if pointer.holds(Qt.KeyboardModifier.ShiftModifier):
            start, end = min(start, model.selection[0]), max(end, model.selection[1])
        elif (boundary := self._grabbed(pointer)) is not None:
            return drag_boundary(model, pointer, boundary, self.tier)
        model.select(start, end, self.tier)

        def extend(moved: Pointer) -> None:
            first, stop = self.interval_at(moved)
            model.select(min(start, int(model.bounds[first])), max(end, int(model.bounds[stop])))

        return Drag(extend)

    def double_click(self, pointer: Pointer) -> None:
        if self.on_double_click and self.model.has_stretch:
            self.on_double_click()

    def hover(self, pointer: Pointer) -> Hover:
        if self._grabbed(pointer) is not None:
            return Hover("Drag to move this boundary.", Qt.CursorShape.SizeHorCursor)
        first, stop = self.interval_at(pointer)
        length_ms = 1000 * (self.model.bounds_s[stop] - self.model.bounds_s[first])
        return Hover(f"{' '.join(self.model.shown.labels.phones[first:stop])}: {length_ms:.0f} ms")


class PhoneLane(TierLane):
    title = "phones"
    height = 28
    tier = Tier.PHONES

    def intervals(self) -> tuple[Ints, tuple[str, ...]]:
        return np.arange(len(self.model.bounds)), self.model.shown.labels.phones

    def paint(self, painter: QPainter, frame: Frame) -> None:
        model, theme = self.model, colours()
        review = model.saved.review
        for start, end in ((0, model.saved.sample_count),) if review.left_out else review.excluded:
            painter.fillRect(self._box(frame, start, end), QBrush(tint(theme.faint, 130), Qt.BrushStyle.BDiagPattern))
        for suspect in self._suspects(frame):
            box = self._box(frame, suspect.start, suspect.end)
            painter.fillRect(
                box.adjusted(0, box.height() - 3, 0, 0), tint(theme.alarm, min(int(45 * suspect.score), 255))
            )
        if model.shows_automatic and model.saved.has_automatic_labels:
            self._paint_automatic(painter, frame)
        super().paint(painter, frame)
        paint_suggested_labels(painter, frame, model)

    def hover(self, pointer: Pointer) -> Hover:
        hover, utterance, sample = super().hover(pointer), self.model.saved, self.model.sample_at(pointer.time_s)
        here = [each for each in self.model.suspects(utterance.name) if each.start <= sample < each.end]
        lines = [hover.tip, *(each.reason for each in here)]
        lines += [f"Suggestion: {each.suggestion.summary}" for each in here if each.suggestion]
        phone = utterance.labels.index_at(sample)
        if (vagueness := self.model.vagueness()) is not None:
            lines.insert(1, f"Aligner's score: {100 * (1 - vagueness[phone]):.0f} of 100 (usually 50)")
        if phone in utterance.corrected_phones:
            automatic = utterance.automatic.labels
            start, end = (bound / utterance.rate for bound in automatic.span(automatic.index_at(sample)))
            lines.append(f"Automatic label: {automatic.phones[automatic.index_at(sample)]}, {start:.3f} to {end:.3f} s")
        if any(start <= sample < end for start, end in utterance.review.excluded):
            lines.append("Excluded from the voice")
        return Hover("\n".join(lines), hover.cursor)

    def _suspects(self, frame: Frame) -> list[Suspect]:
        """Those that can be seen. Those of the whole utterance are told in words instead."""
        model = self.model
        start, end, pixel = (time_s * model.rate for time_s in (frame.start_s, frame.end_s, frame.pixel_s))
        longest, found = model.saved.sample_count, model.suspects(model.name)
        return [
            each for each in found if each.end > start and each.start < end and pixel <= each.end - each.start < longest
        ]

    def _box(self, frame: Frame, start: int, end: int) -> QRectF:
        return frame.box(start / self.model.rate, end / self.model.rate)

    def _paint_automatic(self, painter: QPainter, frame: Frame) -> None:
        """Behind each corrected phone: the old boundaries dashed, and the old name if it differs."""
        saved, theme = self.model.saved, colours()
        automatic, labels = saved.automatic.labels, saved.labels
        painter.save()
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.75)
        font.setStrikeOut(True)
        painter.setFont(font)
        painter.setPen(QPen(tint(theme.highlight), 1, Qt.PenStyle.DashLine))
        for phone in saved.corrected_phones:
            start, end = labels.span(phone)
            if (box := self._box(frame, start, end)).width() < _NARROWEST_PIXELS:
                continue
            painter.fillRect(box, tint(theme.highlight, 30))
            for old in range(automatic.index_at(start), automatic.index_at(end - 1) + 1):
                old_box = self._box(frame, *automatic.span(old))
                if automatic.bounds[old] > start:
                    painter.drawLine(old_box.topLeft(), old_box.bottomLeft())
                if start <= sum(automatic.span(old)) // 2 < end and automatic.phones[old] != labels.phones[phone]:
                    painter.drawText(old_box.adjusted(3, 0, 0, 0), Qt.AlignmentFlag.AlignTop, automatic.phones[old])
        painter.restore()


class WordLane(TierLane):
    title = "words"
    tier = Tier.WORDS

    def __init__(self, model: EditorModel) -> None:
        super().__init__(model)
        self._cached: tuple[Transcription, Ints, list[str]] | None = None

    def intervals(self) -> tuple[Ints, list[str]]:
        transcription = self.model.saved.match.transcription
        if self._cached is None or self._cached[0] is not transcription:
            boundaries, labels = transcription.word_tier()
            self._cached = transcription, np.array(boundaries), labels
        return self._cached[1:]
