"""The panel that lists the utterances which would teach most, starts relearning, and reports what it gained."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from workbench.progress import Progress
from workbench.project.edit.label_edits import EditRefused
from workbench.project.edit.relearning import (
    Relearning,
    apply_relearning,
    forget,
    next_to_correct,
    relearn,
    with_approval,
)
from workbench.project.project import Project
from workbench.project.recordings.learnt import approved_names
from workbench.project.store.catalogue import Origin
from workbench.project.store.history import Kind, Step
from workbench.ui.actions import Action
from workbench.ui.editor.model import EditorModel
from workbench.ui.shell.docks import Docks
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import STRETCH, LazyPanel, button, column, label, row, tooltip

_LISTED = 30
_RELEARNING = "Relearning"
_ADVICE = "These would teach it most. Correct each, approve it with Shift+A, and then relearn."


@dataclass(frozen=True)
class _Pick:
    name: str
    text: str


class RelearnPanel(LazyPanel):
    def __init__(self, editor: EditorModel) -> None:
        super().__init__()
        self._editor, self._session = editor, editor.session
        project = self._session.project
        self._is_listed = False
        """The list is made again only after relearning, so that it does not shift while the user works through it."""
        self._approved: set[str] = set()
        self.outcome = label(_ADVICE, wrap=True)
        self.table: Table[_Pick] = Table(
            [
                Column("Name", lambda pick: pick.name, 11, keeps_end=True),
                Column("Text", lambda pick: pick.text),
                Column("State", lambda pick: "approved" if pick.name in self._approved else "", 8),
            ],
            sortable=False,
        )
        self.table.setAccessibleName("Utterances that would teach most")
        self.start = button("Relearn", self._relearn, "Learn from your corrections, and relabel the other utterances.")
        self.supplied = QCheckBox("Supplied labels too")
        self.supplied.setChecked(project.utterances.learnt.moves_supplied)
        self.supplied.setToolTip(tooltip("Also relabel utterances whose labels came with the corpus."))
        self.supplied.setEnabled(any(each.origin == Origin.SUPPLIED for each in project.catalogue.records.values()))
        self.setLayout(column(row(self.start, self.supplied, STRETCH), self.outcome, self.table, grow=2, margin=4))
        self.setFocusProxy(self.table)
        self.table.picked.connect(lambda pick: editor.open(pick.name))
        editor.opened.connect(self._show_current)
        self._session.edited.connect(self._follow)

    def declared_actions(
        self, within: Sequence[QWidget], in_sight: Callable[[Action], Action], docks: Docks
    ) -> list[Action]:
        editor, project = self._editor, self._session.project

        def show_and_relearn() -> None:
            docks.go_to("Relearn")
            self._relearn()

        approve = Action(
            "Review",
            "Approve utterance",
            self._approve,
            "Shift+A",
            enabled=lambda: editor.is_open,
            checked=lambda: editor.is_open and editor.saved.is_approved,
            within=within,
        )
        return [
            in_sight(approve),
            Action("Review/Relearn", "Show what would teach most", lambda: docks.go_to("Relearn")),
            Action("Review/Relearn", "Relearn from my corrections", show_and_relearn),
            Action(
                "Review/Relearn",
                "Forget what was relearned",
                self._forget,
                enabled=lambda: project.utterances.learnt.texts,
            ),
        ]

    def refresh(self) -> None:
        project = self._session.project
        self._approved = set(approved_names(project.catalogue, project.history))
        self.table.viewport().update()
        if not self._is_listed:
            self._session.jobs.start("Choosing utterances", partial(_picks, project), self._list)

    def _list(self, picks: list[_Pick]) -> None:
        self._is_listed, self.table.empty_text = True, "No utterance is left to correct."
        self.table.set_rows(picks)
        self._show_current()

    def _show_current(self) -> None:
        self.table.show_current(lambda pick: pick.name == self._editor.name)

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.LEARNT):
            self._is_listed = False
            self.outcome.setText(_ADVICE)
        self.refresh_if_on_show()

    def _approve(self) -> None:
        """Approves the open utterance, or takes that back. If it is in the list on show, the next one opens."""
        saved = self._editor.saved
        step = f"Withdraw approval of {saved.name}" if saved.is_approved else f"Approve {saved.name}"
        self._editor.commit(step, with_approval(saved, not saved.is_approved))
        if self.is_on_show and not saved.is_approved and saved.name in (pick.name for pick in self.table.rows[:-1]):
            self.table.step(1)

    def _relearn(self) -> None:
        project = self._session.project
        if project.refusal:
            raise EditRefused(project.refusal)
        self._session.jobs.start(_RELEARNING, partial(relearn, project, self.supplied.isChecked()), self._apply)

    def _apply(self, found: Relearning) -> None:
        is_changed = apply_relearning(self._session.project, found)
        self.outcome.setText(" ".join(found.summary()))
        self._session.tell("Saved: Relearn" if is_changed else "Nothing has changed since the last relearning.")

    def _forget(self) -> None:
        is_changed = forget(self._session.project)
        self._session.tell("Saved: Forget what was relearned" if is_changed else "Nothing had been relearned.")


def _picks(project: Project, progress: Progress) -> list[_Pick]:
    return [_Pick(name, project.utterance(name).script.text) for name in next_to_correct(project, _LISTED, progress)]
