"""The banners above the panels. Each says what is amiss with the sound or the open project, and offers a way out."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from workbench.project.demo import DEMO_CREDIT
from workbench.project.project import Project
from workbench.ui.actions import Action
from workbench.ui.dialogs import sentence, show_text
from workbench.ui.playback import Playback
from workbench.ui.shell.mismatches import MismatchBanner
from workbench.ui.shell.opening import Opener
from workbench.ui.shell.project_view import ProjectView
from workbench.ui.shell.status import Banner
from workbench.ui.widgets import column

if TYPE_CHECKING:
    from workbench.project.reports.import_report import ImportReport


class Banners(QWidget):
    """What they offer is also in the File menu, so that a dismissed banner loses nothing."""

    def __init__(self, opener: Opener, playback: Playback, tell: Callable[[str], object]) -> None:
        super().__init__()
        self._opener, self._playback, self._tell = opener, playback, tell
        self._view: ProjectView | None = None
        self.sound = Banner(("Export WAV…", self._export_wav), ("Try again", self._retry_device))
        self.project, self.corpus = Banner(), Banner(("Update", self._update))
        self.text = Banner(("Speak text…", self._offer_text))
        self.match = MismatchBanner(opener)
        self.conflict = Banner(("Choose…", self._ask_conflicts))
        self._all = (self.sound, self.project, self.corpus, self.text, self.match, self.conflict)
        layout = column(*self._all)
        layout.setSpacing(0)
        self.setLayout(layout)
        playback.problem_changed.connect(self._show_sound_problem)

    def follow(self, view: ProjectView) -> None:
        """Says what is known at once about a project that has just been opened."""
        self._view, project = view, view.session.project
        self.project.say(" ".join([*([sentence(project.refusal)] if project.refusal else []), *project.notices]))
        self.match.follow(project)
        view.label.conflicts.changed.connect(self.conflict.say)
        view.label.conflicts.refresh()
        if self._speaks_only_phones() and any(record.text for record in project.catalogue.records.values()):
            self.text.say("This voice speaks only phones, but it can learn to read from its corpus's text.")

    def clear(self) -> None:
        self._view = None
        for banner in self._all:
            banner.hide()

    def check_device(self) -> None:
        self._playback.check_device()
        self._show_sound_problem(self._playback.problem)

    def declared_actions(self) -> list[Action]:
        return [
            Action("File", "Update from the corpus", self._update, enabled=self._has_corpus),
            Action("File", "Speak text instead of phones…", self._offer_text, enabled=self._speaks_only_phones),
            Action("File", "Text and sound…", self.match.ask, enabled=lambda: self._view),
            Action("File", "Import report", self._show_report, enabled=lambda: self._view),
        ]

    def _update(self) -> None:
        if self._view is None:
            return
        project = self._view.session.project
        if project.corpus.is_dir():
            self._opener.rebuild(project.folder)
        else:
            self._opener.ask_for_corpus(project.folder, project.corpus)

    def _has_corpus(self) -> bool:
        return self._view is not None and self._view.session.project.has_corpus

    def _speaks_only_phones(self) -> bool:
        project = self._view.session.project if self._view else None
        return project is not None and not project.language.reads_text and not project.refusal

    def _offer_text(self) -> None:
        if self._view:
            self._opener.offer_text(self._view.session.project)

    def _ask_conflicts(self) -> None:
        if self._view:
            self._view.label.conflicts.ask()

    def _show_report(self) -> None:
        if self._view:
            project = self._view.session.project
            text = f"{project.corpus}\n{project.credit.line}\n{_report(project).as_text()}"
            show_text(self.window(), "Import report", text)

    def _show_sound_problem(self, problem: str) -> None:
        self.sound.say(f"{sentence(problem)} All else works, and speech can be exported." if problem else "")

    def _export_wav(self) -> None:
        if self._view:
            self._view.tune.speech_panel.export_wav()

    def _retry_device(self) -> None:
        self._playback.find_devices()
        self._playback.player.reconnect()
        self._tell("Sound works again." if self._playback.check_device() else "There is still no sound device.")


def headline(project: Project) -> str:
    """Returns the line with which the status bar greets a project."""
    return DEMO_CREDIT if project.credit.line == DEMO_CREDIT else _report(project).headline


def _report(project: Project) -> "ImportReport":
    from workbench.project.reports.import_report import import_report

    return import_report(project)
