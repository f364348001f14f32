"""For one phone of the text: which phones gave its frames, and from where in them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout

from workbench.engine.frames.provenance import Provenance, trace_frames
from workbench.ui.plots import Plot
from workbench.ui.speech.model import SpeechModel
from workbench.ui.speech.veil import Veil
from workbench.ui.theme import colours
from workbench.ui.widgets import LazyPanel, OneLine, column, holder, label, row

_MOST_BARS = 8
_HINT = "Choose the “frames” preset under Weights, to see here which phones its frames were recorded in."


class ProvenancePanel(LazyPanel):
    def __init__(self, speech: SpeechModel) -> None:
        super().__init__()
        self._speech, self._names = speech, speech.session.project.phoneset.names
        self.traced: Provenance | None = None
        self.phone, self.summary = QComboBox(), OneLine("faint")
        self.phone.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.sources, self.positions = Plot(self._draw_sources), Plot(self._draw_positions)
        heading = row(label("Frames picked for"), self.phone, self.summary, grow=2)
        self._plots = holder(column(heading, row(self.sources, self.positions), grow=1))
        self._hint = label(_HINT, "faint", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(holder(column(self._plots, self._hint, margin=3)), 0, 0)
        self.veil = Veil(speech, grid)
        self._plots.hide()
        self.phone.activated.connect(self._show)
        speech.changed.connect(self.refresh_if_on_show)

    def refresh(self) -> None:
        passage, wanted = self._speech.passage, self.phone.currentText() or "ih"
        self.traced = (
            trace_frames(passage.sentences) if passage and passage.sentences[0].pool.targets.are_frames else None
        )
        self.phone.clear()
        for phone in sorted(set(self.traced.target_phone.tolist()) - {0}) if self.traced else ():
            self.phone.addItem(self._names[phone], phone)
        self.phone.setCurrentText(wanted)
        self._show()

    def _show(self) -> None:
        self._hint.setVisible(self.traced is None)
        self._plots.setVisible(self.traced is not None)
        count = (self.traced.target_phone == self.phone.currentData()).sum() if self.traced else 0
        self.summary.setText(f"{count} frames in the text on show")
        self.sources.refresh()
        self.positions.refresh()

    def _draw_sources(self, plot: Plot) -> None:
        shares = self.traced.shares(self.phone.currentData())[:_MOST_BARS] if self.traced else []
        plot.name_axes("Share of the frames (%)", "Recorded in")
        plot.name_ticks("left", [self._names[phone] for phone, _ in shares])
        if shares:
            plot.bars([100 * share for _, share in shares], colours().accent)

    def _draw_positions(self, plot: Plot) -> None:
        name = self.phone.currentText()
        plot.name_axes(
            "Position in the target phone",
            "In the source",
            f"Dots: from /{name}/. Crosses: from others." if name else "",
        )
        plot.item.setRange(xRange=(0, 1), yRange=(0, 1))
        if traced := self.traced:
            picked, same = traced.target_phone == self.phone.currentData(), traced.source_phone == traced.target_phone
            for chosen, colour, symbol in (
                (picked & ~same, colours().warning, "x"),
                (picked & same, colours().accent, "o"),
            ):
                plot.dots(traced.target_position[chosen], traced.source_position[chosen], colour, symbol=symbol)
