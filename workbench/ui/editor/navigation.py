"""Moves the selection from the keyboard."""

import numpy as np

from workbench.arrays import Ints
from workbench.ui.editor.model import EditorModel, Tier


def _points(model: EditorModel) -> Ints:
    if model.tier == Tier.MARKS:
        return model.saved.marks
    return model.bounds[model.saved.match.transcription.word_tier()[0]] if model.tier == Tier.WORDS else model.bounds


def _beyond(points: Ints, sample: int, direction: int) -> int | None:
    at = (
        int(np.searchsorted(points, sample, side="right"))
        if direction > 0
        else int(np.searchsorted(points, sample)) - 1
    )
    return int(points[at]) if 0 <= at < len(points) else None


def step(model: EditorModel, direction: int) -> None:
    """From an interval to its boundary and on to the next interval; among marks, from one to the next."""
    points, edge = _points(model), model.selection[direction > 0]
    if model.has_stretch and edge in points:
        model.go(edge)
    elif (beyond := _beyond(points, edge, direction)) is not None:
        model.go(beyond, edge if edge in points and model.tier != Tier.MARKS else None)


def next_interval(model: EditorModel, direction: int, extend: bool = False) -> None:
    points, edge = _points(model), model.selection[direction > 0]
    if (beyond := _beyond(points, edge, direction)) is not None:
        other = model.selection[direction < 0] if extend else _beyond(points, beyond, -direction)
        model.go(beyond, other if extend or model.tier != Tier.MARKS else None)


def next_tier(model: EditorModel, direction: int) -> None:
    model.select(*model.selection, tier=Tier((model.tier.value + direction) % len(Tier)))
