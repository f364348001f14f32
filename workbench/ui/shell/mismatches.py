"""Tells the user when text or labels do not match the sound, and offers to mend or overrule that."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from workbench.progress import Progress
from workbench.project.edit.mismatches import keep_mismatched, mend_rows, restore_rows, shift_labels
from workbench.project.project import Project
from workbench.project.store.matching import MatchState
from workbench.ui.dialogs import Form
from workbench.ui.shell.status import Banner
from workbench.ui.widgets import button, label

if TYPE_CHECKING:
    from workbench.ui.shell.opening import Opener

_Decision = Callable[[Project], None]


class MismatchBanner(Banner):
    """Shows a finding about the open project that the user has not yet dealt with."""

    def __init__(self, opener: "Opener") -> None:
        super().__init__(("Mend…", self.ask))
        self._opener = opener
        self._shown: tuple[Path, MatchState] | None = None

    def follow(self, project: Project) -> None:
        state = MatchState.of(project.catalogue)
        self._shown = project.folder, state
        self.buttons[0].setVisible(not project.refusal)
        self.say(state.summary if state.needs_decision else "")

    def ask(self) -> None:
        if self._shown:
            ask_about_mismatches(self.window(), self._opener, *self._shown)


def ask_about_mismatches(parent: QWidget, opener: "Opener", folder: Path, state: MatchState, lead: str = "") -> None:
    """Shows the findings, with a button for each thing that can be done. Each builds the project again."""

    def decide(decision: _Decision) -> None:
        def update(project: Project, progress: Progress) -> None:
            decision(project)
            project.build(progress)

        form.reject()
        opener.start(f"Building {folder.name} again", lambda progress: Project(folder), update=update)

    intro = lead + (state.summary or "Nothing was found that does not match the sound.")
    form = Form(parent, "Text and sound", "", lambda: None, intro)
    form.setMinimumWidth(640)
    form.buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
    for text, effect, decision in _offers(state):
        form.fields.addRow(button(text, partial(decide, decision)), label(effect, wrap=True))
    form.ask()


def _offers(state: MatchState) -> list[tuple[str, str, _Decision]]:
    """Returns the text of each button, what it does in words, and the function that does it."""
    findings, choices = state.findings, state.choices
    offers: list[tuple[str, str, _Decision]] = []
    if findings.shifts:
        offers.append(("Mend the rows", "Gives each recording its own text. The corpus is not changed.", mend_rows))
    if shift_ms := -1000 * findings.label_offset_s:
        effect = f"Puts them {abs(shift_ms):.0f} ms {'later' if shift_ms > 0 else 'earlier'}."
        offers.append(
            ("Move the labels", f"{effect} The corpus is not changed.", partial(shift_labels, shift_ms=shift_ms))
        )
    if shift_ms or state.has_shifted_labels:
        offers.append(
            ("Keep the labels", "Takes their times as the files give them.", partial(shift_labels, shift_ms=0))
        )
    if state.set_aside:
        effect = "Uses every recording, whether or not it seems to match."
        offers.append(("Use them anyway", effect, partial(keep_mismatched, keeps_all=True)))
    if state.set_aside < len(findings.mismatched) or choices.keeps_all or choices.trusted:
        effect = "Leaves out the recordings that do not match."
        offers.append(("Set them aside", effect, partial(keep_mismatched, keeps_all=False)))
    if choices.moved_texts:
        offers.append(("Restore the rows", "Takes the texts as the corpus lists them.", restore_rows))
    return offers
