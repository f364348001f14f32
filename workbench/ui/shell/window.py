"""The main window: a welcome page, a progress page, or a project."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from workbench.audio.player import Player
from workbench.project.demo import DEMO_CREDIT, demo_is_installed
from workbench.project.project import Project, is_project
from workbench.ui.actions import Action, Menus
from workbench.ui.curtain import Curtain
from workbench.ui.dialogs import ask_folder
from workbench.ui.jobs import Jobs
from workbench.ui.playback import Playback
from workbench.ui.session import Session
from workbench.ui.shell.banners import Banners, headline
from workbench.ui.shell.help import ShortcutSheet, ask_device, show_about
from workbench.ui.shell.manual import Manual
from workbench.ui.shell.opening import Opener
from workbench.ui.shell.project_view import ProjectView
from workbench.ui.shell.recent import note_project, recent_projects
from workbench.ui.shell.status import status_progress
from workbench.ui.shell.welcome import BusyPage, Offer, WelcomePage
from workbench.ui.speech.model import LANE
from workbench.ui.theme import MODES, apply_theme, icon
from workbench.ui.widgets import column, holder, label

if TYPE_CHECKING:
    from workbench.listening.model import ListeningTest
    from workbench.ui.listening.taking import TakingView

_ROOMY = QSize(1500, 940)


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, player: Player) -> None:
        super().__init__()
        self.settings = settings
        self.jobs, self.playback = Jobs(self), Playback(player, self)
        self.opener = Opener(self, self.jobs, self.playback)
        self.view: ProjectView | None = None
        self._left: tuple[Path | None, str] = None, ""
        """The project and workspace that were closed to open something."""
        self.welcome, self.busy, self.pages = WelcomePage(self._offers()), BusyPage(self.jobs), QStackedWidget()
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self.busy)
        self.banners = Banners(self.opener, self.playback, self.tell)
        layout = column(self.banners, self.pages, grow=1)
        layout.setSpacing(0)
        self.taking: TakingView | None = None
        self._curtain = Curtain(self)
        self._sides = QStackedWidget()
        self._sides.addWidget(holder(layout))
        self.setCentralWidget(self._sides)
        progress = status_progress(self.jobs)
        progress.cancelled.connect(self.tell)
        self._progress = holder(column(progress))
        self.statusBar().addPermanentWidget(self._progress)
        self.microphone_sign = label(role="warning")
        self.statusBar().addPermanentWidget(self.microphone_sign)
        self.menus = Menus(self.menuBar(), self._actions())
        self.setWindowIcon(icon("workbench"))
        self.setWindowTitle("Voice Workbench")
        geometry = settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize() - QSize(20, 50)
            self.resize(room.boundedTo(_ROOMY))
            if self.size() != _ROOMY:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.opener.began.connect(self._show_busy)
        self.opener.opened.connect(self._show_project)
        self.opener.gave_up.connect(self._go_back)

    def start(self, path: Path | None) -> None:
        if device := self.settings.value("device"):
            self.playback.player.prefer_device(str(device))
        if path := path or next(iter(recent_projects(self.settings)), None):
            self.opener.open(path)
        elif demo_is_installed():
            self.opener.open_demo()

    def tell(self, message: str) -> None:
        self.statusBar().showMessage(message, 10_000)

    def close_project(self) -> None:
        self._take_back()
        view, self.view = self.view, None
        self._show_welcome()
        self.statusBar().clearMessage()
        if view:
            view.finish()
            self.pages.removeWidget(view)
            view.deleteLater()
            self._rebuild_menus()
        self.setWindowTitle("Voice Workbench")
        self.banners.clear()

    def follow_system_theme(self) -> None:
        if self._has_theme("system"):
            self._set_theme("system")

    def closeEvent(self, event: QCloseEvent) -> None:
        self.settings.setValue("geometry", self.saveGeometry())
        # A job may take a while to notice that it is cancelled.
        self.hide()
        self.close_project()
        self.jobs.abandon_all()
        self.playback.player.close()
        super().closeEvent(event)

    def _offers(self) -> list[Offer]:
        size = "An hour of labelled English by one speaker: about 78 MB, from festvox.org."
        arctic = Offer("Download CMU ARCTIC", size, self.opener.download_arctic)
        own = [
            Offer(
                "Open a corpus…", "A folder of one speaker's recordings with their text or labels.", self._ask_corpus
            ),
            Offer("Record a voice…", "Read sentences into a microphone, and hear your voice grow.", self._record_voice),
            Offer("Open a project…", "Go on with earlier work.", self._ask_project),
        ]
        if demo_is_installed():
            return [Offer("Open the demo voice", DEMO_CREDIT, self.opener.open_demo), *own, arctic]
        return [arctic, *own]

    def _recent(self) -> list[Offer]:
        folders = recent_projects(self.settings)
        return [Offer(folder.name, str(folder), partial(self.opener.open, folder)) for folder in folders]

    def _actions(self) -> list[Action]:
        themes = [
            Action("View/Theme", mode.title(), partial(self._set_theme, mode), checked=partial(self._has_theme, mode))
            for mode in MODES
        ]
        return [
            Action("File", "Open a corpus…", self._ask_corpus, "Ctrl+Shift+N"),
            Action("File", "Record a voice…", self._record_voice),
            Action("File", "Open a project…", self._ask_project, "Ctrl+Shift+O"),
            *(Action("File/Open recent", offer.text, offer.run) for offer in self._recent()),
            Action("File", "Open the demo voice", self.opener.open_demo, enabled=demo_is_installed),
            Action(
                "File",
                "Close the project",
                partial(self.opener.after_asking, self.close_project),
                "Ctrl+W",
                lambda: self.view,
            ),
            *self.banners.declared_actions(),
            *(self.view.declared_actions() if self.view else []),
            *themes,
            Action("Play", "Output device…", lambda: ask_device(self, self.playback, self.settings)),
            Action("Help", "Manual", lambda: Manual(self).show()),
            Action("Help", "Shortcuts", lambda: ShortcutSheet(self, self.menus.actions).show(), "F1"),
            Action("Help", "About", lambda: show_about(self)),
            Action("File", "Quit", self.close, "Ctrl+Q"),
        ]

    def _rebuild_menus(self) -> None:
        self.menus.remove()
        self.menus = Menus(self.menuBar(), self._actions())

    def _ask_corpus(self) -> None:
        ask_folder(self, "Choose the folder that holds the recordings", self.opener.open)

    def _record_voice(self) -> None:
        self.opener.record_voice(self.settings)

    def _ask_project(self) -> None:
        ask_folder(self, "Choose a project's folder", self.opener.open)

    def _show_welcome(self) -> None:
        self.welcome.show_recent(self._recent())
        self.pages.setCurrentWidget(self.welcome)
        self._progress.show()

    def _go_back(self, attempted: Path | None) -> None:
        folder, self._left = self._left[0], (None, "")
        self._show_welcome()
        if folder and folder != attempted and is_project(folder):
            self.opener.open(folder)

    def _show_busy(self, title: str, note: str) -> None:
        if self.view:
            self._left = self.view.session.project.folder, self.view.workspace
        self.close_project()
        self.busy.title.setText(title)
        self.busy.note.setText(note)
        self.pages.setCurrentWidget(self.busy)
        self._progress.hide()

    def _show_project(self, project: Project) -> None:
        session = Session(project, self.jobs, self.playback)
        session.told.connect(self.tell)
        self.view = ProjectView(session, self.settings)
        self.view.menu_requested.connect(lambda position, titles: self.menus.pop_up(position, *titles))
        self.view.completed.connect(self._take_in_late_parts)
        self.view.actions_changed.connect(self._rebuild_menus)
        self.view.record.microphone_changed.connect(self.microphone_sign.setText)
        self.view.resize(self.pages.size())
        self.pages.addWidget(self.view)
        self.pages.setCurrentWidget(self.view)
        self._progress.show()
        note_project(self.settings, project.folder)
        self._rebuild_menus()
        self._show_title(project)
        self.banners.follow(self.view)
        (folder, workspace), self._left = self._left, (None, "")
        self.view.start(workspace if folder == project.folder else "")
        self.jobs.start(
            "Opening the sound device",
            lambda _: self.playback.player.problem,
            lambda _: self.banners.check_device(),
            after=LANE,
        )

    def _take_in_late_parts(self) -> None:
        assert self.view is not None
        self.view.listen.tests.take_wanted.connect(self._hand_over)
        self._rebuild_menus()
        project = self.view.session.project
        self.jobs.start("Summing up the project", lambda _: headline(project), self._greet)
        if not project.refusal:
            self.jobs.start(
                "Looking for changes in the corpus", lambda _: project.corpus_news(), self.banners.corpus.say
            )

    def _greet(self, line: str) -> None:
        if not self.statusBar().currentMessage():
            self.tell(line)

    def _hand_over(self, test: "ListeningTest") -> None:
        """Give a listener the whole window. The workbench's shortcuts go with its menus."""
        from workbench.listening.store import ListeningStore
        from workbench.ui.listening.taking import TakingView

        assert self.view is not None
        self.taking = TakingView(ListeningStore(self.view.session.project), test, self.playback)
        self.taking.left.connect(self._take_back)
        self._curtain.draw()
        self._sides.setCurrentIndex(self._sides.addWidget(self.taking))
        self._show_workbench(False)
        self.setWindowTitle("Listening test")
        self.taking.begin()

    def _take_back(self) -> None:
        taking, self.taking = self.taking, None
        if taking and self.view:
            taking.finish()
            self._sides.removeWidget(taking)
            taking.deleteLater()
            self._show_workbench(True)
            self._show_title(self.view.session.project)
            self.view.switch("Listen")
            self.view.listen.tests.table.setFocus()
            self._curtain.lift()
            self.view.listen.tests.take_in_answers()

    def _show_workbench(self, is_shown: bool) -> None:
        self.menus.set_active(is_shown)
        for part in (self.menuBar(), self.statusBar()):
            part.setVisible(is_shown)

    def _show_title(self, project: Project) -> None:
        self.setWindowTitle(f"{project.folder.name} – Voice Workbench")

    def _has_theme(self, mode: str) -> bool:
        return bool(self.settings.value("theme", "system") == mode)

    def _set_theme(self, mode: str) -> None:
        self.settings.setValue("theme", mode)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        self.statusBar().showMessage("Changing the theme…")
        self.statusBar().repaint()
        apply_theme(application, mode)
        self.statusBar().clearMessage()
