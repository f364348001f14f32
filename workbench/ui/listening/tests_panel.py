"""The project's listening tests, and what can be done with the one that is picked."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit

from workbench.listening.completion import STATIC_PAGE_WARNING
from workbench.listening.design.forecast import forecast, measured_durations_s
from workbench.listening.design.ordering import trials_for
from workbench.listening.model import ListeningTest
from workbench.listening.remote.returns import RefusedFiles, import_returns, public_id
from workbench.listening.remote.web import HOW_TO_SEND, check_folder, export_page
from workbench.listening.stimuli.rendering import MadeTest
from workbench.listening.store import ListeningStore
from workbench.listening.wording import KIND_NAMES
from workbench.plurals import count_of
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form, ask_files, ask_new_folder, inform, sentence, show_error
from workbench.ui.listening.design_form import DesignForm
from workbench.ui.listening.sentence_box import LANE
from workbench.ui.listening.sharing import SharingBox
from workbench.ui.refusals import report
from workbench.ui.tables import Column, Table
from workbench.ui.weights.slots import Slots
from workbench.ui.widgets import LazyPanel, button, column, row

_MOST_LISTED = 6


@dataclass(frozen=True)
class _Entry:
    test: ListeningTest
    answers: dict[str, int]
    """By listener."""


class TestsPanel(LazyPanel):
    picked = Signal(object)
    """With the test, or None."""
    made = Signal()
    answers_changed = Signal()
    take_wanted = Signal(object)

    def __init__(self, slots: Slots) -> None:
        super().__init__()
        self._slots, self._session = slots, slots.speech.session
        self._store = ListeningStore(self._session.project)
        self.test: ListeningTest | None = None
        self.form: DesignForm | None = None
        self.table = Table[_Entry](
            [
                Column("Test", lambda entry: entry.test.design.name),
                Column("Listeners", lambda entry: len(entry.answers), 9, "d"),
            ],
            "No listening tests yet.\nNew test… sets one up in a minute.",
            sortable=False,
        )
        self.table.picked.connect(lambda entry: self._pick(entry.test))
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.table.setAccessibleName("Listening tests")
        self.details.setAccessibleName("About the test")
        self.new = button("New test…", self._ask_design, "Compare presets, recordings or other synthesisers")
        self.take = button("Take the test…", self._ask_take, "Hand this computer to a listener", "primary")
        self.share = button("Share a link…", self._ask_share, "Listeners take the test in their browsers")
        self.sharing = SharingBox(self._session)
        self.sharing.changed.connect(self._show_sharing)
        self.export = button("Export page…", self._ask_export, "A web page for listeners elsewhere")
        self.merge = button("Import answers…", self._ask_import, "The files that they sent back")
        self.delete = button("Delete…", self._ask_delete)
        ways = row(self.take, self.share), row(self.export, self.merge), self.sharing
        layout = column(row(self.new, self.delete), self.table, self.details, *ways, margin=5)
        layout.setStretch(1, 2)
        layout.setStretch(2, 3)
        self.setLayout(layout)

    def refresh(self) -> None:
        entries = [_Entry(test, self._store.answer_counts(test)) for test in reversed(self._store.tests())]
        self.table.set_rows(entries)
        tests = [entry.test for entry in entries]
        self._pick(self.test if self.test in tests else next(iter(tests), None))

    def take_in_answers(self) -> None:
        self.answers_changed.emit()
        self.refresh()

    def declared_actions(self) -> list[Action]:
        def has_test() -> bool:
            return self.test is not None

        return [
            Action("Tests", "New test…", self._ask_design, "Ctrl+T"),
            Action("Tests", "Take the test…", self._ask_take, "Ctrl+Shift+T", has_test),
            Action("Tests", "Delete the test…", self._ask_delete, enabled=has_test),
            Action("Tests", "Share a link…", self._ask_share, enabled=self._may_share, starts_group=True),
            Action("Tests", "Stop sharing", self.sharing.stop, enabled=lambda: self.sharing.test is not None),
            Action("Tests", "Export as a web page…", self._ask_export, enabled=has_test),
            Action("Tests", "Import answers…", self._ask_import, enabled=has_test),
        ]

    def _pick(self, test: ListeningTest | None) -> None:
        before, self.test = self.test, test
        self.table.show_current(lambda entry: entry.test == test)
        description = _description(self.table.current) if self.table.current else ""
        if description != self.details.toPlainText():
            scrolled = self.details.verticalScrollBar().value() if test == before else 0
            self.details.setPlainText(description)
            self.details.verticalScrollBar().setValue(scrolled)
        self.details.setVisible(test is not None)
        for each in (self.take, self.export, self.merge, self.delete):
            each.setEnabled(test is not None)
        self.share.setEnabled(self._may_share())
        if test != before:
            self.picked.emit(test)

    def _may_share(self) -> bool:
        return self.test is not None and self.sharing.test is None

    def _ask_share(self) -> None:
        if self.test:
            self.sharing.ask(self.test)

    def _show_sharing(self) -> None:
        self.share.setEnabled(self._may_share())
        if self.sharing.end.hasFocus():
            self.share.setFocus()

    def _may_write(self) -> bool:
        if refusal := self._session.project.refusal:
            show_error(self, refusal)
        return not refusal

    def _ask_design(self) -> None:
        if self._may_write():
            if self.form and not self._session.jobs.is_busy(LANE):
                self.form.deleteLater()
            self.form = DesignForm(self, self._slots)
            self.form.made.connect(self._show_made)
            self.form.begin()

    def _show_made(self, made: MadeTest) -> None:
        self.test = None
        self.refresh()
        self.made.emit()
        self._session.tell(f"Made the test “{made.test.design.name}”, with {len(made.test.stimuli)} stimuli.")
        if made.notices:
            inform(self, _listed("The test is ready. Before anyone listens:", made.notices))

    def _ask_take(self) -> None:
        test, playback = self.test, self._session.playback
        if test is None or not self._may_write():
            return
        if not playback.check_device():
            playback.player.reconnect()
        if not playback.check_device():
            show_error(self, f"The test cannot start without sound. {sentence(playback.problem)}")
            return
        intro = (
            f"{_forecast(test, len(self._store.answer_counts(test)))}\n\n"
            "The workbench is hidden until the listener stops. Use headphones in a quiet room."
        )
        form = Form(self, "Take the test", "Hand over", lambda: None, intro)
        # The form must have closed by then, or it would be hidden with the other windows and come back with them.
        form.accepted.connect(lambda: self.take_wanted.emit(test))
        form.ask()

    def _ask_delete(self) -> None:
        if (test := self.test) is None or not self._may_write():
            return

        def delete() -> None:
            if self.sharing.test == test:
                self.sharing.stop()
            self._session.jobs.start("Deleting the test", lambda _: self._store.delete(test), lambda _: self.refresh())

        answers = count_of(sum(self._store.answer_counts(test).values()), "answer")
        intro = f"Delete “{test.design.name}”, with its stimuli and {answers}? This cannot be undone."
        Form(self, "Delete the test", "Delete", delete, intro).ask()

    def _ask_export(self) -> None:
        if (test := self.test) is None:
            return

        def done(page: Path) -> None:
            warning = f"\n\n{STATIC_PAGE_WARNING}" if test.design.completion_code else ""
            inform(self, f"Wrote {page}.\n\n{HOW_TO_SEND}{warning}")

        def export(folder: Path) -> None:
            check_folder(folder, test)
            self._session.jobs.start(
                "Exporting the page",
                lambda progress: export_page(self._store, test, folder, progress),
                done,
                lambda error: report(error, lambda reason: show_error(self, reason)),
            )

        # Listeners will see the folder's name, so it must not be the test's.
        suggested = self._session.project.folder.absolute().parent / f"listening-{public_id(test)[:6]}"
        ask_new_folder(self, "Export the page", suggested, export)

    def _ask_import(self) -> None:
        if (test := self.test) is None or not self._may_write():
            return

        def done(summary: str) -> None:
            self.take_in_answers()
            inform(self, summary)

        def merge(paths: list[Path]) -> None:
            self._session.jobs.start(
                "Importing answers",
                lambda progress: import_returns(self._store, test, paths, progress),
                done,
                self._import_failed,
            )

        ask_files(self, "Choose the listeners' files", "Answers (*.json)", merge)

    def _import_failed(self, error: BaseException) -> None:
        # Some of the files may have been taken all the same.
        self.take_in_answers()
        if isinstance(error, RefusedFiles):
            causes = [sentence(str(each)) for each in error.errors]
            heading = f"{error.summary} {count_of(len(causes), 'file')} could not be imported:"
            show_error(self, _listed(heading, causes), "\n".join(causes) if len(causes) > _MOST_LISTED else "")
        else:
            report(error, lambda reason: show_error(self, reason))


def _listed(heading: str, lines: Sequence[str]) -> str:
    """No longer than a message box can show."""
    more = [f"…and {len(lines) - _MOST_LISTED} more."] if len(lines) > _MOST_LISTED else []
    return "\n".join([heading, "", *lines[:_MOST_LISTED], *more])


def _forecast(test: ListeningTest, so_far: int) -> str:
    return forecast(test.design, measured_durations_s(test), max(so_far, test.design.expected_listeners))


def _description(entry: _Entry) -> str:
    design = entry.test.design
    trials = len(trials_for(design, 0))
    unfinished = [f"{name} ({count} of {trials})" for name, count in entry.answers.items() if count < trials]
    paragraphs = [
        f"{KIND_NAMES[design.kind]} of {', '.join(system.name for system in design.systems)}.",
        _forecast(entry.test, len(entry.answers)),
        *([f"Completion code: {design.completion_code}"] if design.completion_code else []),
        *([f"Asks: {' '.join(each.text for each in design.questions)}"] if design.questions else []),
        *([f"Not finished: {', '.join(unfinished)}."] if unfinished else []),
        "\n".join(f"{number}. {text}" for number, text in enumerate(design.sentences, 1)),
    ]
    return "\n\n".join(paragraphs)
