"""The editor's commands for stress, and for the Japanese accent."""

from workbench.project.edit import stress_edits
from workbench.project.edit.stress_edits import PRIMARY, SECONDARY, UNSTRESSED
from workbench.project.store.history import Kind, Step
from workbench.ui.editor.model import EditorModel

_STRESS_STEPS = {PRIMARY: "Stress {}", SECONDARY: "Give {} secondary stress", UNSTRESSED: "Unstress {}"}
_ACCENT_STEPS = {**_STRESS_STEPS, PRIMARY: "Put the accent on {}", UNSTRESSED: "Unaccent the phrase with {}"}


def selected_stress(model: EditorModel) -> int | None:
    """Returns the stress of the syllable at the start of the selection, or None if no utterance is open."""
    return model.saved.match.transcription.tokens[model.phone].stress if model.is_open else None


def set_stress(model: EditorModel, stress: int) -> None:
    """Gives a stress to the syllable at the start of the selection."""
    saved = model.saved
    found = stress_edits.syllables(saved)
    syllable = found[stress_edits.syllable_at(found, model.phone)]
    steps = _ACCENT_STEPS if stress_edits.has_accent_phrases(saved) else _STRESS_STEPS
    name = " ".join(saved.labels.phones[syllable.first : syllable.stop])
    model.commit(steps[stress].format(f"“{name}”"), stress_edits.with_stress(saved, model.phone, stress))


def toggle_stress(model: EditorModel, stress: int) -> None:
    """Gives the selected syllable a stress, or takes that stress away if the syllable has it already."""
    is_removed = selected_stress(model) == stress
    if stress == SECONDARY and stress_edits.has_accent_phrases(model.saved):
        is_removed = False  # There the number means a high mora, and the edit is refused.
    set_stress(model, UNSTRESSED if is_removed else stress)


def revert_stress(model: EditorModel) -> None:
    model.commit("Revert stress", stress_edits.reverted(model.saved, *model.stretch))


def show_undone_stress(model: EditorModel, step: Step) -> None:
    """Selects the syllables whose stress an undo or a redo has changed."""
    if model.is_open and model.name in step.touched(Kind.STRESS) and not step.touched(Kind.LABELS):
        before = model.session.project.utterances.untouched(model.name).corrected(step.before)
        if changed := set(before.stresses) ^ set(model.saved.stresses):
            model.go(min(mark.start for mark in changed), max(mark.end for mark in changed))
