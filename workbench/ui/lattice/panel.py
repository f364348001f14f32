"""The lattice's widget."""

from workbench.ui.dialogs import sentence
from workbench.ui.lattice.candidate_lane import CandidateLane
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.output_lanes import PhoneLane, RunLane, SpectrogramLane, WaveformLane, WordLane
from workbench.ui.timeline.rulers import Ruler
from workbench.ui.timeline.timeline import Timeline


class LatticePanel(Timeline):
    def __init__(self, model: LatticeModel) -> None:
        self.model = model
        self.words, self.spectrogram, self.phones = WordLane(model), SpectrogramLane(model), PhoneLane(model)
        self.runs, self.candidates = RunLane(model), CandidateLane(model)
        lanes = [self.words, WaveformLane(model), self.spectrogram, self.phones, self.runs, self.candidates]
        super().__init__(model.speech.view, [*lanes, Ruler(model.speech.view)])
        self.setAccessibleName("Lattice")
        model.changed.connect(self._refresh)
        model.speech.session.playback.moved.connect(self._move_cursor)
        self._refresh()

    def _move_cursor(self) -> None:
        playback = self.model.session.playback
        self.show_playing(
            playback.position_s(self.model.speech) or playback.position_s(self.model), playback.turns_pages
        )

    def _refresh(self) -> None:
        speech = self.model.speech
        hint = "Type a sentence above and press Enter. The units that could say it appear here, with the chosen path."
        self.empty_text = "" if speech.passage else sentence(speech.problem or hint)
        self.is_amiss = bool(speech.problem)
        self.redraw()
