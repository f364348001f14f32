"""What the mouse does in the editor. A drag is applied live, and stored as one step when it ends."""

from dataclasses import replace

from PySide6.QtCore import Qt

from workbench.project.edit.label_edits import boundary_name, move_boundary, shortest_phone
from workbench.project.edit.mark_edits import shift_marks
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.timeline.lane import Drag, Pointer


def select_stretch(model: EditorModel, pointer: Pointer, tier: Tier | None = None) -> Drag:
    """With Shift, the nearer end of the selection moves."""
    anchor = clicked = model.sample_at(pointer.time_s)
    if pointer.holds(Qt.KeyboardModifier.ShiftModifier):
        anchor = max(model.selection, key=lambda end: abs(end - clicked))
    model.select(anchor, clicked, tier)
    return Drag(lambda moved: model.select(anchor, model.sample_at(moved.time_s)))


def drag_boundary(model: EditorModel, pointer: Pointer, boundary: int, tier: Tier) -> Drag:
    saved = model.saved
    origin = saved.labels.bounds[boundary]
    model.select(origin, tier=tier)

    def move(moved: Pointer) -> None:
        wanted = origin + round((moved.time_s - pointer.time_s) * model.rate)
        labels = move_boundary(saved.labels, boundary, model.snapped(wanted, model.snap), shortest_phone(model.rate))
        model.preview(replace(saved, labels=labels))
        model.select(labels.bounds[boundary])

    step = f"Move boundary {boundary_name(saved.labels, boundary)}"
    return Drag(move, lambda: model.commit(step), lambda: model.preview(None))


def drag_marks(model: EditorModel, pointer: Pointer, mark: int) -> Drag:
    """A mark within the selection takes the other selected ones along."""
    saved, which = model.saved, model.selected_marks
    if not which.start <= mark < which.stop:
        which = slice(mark, mark + 1)
    model.select(int(saved.marks[which.start]), int(saved.marks[which.stop - 1]), Tier.MARKS)

    def move(moved: Pointer) -> None:
        by = round((moved.time_s - pointer.time_s) * model.rate)
        marks = shift_marks(saved.marks, which, by, saved.sample_count)
        model.preview(replace(saved, marks=marks))
        model.select(int(marks[which.start]), int(marks[which.stop - 1]))

    count = which.stop - which.start
    step = "Move pitch mark" if count == 1 else f"Move {count} pitch marks"
    return Drag(move, lambda: model.commit(step), lambda: model.preview(None))
