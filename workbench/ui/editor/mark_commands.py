"""What can be done to the pitch marks at the selection."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Ints
from workbench.dsp.pitch.tracking import PitchRange
from workbench.project.edit import mark_edits
from workbench.project.edit.label_edits import EditRefused
from workbench.ui.editor.model import EditorModel, Tier


def _commit(model: EditorModel, step: str, marks: Ints) -> None:
    model.commit(step, replace(model.saved, marks=marks))


def _selected(model: EditorModel) -> tuple[slice, str]:
    which = model.selected_marks
    if which.start == which.stop:
        raise EditRefused("select a pitch mark, or a stretch that holds some")
    return which, "pitch mark" if which.stop - which.start == 1 else f"{which.stop - which.start} pitch marks"


def add_mark(model: EditorModel) -> None:
    at = min(sum(model.selection) // 2, model.saved.sample_count - 1)
    _commit(model, "Add pitch mark", np.union1d(model.saved.marks, [at]))
    model.select(at, tier=Tier.MARKS)


def delete_marks(model: EditorModel) -> None:
    _commit(model, f"Delete {_selected(model)[1]}", mark_edits.replace_marks(model.saved.marks, *model.selection))


def unvoice(model: EditorModel) -> None:
    _commit(model, "Mark as unvoiced", mark_edits.replace_marks(model.saved.marks, *model.stretch))


def nudge(model: EditorModel, samples: int) -> None:
    which, name = _selected(model)
    marks = mark_edits.shift_marks(model.saved.marks, which, samples, model.saved.sample_count)
    _commit(model, f"Nudge {name}", marks)
    model.go(int(marks[which.start]), int(marks[which.stop - 1]))


def snap_to_peaks(model: EditorModel) -> None:
    (which, name), saved = _selected(model), model.saved
    marks = mark_edits.snap_to_peaks(saved.marks, which, saved.analysis.audio, model.rate)
    _commit(model, f"Snap {name} to peaks", marks)
    if not model.has_stretch:
        model.select(int(marks[which.start]))


def detect_again(model: EditorModel, limits: PitchRange, polarity: int | None) -> None:
    start, end = model.stretch
    model.commit_later(
        "Detect pitch marks again",
        lambda saved: replace(saved, marks=mark_edits.detect_again(saved, start, end, limits, polarity)),
    )


def revert(model: EditorModel) -> None:
    marks = mark_edits.replace_marks(model.saved.marks, *model.stretch, model.saved.analysis.marks)
    _commit(model, "Revert pitch marks", marks)
