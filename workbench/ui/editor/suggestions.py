"""Finds the suggestion at the editor's selection, and draws suggestions over its lanes."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.project.checks.suspect import Suspect
from workbench.ui.editor.model import EditorModel
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Frame, draw_verticals

_NARROWEST_PIXELS = 12
_FAINT = 130


def selected_suspects(model: EditorModel) -> list[Suspect]:
    """Returns the suspects at the selection. One of the whole utterance counts only if it is selected, or alone."""
    start, end = model.stretch
    over = [each for each in model.suspects(model.name) if each.start < end and start < each.end]
    exact = [each for each in over if (each.start, each.end) == (start, end)]
    return exact or [each for each in over if each.end - each.start < model.saved.sample_count] or over


def selected_suggestion(model: EditorModel) -> Suggestion | None:
    """Returns the suggestion of the worst suspect at the selection that has one which is still up to date."""
    suggestions = (each.suggestion for each in selected_suspects(model)) if model.is_open else ()
    return next((each for each in suggestions if each and each.fits(model.shown)), None)


def suggestion_remark(model: EditorModel) -> str:
    """Returns the words that offer the selected suggestion, to stand before the reasons. They are empty if none is."""
    suggestion = selected_suggestion(model)
    if suggestion is None:
        return ""
    text = f", “{suggestion.text}”" if suggestion.text else ""
    return f"{suggestion.summary}{text}? (Y)  "


def is_whole_suspect_selected(model: EditorModel) -> bool:
    whole = 0, model.saved.sample_count
    return model.selection == whole and any((each.start, each.end) == whole for each in model.suspects(model.name))


def paint_suggested_boundaries(painter: QPainter, frame: Frame, model: EditorModel) -> None:
    """Draws a dashed line through a lane at each boundary of the selected suggestion."""
    suggestion = selected_suggestion(model)
    if suggestion and suggestion.mend == Mend.LABELS:
        painter.save()
        painter.setPen(QPen(tint(colours().alarm), 2, Qt.PenStyle.DashLine))
        for x in frame.x(np.array(suggestion.samples) / model.rate).tolist():
            painter.drawLine(QLineF(x, frame.rect.top(), x, frame.rect.bottom() + 1))
        painter.restore()


def paint_suggested_marks(painter: QPainter, frame: Frame, model: EditorModel) -> None:
    """Draws suggested pitch marks as short, thick ticks along the bottom of a lane."""
    bottom = frame.rect.bottom() + 1
    for suggestion, alpha in _in_view(frame, model, Mend.MARKS):
        xs = frame.x(np.array(suggestion.samples) / model.rate)
        if alpha > _FAINT or len(xs) < 2 or np.diff(xs).min() > 4:
            draw_verticals(painter, xs, bottom - 7, bottom, tint(colours().alarm, alpha), 3)


def paint_suggested_labels(painter: QPainter, frame: Frame, model: EditorModel) -> None:
    """Draws an arrow from each boundary to its suggested place, and each suggested name above the present one."""
    labels = model.shown.labels
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * 0.8)
    font.setBold(True)
    painter.setFont(font)
    for suggestion, alpha in _in_view(frame, model, Mend.LABELS):
        painter.setPen(QPen(tint(colours().alarm, alpha), 1.5))
        first, stop = labels.index_at(suggestion.start), labels.index_at(suggestion.end - 1) + 1
        xs = frame.x(np.array([suggestion.start, *suggestion.samples, suggestion.end]) / model.rate).tolist()
        old_xs, y = frame.x(model.bounds_s[first + 1 : stop]).tolist(), frame.rect.top() + 5
        if not suggestion.samples:
            _draw_name(painter, frame, xs[0], xs[1], suggestion.phones[0])
        elif len(suggestion.samples) > len(old_xs):
            _draw_name(painter, frame, xs[1], xs[2], suggestion.phones[1])
        else:
            # Both ends of a pause that is to go move to the one new boundary.
            for old_x, new_x in np.broadcast(old_xs, xs[1:-1]):
                _draw_arrow(painter, float(old_x), float(new_x), y)
    painter.restore()


def _in_view(frame: Frame, model: EditorModel, mend: Mend) -> list[tuple[Suggestion, int]]:
    """Returns the suggestions of one kind that are wide enough to draw, each with its opacity."""
    start, end, pixel = (time_s * model.rate for time_s in (frame.start_s, frame.end_s, frame.pixel_s))
    found = {each.suggestion for each in model.suspects(model.name) if each.suggestion}
    near = [each for each in found if each.mend == mend and each.start < end and start < each.end]
    wide = [each for each in near if each.end - each.start >= _NARROWEST_PIXELS * pixel and each.fits(model.shown)]
    selected = selected_suggestion(model) if wide else None
    return [(each, 255 if each == selected else _FAINT) for each in wide]


def _draw_arrow(painter: QPainter, start_x: float, end_x: float, y: float) -> None:
    tip, back = QPointF(end_x, y), float(np.clip(start_x - end_x, -4, 4))
    for start in (QPointF(start_x, y), tip + QPointF(back, -3), tip + QPointF(back, 3)):
        painter.drawLine(start, tip)


def _draw_name(painter: QPainter, frame: Frame, left: float, right: float, name: str) -> None:
    box = QRectF(left, frame.rect.top() - 2, right - left - 1, frame.rect.height())
    flags = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight
    painter.drawText(box, flags | Qt.TextFlag.TextDontClip, f"→{name}")
