"""The panels for listening tests, put together."""

from PySide6.QtWidgets import QMainWindow

from workbench.engine.pipeline import Request
from workbench.engine.preset import Preset
from workbench.ui.actions import Action
from workbench.ui.listening.live_answers import LiveAnswers
from workbench.ui.listening.results.panel import ANALYSING, ResultsPanel
from workbench.ui.listening.tests_panel import TestsPanel
from workbench.ui.shell.docks import Docks, Workspace
from workbench.ui.weights.slots import NAMES, Slots


class ListenWorkspace:
    def __init__(self, docks: Docks, slots: Slots) -> None:
        self._docks, self._slots, self._speech = docks, slots, slots.speech
        self.tests = TestsPanel(slots)
        self.results = ResultsPanel(self._speech.session, self._open_lattice, self._adopt)
        docks.add_panel("Listening tests", self.tests)
        docks.add_panel("Results", self.results)
        docks.add_workspace(Workspace("Listen", "Ask listeners which is better", self._arrange, self.tests.table))
        self.tests.picked.connect(self.results.show_test)
        self._live = LiveAnswers(self._speech.session, self._awaits_answers)
        self._live.arrived.connect(self.tests.take_in_answers)
        # Answers are counted before they are read, so that one which arrives in between is not missed.
        self.tests.answers_changed.connect(self._live.take_as_seen)
        self.tests.answers_changed.connect(self.results.reload)
        self.tests.made.connect(lambda: docks.switch("Listen"))
        if isinstance(window := docks.window(), QMainWindow):
            window.statusBar().addPermanentWidget(self.tests.sharing.sign)

    def declared_actions(self) -> list[Action]:
        return [*self.tests.declared_actions(), *self.results.declared_actions()]

    def _awaits_answers(self) -> bool:
        """Says whether new answers would be seen, and the last ones have been analysed."""
        is_seen = self._docks.isVisible() and (self.tests.is_on_show or self.results.is_on_show)
        return is_seen and not self._speech.session.jobs.is_busy(ANALYSING)

    def _open_lattice(self, request: Request, preset: Preset) -> None:
        """The preset goes into the other slot, unless it is in hand already."""
        slots, other = self._slots, 1 - self._slots.active
        if preset not in slots.presets:
            kept = slots.put(preset, other)
            self._speech.session.tell(f"The test's preset “{preset.name}” is now {NAMES[other]}. {kept}".strip())
        self._docks.switch("Tune")
        self._docks.reveal("Speech")
        if preset != self._speech.preset:
            slots.activate(slots.presets.index(preset))
        self._speech.say(request)

    def _adopt(self, preset: Preset) -> None:
        slot = 1 - self._slots.active
        kept = self._slots.adopt(preset, slot)
        name = self._slots.presets[slot].name
        self._speech.session.tell(f"The preset “{name}” is saved, and is now {NAMES[slot]}. {kept}".strip())

    def _arrange(self) -> None:
        self._docks.arrange((0.23, [(1.0, ["Listening tests"])]), (0.77, [(1.0, ["Results"])]))
