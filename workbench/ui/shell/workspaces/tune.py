"""The models and panels for speaking and tuning, put together."""

from PySide6.QtCore import Qt

from workbench.project.edit.tuning_store import kept_sentences
from workbench.ui.actions import Action
from workbench.ui.comparison.model import ComparisonModel
from workbench.ui.comparison.panel import ComparisonPanel
from workbench.ui.editor.model import EditorModel
from workbench.ui.inspector.panel import InspectorPanel
from workbench.ui.lattice.actions import lattice_actions
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.override_commands import ask_pronunciation
from workbench.ui.lattice.panel import LatticePanel
from workbench.ui.overrides.panel import OverridesPanel
from workbench.ui.provenance.panel import ProvenancePanel
from workbench.ui.shell.docks import Docks, Workspace
from workbench.ui.speech.model import SpeechModel
from workbench.ui.speech.panel import SpeechPanel
from workbench.ui.weights.panel import WeightsPanel
from workbench.ui.weights.preset_bar import PresetBar
from workbench.ui.weights.slots import Slots


class TuneWorkspace:
    def __init__(self, docks: Docks, speech: SpeechModel, editor: EditorModel) -> None:
        self._docks, self._speech = docks, speech
        self.slots, self.lattice = Slots(speech), LatticeModel(speech, editor)
        self.lattice_panel, self.preset_bar = LatticePanel(self.lattice), PresetBar(self.slots)
        self.speech_panel, self.weights = (
            SpeechPanel(speech, self.lattice_panel),
            WeightsPanel(self.slots, self.preset_bar),
        )
        self.inspector, self.overrides = InspectorPanel(self.lattice), OverridesPanel(speech)
        self.comparison, self.provenance = ComparisonPanel(ComparisonModel(self.slots)), ProvenancePanel(speech)
        panels = {
            "Speech": self.speech_panel,
            "Weights": self.weights,
            "Candidate": self.inspector,
            "Pins and bans": self.overrides,
            "Test sentences": self.comparison,
            "Frame sources": self.provenance,
        }
        for title, panel in panels.items():
            docks.add_panel(title, panel)
        docks.add_workspace(
            Workspace("Tune", "Speak, and see why", self._arrange, self.speech_panel.text, layout_version=2)
        )
        speech.is_shown = lambda: docks.is_on_show("Speech")
        self.lattice.source_opened.connect(lambda: docks.reveal("Editor"))
        self.lattice.pronunciation_wanted.connect(lambda: ask_pronunciation(self.lattice, self.lattice_panel))
        self.lattice_panel.menu_requested.connect(lambda position: docks.menu_requested.emit(position, ("Lattice",)))
        self.preset_bar.menu_requested.connect(lambda position: docks.menu_requested.emit(position, ("Voice",)))

    def declared_actions(self) -> list[Action]:
        panel = self.speech_panel
        return [
            Action("File", "Export speech…", self._export_speech, "Ctrl+E", lambda: self._speech.passage),
            Action(
                "File",
                "Export the test sentences…",
                self._export_sentences,
                enabled=lambda: kept_sentences(self._speech.session.project.history),
            ),
            Action("Play", "Speak the text", panel.speak, "F5"),
            Action("Play", "Speak like a recording…", panel.ask_recording),
            Action("Edit", "Go to the text box", self._focus_text, "Ctrl+L", starts_group=True),
            *self.preset_bar.declared_actions(),
            *lattice_actions(self.lattice, [self.lattice_panel]),
        ]

    def _export_speech(self) -> None:
        from workbench.ui.sound_export import ask_speech

        ask_speech(self._speech.session, self.speech_panel, self._speech.request, self._speech.preset)

    def _export_sentences(self) -> None:
        from workbench.ui.sound_export import ask_sentences

        ask_sentences(self._speech.session, self.speech_panel, self._speech.preset)

    def _focus_text(self) -> None:
        self._docks.switch("Tune")
        self._docks.reveal("Speech")
        self.speech_panel.text.setFocus()
        self.speech_panel.text.selectAll()

    def _arrange(self) -> None:
        docks, panels = self._docks, self._docks.docks
        docks.arrange((0.75, [(0.67, ["Speech"]), (0.33, ["Editor"])]), (0.25, [(1.0, ["Weights"])]))
        # The lowest row is split before it is given tabs, because Qt cannot split a panel that has them.
        docks.splitDockWidget(panels["Editor"], panels["Candidate"], Qt.Orientation.Horizontal)
        for front, *others in (("Editor", "Test sentences", "Frame sources"), ("Candidate", "Pins and bans")):
            for title in others:
                docks.tabifyDockWidget(panels[front], panels[title])
                panels[title].show()
            panels[front].show()
            panels[front].raise_()
        for titles, shares, extent, direction in (
            (("Editor", "Candidate"), (0.5, 0.25), docks.width(), Qt.Orientation.Horizontal),
            (("Speech", "Weights"), (0.75, 0.25), docks.width(), Qt.Orientation.Horizontal),
            (("Speech", "Editor"), (0.69, 0.31), docks.height(), Qt.Orientation.Vertical),
        ):
            docks.resizeDocks([panels[title] for title in titles], [int(share * extent) for share in shares], direction)
