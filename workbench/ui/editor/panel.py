"""The editor's widget."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from workbench.ui.annotations.note_lane import NoteLane
from workbench.ui.annotations.notes import NotesModel, ask_note
from workbench.ui.annotations.stress_lane import StressLane
from workbench.ui.dialogs import sentence
from workbench.ui.editor.forms import ask_transcript
from workbench.ui.editor.label_lanes import PhoneLane, WordLane
from workbench.ui.editor.model import EditorModel
from workbench.ui.editor.phone_field import PhoneField
from workbench.ui.editor.signal_lanes import MarksLane, SpectrogramLane, WaveformLane
from workbench.ui.editor.suggestions import suggestion_remark
from workbench.ui.phonetics.instances import InstancesPane
from workbench.ui.phonetics.model import Phonetics
from workbench.ui.phonetics.slice_view import SliceView
from workbench.ui.phonetics.values_bar import ValuesBar
from workbench.ui.timeline.rulers import Overview, Ruler
from workbench.ui.timeline.timeline import Timeline
from workbench.ui.widgets import OneLine, button, column, label, row

_ROOMY_PIXELS = 340
_TALL_PIXELS = 480


def _split(first: QWidget, second: QWidget) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    splitter.addWidget(first)
    splitter.addWidget(second)
    splitter.setSizes([5000, 5000])
    return splitter


class EditorPanel(QWidget):
    def __init__(self, model: EditorModel) -> None:
        super().__init__()
        self.model = model
        self.marks, self.words, self.phones = MarksLane(model), WordLane(model), PhoneLane(model)
        self.stress, self.notes = StressLane(model), NotesModel(model)
        self.note_lane = NoteLane(self.notes, lambda note: ask_note(self.notes, note, self))
        self.phonetics = Phonetics(model)
        self.waveform, self.spectrogram = WaveformLane(model), SpectrogramLane(self.phonetics)
        overview = Overview(model.view, lambda: model.picture)
        self._lanes = lanes = [
            overview,
            self.waveform,
            self.marks,
            self.spectrogram,
            self.words,
            self.stress,
            self.phones,
            self.note_lane,
            Ruler(model.view),
        ]
        self._low_lanes = [lane for lane in lanes if lane not in (overview, self.stress)]
        self.timeline = Timeline(model.view, lanes)
        self.timeline.setAccessibleName("Label editor")
        self._name, self._text, self._readout = label(role="heading"), OneLine(), label(role="faint")
        self.transcribe = button("Type what is said… (T)", lambda: ask_transcript(model, self), role="primary")
        self._heading = heading = row(self._name, self._text, self.transcribe, self._readout, grow=1)
        heading.setContentsMargins(6, 1, 6, 0)
        heading.setSpacing(12)
        self.remark = OneLine("warning")
        self.remark.setIndent(6)
        self.phone_field = PhoneField(self, model.session.project.phoneset)
        self.values_bar, self.slice = ValuesBar(self.phonetics), SliceView(self.phonetics)
        self.instances = InstancesPane(model)
        self._plots = _split(self.slice, self.instances)
        self._plots.setOrientation(Qt.Orientation.Vertical)
        self._body = _split(self.timeline, self._plots)
        self._layout = layout = column(heading, self.remark, self._body, self.values_bar, grow=2)
        layout.setSpacing(2)
        self.setLayout(layout)
        model.view.changed.connect(self.phone_field.dismiss)
        self.setFocusProxy(self.timeline)
        model.changed.connect(self._refresh)
        model.session.playback.moved.connect(self._move_cursor)
        self.phonetics.changed.connect(self._show_displays)
        self.phonetics.measured.connect(self.timeline.redraw)
        self.values_bar.refreshed.connect(self.slice.update)
        for signal in (self.instances.plot.clicked, self.instances.choice.activated):
            signal.connect(lambda *_: self.timeline.setFocus())
        self._show_displays()
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(900, 260)

    def minimumSizeHint(self) -> QSize:
        """Returns what the low arrangement needs, since the panel changes to that as it shrinks."""
        height = self._heading.minimumSize().height() + 2 + sum(lane.height + 1 for lane in self._low_lanes)
        return QSize(super().minimumSizeHint().width(), height)

    def ask_phone(self, current: str, accept: Callable[[str], object]) -> None:
        """In place, over the selection."""
        start, end = self.model.stretch
        self.model.view.reveal(start / self.model.rate, end / self.model.rate)
        box = self.timeline.frame_of(self.phones).box(start / self.model.rate, end / self.model.rate)
        self.phone_field.ask(self.timeline.mapTo(self, box.center().toPoint()), current, accept)

    def _remarks(self) -> str:
        """Why the selection, or the whole utterance, is suspect."""
        model = self.model
        start, end = model.selection
        reasons = [each.reason for each in model.suspects(model.name) if each.start <= (start + end) // 2 <= each.end]
        if model.saved.review.left_out:
            reasons.insert(0, "excluded from the voice")
        elif not model.saved.has_speech and not reasons:
            reasons.append("not labelled")
        return suggestion_remark(model) + (sentence("; ".join(reasons)) if reasons else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_remark()
        self._place_plots()
        # In a low panel the signal needs the room of the overview and of the values.
        self.values_bar.setVisible(self.height() > _ROOMY_PIXELS)
        self.timeline.lanes = self._lanes if self.height() > _ROOMY_PIXELS else self._low_lanes
        self.timeline.redraw()

    def _show_displays(self) -> None:
        displays, was_hidden = self.phonetics.displays, self.instances.isHidden()
        if "instances" not in displays and self.instances.isAncestorOf(self.focusWidget() or self):
            self.timeline.setFocus()
        if "instances" in displays and was_hidden and self.model.is_open:
            self.instances.show_phone_at_cursor()
        self.slice.setVisible("slice" in displays)
        self.instances.setVisible("instances" in displays)
        self._plots.setVisible(bool(displays & {"slice", "instances"}))
        self.timeline.redraw()

    def _place_plots(self) -> None:
        """Under the timeline in a tall panel, and otherwise beside it."""
        way = Qt.Orientation.Vertical if self.height() > _TALL_PIXELS else Qt.Orientation.Horizontal
        if way != self._body.orientation():
            self._plots.setOrientation(self._body.orientation())
            self._plots.setSizes([5000, 5000])
            self._body.setOrientation(way)
            self._body.setSizes([6800, 3200] if way == Qt.Orientation.Vertical else [6000, 4000])

    def _place_remark(self) -> None:
        """Under the transcript where there is room, and otherwise beside it."""
        is_roomy = self.height() > _ROOMY_PIXELS
        if is_roomy != (self._layout.indexOf(self.remark) >= 0):
            self._layout.insertWidget(1, self.remark) if is_roomy else self._heading.insertWidget(2, self.remark, 1)
        self.remark.setVisible(is_roomy or bool(self.remark.text()))

    def _move_cursor(self) -> None:
        playback = self.model.session.playback
        self.timeline.show_playing(playback.position_s(self.model), playback.turns_pages)

    def _refresh(self) -> None:
        model = self.model
        self._name.setText(model.name[-60:])
        if model.is_open:
            start_s, end_s = model.selection_s
            stretch = f" to {end_s:.3f} s ({1000 * (end_s - start_s):.1f} ms)" if model.has_stretch else " s"
            self._text.setText(model.saved.script.text)
            self._readout.setText(f"{start_s:.3f}{stretch}")
            self.timeline.empty_text = ""
        else:
            self._text.setText("")
            self._readout.setText("")
            hint = "Pick an utterance in the corpus list, or click a unit in the lattice."
            remedy = "Mend the file, then choose File > Update from the corpus."
            self.timeline.empty_text = f"{sentence(model.problem)}\n{remedy}" if model.problem else hint
        self.transcribe.setVisible(model.needs_transcript)
        self.remark.setText(self._remarks() if model.is_open else "")
        self._place_remark()
        self.timeline.redraw()
