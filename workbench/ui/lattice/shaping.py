"""Drags of the target's F0 and durations. The sentence follows live, and is heard when the drag ends."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt

from workbench.engine.overrides import LONGEST_S, MOST_SEMITONES, SHORTEST_S, Shape, spots_of
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.override_commands import store
from workbench.ui.timeline.lane import Drag, Pointer


def drag_pitch(model: LatticeModel, pointer: Pointer, semitones_per_pixel: float) -> Drag:
    number, phone = model.scene.passage.phone_at(pointer.time_s)
    tokens = model.scene.passage.sentences[number].plan.transcription.tokens
    whole_word = pointer.holds(Qt.KeyboardModifier.ShiftModifier) and tokens[phone].word >= 0
    part = "word" if whole_word else "syllable"
    phones = [at for at, token in enumerate(tokens) if getattr(token, part) == getattr(tokens[phone], part)]

    def reshape(shape: Shape, moved: Pointer) -> Shape:
        semitones = shape.semitones + (pointer.position.y() - moved.position.y()) * semitones_per_pixel
        return replace(shape, semitones=round(min(max(semitones, -MOST_SEMITONES), MOST_SEMITONES), 2))

    return _drag(model, f"Move the F0 of {' '.join(tokens[at].phone for at in phones)}", number, phones, reshape)


def drag_duration(model: LatticeModel, pointer: Pointer, time_s: float) -> Drag:
    number, phone = model.scene.passage.phone_at(time_s)
    sentence = model.scene.passage.sentences[number]
    heard_s, speed = (
        sentence.phone_bounds_s[phone + 1] - sentence.phone_bounds_s[phone],
        sentence.lattice.preset.render.speed * (sentence.plan.delivery.speed[phone] if sentence.plan.delivery else 1),
    )

    def reshape(shape: Shape, moved: Pointer) -> Shape:
        duration_s = speed * (heard_s + (moved.position.x() - pointer.position.x()) * pointer.frame.pixel_s)
        return replace(shape, duration_s=round(float(min(max(duration_s, SHORTEST_S), LONGEST_S)), 4))

    return _drag(model, f"Set the duration of {sentence.plan.transcription.phones[phone]}", number, [phone], reshape)


def _drag(
    model: LatticeModel, step: str, number: int, phones: Sequence[int], reshape: Callable[[Shape, Pointer], Shape]
) -> Drag:
    original = draft = model.overrides(number)
    spots = spots_of(model.scene.passage.sentences[number].plan.transcription)
    heard = model.scene.passage.sentences[number].plan.overrides.shapes

    def move(moved: Pointer) -> None:
        nonlocal draft
        shapes = {spots[phone]: reshape(heard.get(spots[phone], Shape()), moved) for phone in phones}
        draft = replace(original, shapes={**original.shapes, **shapes})
        model.speech.preview(number, draft)

    def finish() -> None:
        try:
            if draft != original:
                store(model, step, number, draft)
        finally:
            model.speech.drop_preview()

    return Drag(move, finish, model.speech.drop_preview)
