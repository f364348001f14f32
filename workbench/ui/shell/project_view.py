"""Puts one project's models and panels together. This is the only place that knows them all."""

from PySide6.QtCore import QSettings

from workbench.engine.pipeline import Request
from workbench.ui.actions import Action
from workbench.ui.corpus_list.panel import CorpusPanel
from workbench.ui.coverage.panel import CoveragePanel
from workbench.ui.editor.model import EditorModel
from workbench.ui.editor.panel import EditorPanel
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.panel import LatticePanel
from workbench.ui.lexicon.panel import LexiconPanel
from workbench.ui.session import Session
from workbench.ui.shell.docks import Docks, Workspace
from workbench.ui.shell.exports import export_actions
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
    def __init__(self, session: Session, settings: QSettings) -> None:
        super().__init__(settings)
        self.session = session
        session.setParent(self)
        self.editor, self.speech = EditorModel(session), SpeechModel(session)
        self.lattice = LatticeModel(self.speech, self.editor)
        self.editor_panel, self.corpus_panel = EditorPanel(self.editor), CorpusPanel(self.editor)
        self.lattice_panel = LatticePanel(self.lattice)
        self.speech_panel = SpeechPanel(self.speech, self.lattice_panel)
        self.weights_panel = WeightsPanel(self.speech, PresetBar(self.speech))
        self.coverage_panel, self.lexicon_panel = CoveragePanel(session), LexiconPanel(session)
        self.add_panel("Corpus", self.corpus_panel)
        self.add_panel("Editor", self.editor_panel)
        self.add_panel("Coverage", self.coverage_panel)
        self.add_panel("Lexicon", self.lexicon_panel)
        self.add_panel("Speech", self.speech_panel)
        self.add_panel("Weights", self.weights_panel)
        self.add_workspace(Workspace("Label", "Correct labels and pitch marks", self._arrange_label, self.editor_panel))
        self.add_workspace(Workspace("Tune", "Speak, and see why", self._arrange_tune, self.speech_panel.text))
        self.speech.is_shown = self.speech_panel.isVisible
        self.lattice.source_opened.connect(lambda: self.reveal("Editor"))

    def start(self) -> None:
        """Once the view has its size."""
        self.switch("Tune")
        self.editor.open(self.session.project.utterances.names()[0])
        if example := _EXAMPLES.get(self.session.project.language):
            self.speech.say(Request(example), play=False)

    def declared_actions(self) -> list[Action]:
        session, history = self.session, self.session.project.history
        timelines = (self.editor_panel, self.lattice_panel)
        return [
            Action(
                "File", "Export speech as WAV…", self.speech_panel.export_wav, "Ctrl+E", lambda: self.speech.passage
            ),
            Action(
                "Edit",
                "Undo",
                session.undo,
                "Ctrl+Z",
                history.undo_name,
                live_text=lambda: f"Undo {history.undo_name() or ''}",
            ),
            Action(
                "Edit",
                "Redo",
                session.redo,
                "Ctrl+Shift+Z Ctrl+Y",
                history.redo_name,
                live_text=lambda: f"Redo {history.redo_name() or ''}",
            ),
            *export_actions(session, self),
            *super().declared_actions(),
            *zoom_actions(self._zoom_focus, timelines),
            Action("Play", "Play or stop", self._play_or_stop, "Space", within=timelines),
            Action("Play", "Speak the text", self.speech_panel.speak, "F5"),
        ]

    def _play_or_stop(self) -> None:
        playback, editor = self.session.playback, self.editor
        if playback.owner is not None:
            playback.stop()
        elif self.lattice_panel.hasFocus():
            self.speech.play()
        elif editor.is_open:
            start, end = editor.selection if editor.has_stretch else (editor.selection[0], None)
            playback.play(editor, editor.saved.samples(start, end), editor.rate, offset_s=start / editor.rate)

    def _zoom_focus(self) -> tuple[TimeView, float, float]:
        if self.lattice_panel.hasFocus():
            return self.speech.view, *self.lattice.selection_s
        return self.editor.view, *self.editor.selection_s

    def _arrange_label(self) -> None:
        self.arrange((0.3, [(1, ["Corpus"])]), (0.7, [(1, ["Editor", "Coverage", "Lexicon"])]))

    def _arrange_tune(self) -> None:
        self.arrange((0.75, [(0.64, ["Speech"]), (0.36, ["Editor"])]), (0.25, [(1, ["Weights"])]))
