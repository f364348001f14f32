"""The editor's word and phone tiers."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from workbench.arrays import Ints
from workbench.speech.phoneset import SILENCE
from workbench.speech.transcription import Transcription
from workbench.ui.editor.drags import drag_boundary
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.editor.signal_lanes import EditorLane
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Drag, Frame, Hover, Pointer, draw_centred, draw_verticals

_NARROWEST_PIXELS = 5


class TierLane(EditorLane):
    """Intervals whose boundaries are some or all of the phone boundaries."""

    tier: Tier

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
        widths = np.diff(bounds_s[visible]) / frame.pixel_s
        for at in (visible.start + np.flatnonzero(widths >= _NARROWEST_PIXELS)).tolist():
            painter.setPen(tint(theme.faint if labels[at] == SILENCE else theme.text))
            draw_centred(painter, frame.box(bounds_s[at], bounds_s[at + 1]), labels[at])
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
