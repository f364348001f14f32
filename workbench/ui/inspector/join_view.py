"""A join as it is heard, drawn over the two recordings that meet there."""

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workbench.arrays import Floats
from workbench.engine.search.candidates import source_of
from workbench.engine.waveform.synthesis import Synthesis
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import draw_curve
from workbench.ui.widgets import tooltip

_EACH_SIDE_S = 0.012


class JoinView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.waves: list[Floats] = []
        """The recording before the join and the one after it."""
        self.heard: Floats = np.zeros(0)
        self._caption = ""
        tip = (
            "The bold line is the join as it is heard. The faint lines are the two recordings as they were: "
            "blue is the one before the join, and orange the one after."
        )
        self.setToolTip(tooltip(tip))

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 46)

    def show_join(self, sentence: Synthesis, column: int, candidate: int, heard: Synthesis | None) -> None:
        """Shows the join into a candidate. `heard` is the sentence rendered with that candidate, if it is ready."""
        self.waves, self.heard, self._caption = [], np.zeros(0), ""
        if column:
            voice, reach = sentence.voice, round(_EACH_SIDE_S * sentence.rate)
            before, after = (
                source_of(sentence.pool, each) for each in (sentence.path.candidates[column - 1], candidate)
            )
            for name, cut in ((before.utterance, before.end), (after.utterance, after.start)):
                samples = np.pad(
                    voice.samples_of(voice.numbers[name], cut - reach, cut + reach), (max(reach - cut, 0), 2 * reach)
                )
                self.waves.append(samples[: 2 * reach])
            if heard:
                cut = round(heard.unit_bounds_s[column] * heard.rate)
                self.heard = np.pad(heard.samples, reach)[cut : cut + 2 * reach]
            path = sentence.path.swapped(column, candidate)
            self._caption = f"join cost {path.join_costs[column]:.2f}" if path.joined[column] else "recorded together"
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = colours(), self.fontMetrics().height() - 2
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(theme.canvas))
            painter.fillRect(self.width() // 2, 0, 1, self.height(), tint(theme.line))
            peak = max(float(np.abs(wave).max(initial=0)) for wave in (*self.waves, self.heard)) + 1e-4
            for side, (wave, colour) in enumerate(zip(self.waves, (theme.accent, theme.warning), strict=False)):
                xs, middle = np.linspace(0, self.width(), len(wave)), len(wave) // 2
                recorded_ys, heard_ys = (
                    line + (self.height() - line) * (0.5 - 0.46 * each / peak) for each in (wave, self.heard)
                )
                draw_curve(painter, xs, recorded_ys, tint(colour, 130))
                if len(self.heard):
                    half = slice(middle, None) if side else slice(middle + 1)
                    draw_curve(painter, xs[half], heard_ys[half], tint(colour), 2)
            captions = (
                ("before", theme.accent, Qt.AlignmentFlag.AlignLeft),
                (self._caption, theme.text, Qt.AlignmentFlag.AlignHCenter),
                ("after", theme.warning, Qt.AlignmentFlag.AlignRight),
            )
            painter.fillRect(0, 0, self.width(), line, tint(theme.canvas))
            for text, colour, place in captions if self.waves else ():
                painter.setPen(tint(colour))
                painter.drawText(self.rect().adjusted(3, 0, -3, 0), place | Qt.AlignmentFlag.AlignTop, text)
