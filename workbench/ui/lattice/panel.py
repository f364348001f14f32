"""The lattice's widget."""

from PySide6.QtGui import QPainter, QPaintEvent

from workbench.ui.dialogs import sentence
from workbench.ui.lattice.candidate_lane import CandidateLane
from workbench.ui.lattice.keeping import KeepingWordLane
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.output_lanes import PhoneLane, RunLane, SpectrogramLane, WaveformLane
from workbench.ui.lattice.smoothing_lane import SmoothingLane
from workbench.ui.speech.model import is_long
from workbench.ui.speech.veil import paint_notice, paint_veil
from workbench.ui.timeline.rulers import Overview, Ruler
from workbench.ui.timeline.timeline import Timeline


class LatticePanel(Timeline):
    def __init__(self, model: LatticeModel) -> None:
        self.model = model
        self.words, self.spectrogram, self.phones = KeepingWordLane(model), SpectrogramLane(model), PhoneLane(model)
        self.runs, self.candidates = RunLane(model), CandidateLane(model)
        self.overview, self.smoothing = Overview(model.speech.view, lambda: model.scene.picture), SmoothingLane(model)
        sound = [self.words, WaveformLane(model), self.spectrogram, self.phones, self.smoothing]
        self._all_lanes = [self.overview, *sound, self.runs, self.candidates, Ruler(model.speech.view)]
        super().__init__(model.speech.view, self._all_lanes)
        self.setAccessibleName("Lattice")
        model.speech.outdated.connect(self.update)
        model.comparison.changed.connect(self.update)
        model.changed.connect(self._refresh)
        model.speech.session.playback.moved.connect(self._move_cursor)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if reason := self.model.speech.out_of_date:
            with QPainter(self) as painter:
                paint_veil(painter, self.rect(), reason)
        elif caption := self.model.comparison.caption:
            with QPainter(self) as painter:
                paint_notice(painter, self.frame_of(self.candidates).rect, f"Playing: {caption}")

    def _move_cursor(self) -> None:
        playback = self.model.session.playback
        is_ours = playback.owner in (self.model.speech, self.model, self.model.comparison)
        self.show_playing(playback.position_s(playback.owner) if is_ours else None, playback.turns_pages)

    def _refresh(self) -> None:
        speech = self.model.speech
        hint = "Type a sentence above and press Enter. The units that could say it appear here, with the chosen path."
        self.empty_text = "" if speech.passage else sentence(speech.problem or hint)
        self.is_amiss = bool(speech.problem)
        has_overview = speech.passage is not None and (is_long(speech.passage) or len(speech.passage.sentences) > 1)
        is_smoothed = speech.passage is not None and self.model.scene.smoothing.shows_change
        is_wanted = {self.overview: has_overview, self.smoothing: is_smoothed}
        lanes = [lane for lane in self._all_lanes if is_wanted.get(lane, True)]
        if lanes != self.lanes:
            self.lanes = lanes
            self.updateGeometry()
        self.redraw()
