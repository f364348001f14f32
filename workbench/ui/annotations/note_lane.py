"""The editor's tier of notes. It takes no room while the utterance has none."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter

from workbench.project.store.notes import Note
from workbench.ui.annotations.notes import NotesModel
from workbench.ui.editor.signal_lanes import EditorLane
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import GRAB_PIXELS, Drag, Frame, Hover, Pointer
from workbench.ui.widgets import in_own_direction

_ROW_PIXELS = 19


@dataclass(frozen=True)
class _Drawn:
    note: Note
    mark: QRectF
    """The note's own stretch of time."""
    room: QRectF
    """The room for its text, which runs on as far as the next note."""


class NoteLane(EditorLane):
    """Notes with a place share one row, and those on the whole utterance share another."""

    title = "notes"
    height = 0

    def __init__(self, notes: NotesModel, edit: Callable[[Note], object]) -> None:
        super().__init__(notes.editor)
        self.notes, self._edit = notes, edit
        self.model.changed.connect(self._fit)

    def _fit(self) -> None:
        self.height = _ROW_PIXELS * len({self.notes.span(note) is None for note in self.notes.notes})

    def _layout(self, frame: Frame) -> list[_Drawn]:
        rect, rate, drawn = QRectF(frame.rect), self.model.rate, []
        spans = [(note, self.notes.span(note)) for note in self.notes.notes]
        whole = [note for note, span in spans if span is None]
        for at, note in enumerate(whole):
            width = rect.width() / len(whole)
            box = QRectF(rect.left() + at * width, rect.bottom() - _ROW_PIXELS, width, _ROW_PIXELS)
            drawn.append(_Drawn(note, box, box))
        marks = [
            (note, frame.box(span[0] / rate, span[1] / rate))
            for note, span in spans
            if span and span[1] >= frame.start_s * rate and span[0] <= frame.end_s * rate
        ]
        limits = [*(mark.left() for _, mark in marks), rect.right()][1:]
        for (note, mark), limit in zip(marks, limits, strict=True):
            mark.setHeight(_ROW_PIXELS)
            drawn.append(_Drawn(note, mark, QRectF(mark.left(), mark.top(), limit - mark.left(), _ROW_PIXELS)))
        return drawn

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        if self.height:
            super().paint_axis(painter, rect)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        theme, digest, selected = colours(), self.notes.digest, self.notes.selected()
        for each in self._layout(frame):
            note, mark, room = each.note, each.mark, each.room.adjusted(6, 0, -3, 0)
            colour = theme.warning if note == selected or note.is_displaced(digest) else theme.accent
            painter.fillRect(mark.adjusted(0, 1, 0, -1), tint(colour, 50 if note.span_in(digest) else 22))
            painter.fillRect(QRectF(mark.left() - 1, mark.top() + 1, 3, mark.height() - 2), tint(colour))
            text = painter.fontMetrics().elidedText(
                note.text_in(digest), Qt.TextElideMode.ElideRight, int(room.width())
            )
            painter.setPen(tint(theme.text))
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, in_own_direction(text))

    def _under(self, pointer: Pointer) -> list[Note]:
        """Returns the notes at the pointer, the shortest first, or else the one whose text may be there."""
        drawn = sorted(self._layout(pointer.frame), key=lambda each: each.mark.width())
        near = [
            each for each in drawn if each.mark.adjusted(-GRAB_PIXELS, 0, GRAB_PIXELS, 0).contains(pointer.position)
        ]
        return [each.note for each in near or [each for each in drawn if each.room.contains(pointer.position)]]

    def press(self, pointer: Pointer) -> Drag | None:
        for note in self._under(pointer)[:1]:
            if span := self.notes.span(note):
                self.model.select(*span)
            return None
        return super().press(pointer)

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)
        self._edit(next(iter(self._under(pointer)), self.notes.at_selection()))

    def hover(self, pointer: Pointer) -> Hover:
        digest = self.notes.digest
        lines = [
            note.text_in(digest) if note.is_displaced(digest) else f"{note.text} ({note.place})"
            for note in self._under(pointer)
        ]
        return Hover("\n".join([*lines, "Double-click to edit." if lines else "Double-click to add a note."]))
