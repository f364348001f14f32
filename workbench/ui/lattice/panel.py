"""The lattice's widget."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent

from workbench.ui.dialogs import sentence
from workbench.ui.lattice.candidate_lane import CandidateLane
from workbench.ui.lattice.keeping import KeepingWordLane
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.output_lanes import PhoneLane, RunLane, SpectrogramLane, WaveformLane
from workbench.ui.speech.model import is_long
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.rulers import Overview, Ruler
from workbench.ui.timeline.timeline import Timeline


class LatticePanel(Timeline):
    def __init__(self, model: LatticeModel) -> None:
        self.model = model
        self.words, self.spectrogram, self.phones = KeepingWordLane(model), SpectrogramLane(model), PhoneLane(model)
        self.runs, self.candidates = RunLane(model), CandidateLane(model)
        lanes = [self.words, WaveformLane(model), self.spectrogram, self.phones, self.runs, self.candidates]
        super().__init__(model.speech.view, [*lanes, Ruler(model.speech.view)])
        self.overview = Overview(model.speech.view, lambda: model.scene.picture)
        self.setAccessibleName("Lattice")
        model.speech.outdated.connect(self.update)
        model.changed.connect(self._refresh)
        model.speech.session.playback.moved.connect(self._move_cursor)
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if reason := self.model.speech.out_of_date:
            with QPainter(self) as painter:
                self._paint_veil(painter, reason)

    def _paint_veil(self, painter: QPainter, reason: str) -> None:
        theme, flags = colours(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.fillRect(self.rect(), tint(theme.canvas, 175))
        words = painter.boundingRect(self.rect().adjusted(30, 0, -30, 0), flags, reason)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(tint(theme.faint))
        painter.setBrush(tint(theme.window))
        painter.drawRoundedRect(words.adjusted(-14, -8, 14, 8), 4, 4)
        painter.setPen(tint(theme.text))
        painter.drawText(words, flags, reason)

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
        has_overview = speech.passage is not None and (is_long(speech.passage) or len(speech.passage.sentences) > 1)
        if has_overview != (self.overview in self.lanes):
            self.lanes = [self.overview, *self.lanes] if has_overview else self.lanes[1:]
            self.updateGeometry()
        self.redraw()
