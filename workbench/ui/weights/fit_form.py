"""Starts a fit of the weights, and shows what came of it."""

from PySide6.QtWidgets import QSpinBox, QWidget

from workbench.errors import WorkbenchError
from workbench.tuning.fitting import Fit, fit_weights
from workbench.ui.dialogs import Form, inform
from workbench.ui.weights.slots import NAMES, Slots

_INTRO = (
    "Looks for the weights that say utterances of the corpus most clearly and smoothly, each without its own "
    "recording, starting from the present ones. The result is saved as a new preset. "
    "You can go on working meanwhile."
)


def ask_fit(slots: Slots, parent: QWidget) -> None:
    session, start, slot = slots.speech.session, slots.speech.preset, 1 - slots.active
    seconds = QSpinBox(minimum=1, maximum=3600, suffix=" s", value=120)
    # As many again are held out.
    utterances = QSpinBox(minimum=2, maximum=min(max(len(session.project.utterances.names()) // 2, 2), 500))
    utterances.setValue(60)

    def done(fit: Fit) -> None:
        kept = slots.adopt(fit.preset.named(f"{start.name}-fitted"), slot)
        placed = f"The preset “{slots.presets[slot].name}” is now {NAMES[slot]}. F6 swaps A and B. {kept}"
        inform(parent, f"{fit.as_text()}\n\n{placed.strip()}")

    def accept() -> None:
        if session.project.refusal:
            raise WorkbenchError(session.project.refusal)
        budget_s, count = seconds.value(), utterances.value()
        session.jobs.start(
            "Fitting weights", lambda progress: fit_weights(session.project, start, budget_s, count, progress), done
        )

    Form(parent, "Fit the weights", "Fit", accept, _INTRO).ask(
        ("Search for", seconds), ("Utterances to fit on", utterances)
    )
