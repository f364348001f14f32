"""One project's workspaces, and the few things that they share."""

from collections.abc import Callable
from importlib import import_module
from pkgutil import walk_packages
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSettings, Signal

from workbench import listening
from workbench.engine.search.candidates import source_of
from workbench.progress import Progress
from workbench.project.store.history import Kind, Step
from workbench.project.store.takes import unfinished_takes
from workbench.ui.actions import Action
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.editor.panel import EditorPanel
from workbench.ui.session import Session
from workbench.ui.shell.docks import Docks
from workbench.ui.shell.workspaces.label import LabelWorkspace
from workbench.ui.shell.workspaces.record import RecordWorkspace
from workbench.ui.shell.workspaces.tune import TuneWorkspace
from workbench.ui.speech.model import LANE, SpeechModel
from workbench.ui.timeline.view import TimeView
from workbench.ui.timeline.zooming import zoom_actions

if TYPE_CHECKING:
    from workbench.ui.shell.workspaces.listen import ListenWorkspace


class ProjectView(Docks):
    """Listening tests and exports are added once the first sentence is on show, as they take a while to load.

    While a project has no voice, Record is its only workspace.
    """

    completed = Signal()
    actions_changed = Signal()
    listen: "ListenWorkspace"

    def __init__(self, session: Session, settings: QSettings) -> None:
        super().__init__(settings)
        self.session = session
        session.setParent(self)
        self.editor, self.speech = EditorModel(session), SpeechModel(session)
        self.editor_panel = EditorPanel(self.editor)
        self.add_panel("Editor", self.editor_panel)
        self.label = LabelWorkspace(self, self.editor_panel, lambda: self.speech.preset)
        self.tune = TuneWorkspace(self, self.speech, self.editor)
        self.record = RecordWorkspace(self, session, settings, lambda: self.speech.preset)
        self._has_voice = any(record.origin for record in session.project.catalogue.records.values())
        self._has_started = self._is_behind = False
        self._exports: list[Action] = []
        self._tests: list[Action] = []
        self._awaits_listen = False
        """Whether Tune only stands in for Listen, which is still loading."""
        self.editor_panel.timeline.menu_requested.connect(self._editor_menu)
        self.keys.reached.connect(self._keep_selection)
        self.record.grown.connect(self._follow_voice)
        self.switched.connect(self._catch_up)
        session.edited.connect(self._follow_takes)

    def start(self, workspace: str) -> None:
        """Call this once the view has its size. With no workspace named, it opens the one that was last in use."""
        project = self.session.project
        workspace = workspace or project.catalogue.setting("workspace", "")
        if not project.refusal and unfinished_takes(project.catalogue, project.history):
            # Record says what became of a take that was cut short.
            workspace = "Record"
        if not self._has_voice:
            self.allow_only("Record")
            self.switch("Record")
            return
        self.switch(workspace if workspace in ("Label", "Record") else "Tune")
        self._awaits_listen = workspace == "Listen"
        self._start_with_voice()

    def _start_with_voice(self) -> None:
        self._has_started = True
        self.tune.slots.restore()
        self.editor.restore()
        self.label.review.refresh()
        self.session.jobs.start("Loading the listening tests", _import_the_rest, self._complete, after=LANE)
        self.session.jobs.start(
            "Preparing the editor", lambda _: self.session.project.prepare_for_edits(), lambda _: None, after=LANE
        )

    def finish(self) -> None:
        self.record.finish()
        self.remember()
        if self._has_started:
            self.tune.slots.remember()
        self.editor.remember()
        self.session.remember(workspace="Listen" if self._stands_in() else self.workspace)
        self.session.close()

    def declared_actions(self) -> list[Action]:
        session, order = self.session, self.session.undo_order
        timelines = (self.editor_panel.timeline, self.tune.lattice_panel)

        def travel(verb: str, run: Callable[[], None], keys: str, name: Callable[[], str | None]) -> Action:
            return Action("Edit", verb, run, keys, name, live_text=lambda: f"{verb} {name() or ''}")

        always = [
            travel("Undo", session.undo, "Ctrl+Z", order.undo_name),
            travel("Redo", session.redo, "Ctrl+Shift+Z Ctrl+Y", order.redo_name),
            *self.record.declared_actions(),
        ]
        if not self._has_voice:
            return always
        return [
            *always,
            *self.tune.declared_actions(),
            self.record.again_action(
                "Lattice", "Record its utterance again", self._picked_utterance, [self.tune.lattice_panel]
            ),
            *self._exports,
            *super().declared_actions(),
            *zoom_actions(self._zoom_focus, timelines, self.label.lists),
            Action(
                "Play",
                "Stop",
                session.playback.stop,
                "Esc",
                within=(*timelines, *self.label.lists, self.tune.speech_panel.text),
            ),
            *self.label.declared_actions(),
            self.label.bulk.entry("Record again", lambda selection: self.record.take_again(*selection)),
            self.record.again_action(
                "Review", "Record this utterance again", lambda: self.editor.name, [timelines[0], *self.label.lists]
            ),
            *self._tests,
        ]

    def _picked_utterance(self) -> str:
        """Returns the utterance of the candidate that is picked in the lattice, or nothing."""
        if self.speech.passage is None or self.speech.cell is None:
            return ""
        return source_of(self.tune.lattice.located[0].pool, self.speech.cell.candidate).utterance

    def _follow_takes(self, step: Step) -> None:
        """An undo can change a take before Record was ever shown."""
        if step.touched(Kind.TAKE):
            self.record.load()

    def _follow_voice(self) -> None:
        had_voice, self._has_voice = self._has_voice, self.record.panel.growth.voice is not None
        self._is_behind = self._has_started
        if self._has_voice != had_voice:
            self.allow_only("" if self._has_voice else "Record")
            self.actions_changed.emit()
        if not self._has_voice:
            self.switch("Record")
        elif not self._has_started:
            self._start_with_voice()
        self._catch_up()

    def _catch_up(self) -> None:
        """The other panels follow the takes only once they can be seen, so that they do not slow the recording."""
        if self._is_behind and self.workspace != "Record":
            self._is_behind = False
            self.editor.reopen()
            if self.speech.pages:
                self.speech.turn_to(self.speech.page)
            self.label.review.refresh()
            self.label.coverage.refresh_if_on_show()
            self.label.health.refresh_if_on_show()

    def _complete(self, _: None) -> None:
        from workbench.ui.shell.exports import export_actions
        from workbench.ui.shell.workspaces.listen import ListenWorkspace

        self.listen = ListenWorkspace(self, self.tune.slots)
        self._exports = export_actions(self.session, self, lambda: self.speech.preset)
        self._tests = self.listen.declared_actions()
        if self._stands_in():
            self.switch("Listen")
        self._awaits_listen = False
        self.completed.emit()

    def _stands_in(self) -> bool:
        """Returns whether Listen is still wanted, which it is not once the user has begun to work elsewhere."""
        text = self.tune.speech_panel.text
        is_untouched = self.focusWidget() is text and not text.document().isUndoAvailable()
        return self._awaits_listen and self.workspace == "Tune" and is_untouched

    def _keep_selection(self, title: str) -> None:
        """Once the user is in the editor, a search that ends after a ban must not put another unit under the keys."""
        if title == "Editor":
            self.tune.lattice.opens_next_choice = False

    def _editor_menu(self, position: QPoint) -> None:
        menus = ("Marks", "Labels") if self.editor.tier == Tier.MARKS else ("Labels", "Marks")
        self.menu_requested.emit(position, (*menus, "Review", "Play"))

    def _zoom_focus(self) -> tuple[TimeView, float, float]:
        if self.tune.lattice_panel.hasFocus():
            return self.speech.view, *self.tune.lattice.selection_s
        return self.editor.view, *self.editor.selection_s


def _import_the_rest(progress: Progress) -> None:
    """All but the widgets: PySide's classes may be first used only on the GUI thread.

    Jobs that need these wait for `completed`, as two threads that import one package can deadlock.
    """
    for name in ("reports.import_report", "exporting"):
        import_module(f"workbench.project.{name}")
    for module in walk_packages(listening.__path__, f"{listening.__name__}."):
        import_module(module.name)
