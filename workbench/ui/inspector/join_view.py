"""The two recordings that meet at a join, one over the other."""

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
        self._caption = ""
        tip = "Blue is the unit before the join and orange the one after. Each is faint where it is not heard."
        self.setToolTip(tooltip(tip))

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 46)

    def show_join(self, sentence: Synthesis, column: int, candidate: int) -> None:
        self.waves, self._caption = [], ""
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
            path = sentence.path.swapped(column, candidate)
            self._caption = f"join cost {path.join_costs[column]:.2f}" if path.joined[column] else "recorded together"
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = colours(), self.fontMetrics().height() - 2
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tint(theme.canvas))
            painter.fillRect(self.width() // 2, 0, 1, self.height(), tint(theme.line))
            peak = max((float(np.abs(wave).max()) for wave in self.waves), default=0) + 1e-4
            for side, (wave, colour) in enumerate(zip(self.waves, (theme.accent, theme.warning), strict=False)):
                xs, ys, middle = (
                    np.linspace(0, self.width(), len(wave)),
                    line + (self.height() - line) * (0.5 - 0.46 * wave / peak),
                    len(wave) // 2,
                )
                heard = slice(middle, None) if side else slice(middle + 1)
                draw_curve(painter, xs, ys, tint(colour, 130))
                draw_curve(painter, xs[heard], ys[heard], tint(colour), 2)
            captions = (
                ("before", theme.accent, Qt.AlignmentFlag.AlignLeft),
                (self._caption, theme.text, Qt.AlignmentFlag.AlignHCenter),
                ("after", theme.warning, Qt.AlignmentFlag.AlignRight),
            )
            painter.fillRect(0, 0, self.width(), line, tint(theme.canvas))
            for text, colour, place in captions if self.waves else ():
                painter.setPen(tint(colour))
                painter.drawText(self.rect().adjusted(3, 0, -3, 0), place | Qt.AlignmentFlag.AlignTop, text)
