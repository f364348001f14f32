"""Shows the labels and transcripts that changed in the corpus under a correction, and lets the user choose."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from workbench.plurals import count_of
from workbench.project.edit.batch.conflicts import keep_mine, take_the_files
from workbench.project.recordings.conflicts import Conflict, find_conflicts
from workbench.project.reports.conflicts import conflict_summary
from workbench.project.store.file_versions import changed_files
from workbench.project.store.history import Kind, Step
from workbench.ui.actions import Action
from workbench.ui.bulk.preview import commit_batch, preview_batch
from workbench.ui.dialogs import Form
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import STRETCH, button, row

_INTRO = (
    "The corpus's files for these utterances changed after you corrected them. "
    "Select one or several, and choose which version the voice uses. Either choice can be undone."
)


class Conflicts(QObject):
    changed = Signal(str)
    """With the line for a banner, which is empty once no conflict is left."""
    shown = Signal()
    """A conflict has been opened in the editor."""

    def __init__(self, editor: EditorModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._editor, self._session, self._parent = editor, editor.session, parent
        self.standing: list[Conflict] = []
        self._session.edited.connect(self._follow)

    def declared_actions(self) -> list[Action]:
        return [Action("File", "Conflicts…", self.ask, enabled=lambda: self.standing)]

    def refresh(self) -> None:
        project = self._session.project
        if changed_files(project.catalogue):
            self._session.jobs.start("Looking for conflicts", lambda _: find_conflicts(project.utterances), self._take)

    def ask(self) -> None:
        _Chooser(self, self._parent).ask()

    def keep(self, names: list[str]) -> None:
        commit_batch(self._session, keep_mine(self._session.project, names))

    def take(self, names: list[str], parent: QWidget) -> None:
        work = partial(take_the_files, self._session.project, names)
        preview_batch(self._session, parent, "Take the file", f"You selected {count_of(len(names), 'conflict')}.", work)

    def show(self, conflict: Conflict) -> None:
        self._editor.shows_automatic, self._editor.tier = True, Tier.PHONES
        self._editor.show_stretch(conflict.utterance, conflict.start, conflict.end)
        hint = (
            "The file's boundaries are dashed"
            if Kind.LABELS in conflict.kinds
            else f"In the file, {conflict.difference}"
        )
        self._session.tell(f"{hint}. Choose in File > Conflicts.")
        self.shown.emit()

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.LABELS, Kind.SCRIPT):
            self.refresh()

    def _take(self, conflicts: list[Conflict]) -> None:
        before, self.standing = self.standing, conflicts
        if [each.utterance for each in conflicts] != [each.utterance for each in before]:
            self.changed.emit(conflict_summary(len(conflicts)) if conflicts else "")


class _Chooser(Form):
    def __init__(self, conflicts: Conflicts, parent: QWidget) -> None:
        super().__init__(parent, "Conflicts", "", lambda: None, _INTRO)
        self._conflicts = conflicts
        self.table: Table[Conflict] = Table(
            [
                Column("Utterance", lambda each: each.utterance, 18, keeps_end=True),
                Column("How the file differs from your correction", lambda each: each.difference),
            ]
        )
        self.table.setAccessibleName("Conflicts")
        self.table.allow_many(lambda each: each.utterance)
        self.keep = button("Keep mine", lambda: conflicts.keep(self._names()), "Until the file changes again")
        self.take = button("Take the file…", lambda: conflicts.take(self._names(), self), "Drop your correction")
        self.compare = button("Compare in the editor", self._compare)
        self.buttons.setStandardButtons(QDialogButtonBox.StandardButton.Close)
        self.fields.addRow(self.table)
        self.fields.addRow(row(button("Select all", self.table.selectAll), self.compare, STRETCH, self.keep, self.take))
        self.resize(720, 400)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.chosen.connect(self._compare)
        conflicts.changed.connect(self._refresh)
        self._refresh()
        self.table.setFocus()

    def _names(self) -> list[str]:
        return [each.utterance for each in self.table.selected]

    def _refresh(self) -> None:
        self.table.set_rows(self._conflicts.standing)
        self.table.step(1)
        if not self.table.rows:
            self.reject()

    def _enable(self) -> None:
        for each in (self.keep, self.take, self.compare):
            each.setEnabled(bool(self.table.selected))

    def _compare(self) -> None:
        if conflict := self.table.current:
            self.reject()
            self._conflicts.show(conflict)
