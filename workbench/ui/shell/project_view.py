"""Puts one project's models and panels together. This is the only place that knows them all."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, QSettings, Signal

from workbench.engine.pipeline import Request
from workbench.ui.actions import Action
from workbench.ui.editor.model import EditorModel, Tier
from workbench.ui.editor.panel import EditorPanel
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.panel import LatticePanel
from workbench.ui.session import Session
from workbench.ui.shell.docks import Docks, Workspace
from workbench.ui.shell.exports import export_actions
from workbench.ui.shell.label_workspace import LabelWorkspace
from workbench.ui.speech.model import SpeechModel
from workbench.ui.speech.panel import SpeechPanel
from workbench.ui.timeline.view import TimeView
from workbench.ui.timeline.zooming import zoom_actions
from workbench.ui.weights.panel import WeightsPanel
from workbench.ui.weights.preset_bar import PresetBar

_EXAMPLES = {
    "en": "Hello, and welcome. Please type a sentence, and I will read it to you.",
    "ja": "こんにちは。今日はいい天気ですね。",
}


class ProjectView(Docks):
    menu_requested = Signal(object, tuple)
    """With a place on the screen, and the menus to offer there."""

    def __init__(self, session: Session, settings: QSettings) -> None:
        super().__init__(settings)
        self.session = session
        session.setParent(self)
        self.editor, self.speech = EditorModel(session), SpeechModel(session)
        self.editor_panel = EditorPanel(self.editor)
        self.add_panel("Editor", self.editor_panel)
        self.label = LabelWorkspace(self, self.editor_panel, lambda: self.speech.preset)
        self.lattice = LatticeModel(self.speech, self.editor)
        self.lattice_panel = LatticePanel(self.lattice)
        self.speech_panel = SpeechPanel(self.speech, self.lattice_panel)
        self.weights_panel = WeightsPanel(self.speech, PresetBar(self.speech))
        self.add_panel("Speech", self.speech_panel)
        self.add_panel("Weights", self.weights_panel)
        self.add_workspace(Workspace("Tune", "Speak, and see why", self._arrange_tune, self.speech_panel.text))
        self.speech.is_shown = self.speech_panel.isVisible
        self.lattice.source_opened.connect(lambda: self.reveal("Editor"))
        self.editor_panel.timeline.menu_requested.connect(self._editor_menu)

    def start(self) -> None:
        """Once the view has its size."""
        self.switch("Tune")
        self.editor.open(self.session.project.utterances.names()[0])
        if example := _EXAMPLES.get(self.session.project.language):
            self.speech.say(Request(example), play=False)
        self.label.review.refresh()

    def declared_actions(self) -> list[Action]:
        session, history = self.session, self.session.project.history
        timelines = (self.editor_panel.timeline, self.lattice_panel)

        def travel(verb: str, run: Callable[[], None], keys: str, name: Callable[[], str | None]) -> Action:
            return Action("Edit", verb, run, keys, name, live_text=lambda: f"{verb} {name() or ''}")

        return [
            Action(
                "File",
                "Export speech as WAV…",
                self.speech_panel.export_wav,
                "Ctrl+E",
                lambda: self.speech.passage,
                starts_group=True,
            ),
            *export_actions(session, self),
            travel("Undo", session.undo, "Ctrl+Z", history.undo_name),
            travel("Redo", session.redo, "Ctrl+Shift+Z Ctrl+Y", history.redo_name),
            *super().declared_actions(),
            *zoom_actions(self._zoom_focus, timelines),
            Action("Play", "Speak the text", self.speech_panel.speak, "F5"),
            Action("Play", "Stop", session.playback.stop, "Esc", within=(*timelines, self.speech_panel.text)),
            *self.label.declared_actions(),
        ]

    def _editor_menu(self, position: QPoint) -> None:
        menus = ("Marks", "Labels") if self.editor.tier == Tier.MARKS else ("Labels", "Marks")
        self.menu_requested.emit(position, (*menus, "Review", "Play"))

    def _zoom_focus(self) -> tuple[TimeView, float, float]:
        if self.lattice_panel.hasFocus():
            return self.speech.view, *self.lattice.selection_s
        return self.editor.view, *self.editor.selection_s

    def _arrange_tune(self) -> None:
        self.arrange((0.75, [(0.64, ["Speech"]), (0.36, ["Editor"])]), (0.25, [(1, ["Weights"])]))
