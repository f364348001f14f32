"""The spectrum at the editor's cursor or of its selection."""

import math

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workbench.dsp.phonetics.frames import amplitude_db
from workbench.dsp.phonetics.spectral_slice import SpectralSlice, spectral_slice
from workbench.ui.phonetics.axes import Axes
from workbench.ui.phonetics.model import Phonetics
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import draw_curve
from workbench.ui.timeline.rulers import round_step

_RANGE_DB = 100


class SliceView(QWidget):
    """Its scale is the same throughout a recording, so that one moment can be compared with another."""

    def __init__(self, phonetics: Phonetics) -> None:
        super().__init__()
        self._phonetics, self._editor = phonetics, phonetics.editor
        self._kept: tuple[object, SpectralSlice] | None = None
        self.setAccessibleName("Spectral slice")
        self.setCursor(Qt.CursorShape.CrossCursor)

    def minimumSizeHint(self) -> QSize:
        return QSize(170, 60)

    def spectrum(self) -> SpectralSlice:
        editor, settings = self._editor, self._phonetics.settings
        key = editor.picture, editor.selection, settings
        if self._kept is None or self._kept[0] != key:
            self._kept = key, spectral_slice(editor.picture.samples, editor.rate, *editor.selection, settings)
        return self._kept[1]

    def as_table(self) -> str:
        """Returns the spectrum and its envelope as columns between tabs."""
        spectrum = self.spectrum()
        rows = zip(spectrum.hz, spectrum.level_db, spectrum.envelope_db, strict=True)
        lines = (f"{hz:.1f}\t{level:.1f}\t{f'{lpc:.1f}' if math.isfinite(lpc) else ''}\n" for hz, level, lpc in rows)
        return "hz\tlevel_db\tenvelope_db\n" + "".join(lines)

    def axes(self) -> Axes:
        picture = self._editor.picture
        top_db = amplitude_db(picture.peak) - 15
        return Axes.filling(self, (0, picture.top_hz(self._editor.style)), (top_db - _RANGE_DB, top_db))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._editor.is_open:
            return
        spectrum, axes, theme, cursor_hz = self.spectrum(), self.axes(), colours(), self._editor.cursor_hz
        step_khz = round_step(axes.across[1] / 1000 * 36 / axes.rect.width())
        ticks = [(1000 * khz, f"{khz:g}") for khz in np.arange(0, axes.across[1] / 1000, step_khz).tolist()]
        shown = spectrum.hz <= axes.across[1]
        xs, corner = axes.x(spectrum.hz[shown]), axes.rect.adjusted(0, 1, -4, 0)
        with QPainter(self) as painter:
            axes.paint(painter, ticks, "kHz", "dB/Hz")
            painter.setClipRect(axes.rect)
            draw_curve(painter, xs, axes.y(spectrum.level_db[shown]), tint(theme.wave))
            draw_curve(painter, xs, axes.y(spectrum.envelope_db[shown]), tint(theme.alarm), 2)
            painter.setPen(tint(theme.alarm))
            painter.drawText(corner, Qt.AlignmentFlag.AlignRight, "LPC envelope")
            if math.isfinite(cursor_hz):
                painter.fillRect(int(axes.x(np.array(cursor_hz))), 0, 1, self.height(), tint(theme.warning))
                level_db = np.interp(cursor_hz, spectrum.hz, spectrum.level_db)
                painter.setPen(tint(theme.text))
                painter.drawText(corner, Qt.AlignmentFlag.AlignRight, f"\n{level_db:.1f} dB at {cursor_hz:.0f} Hz")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._editor.is_open and event.buttons() & Qt.MouseButton.LeftButton:
            axes = self.axes()
            self._editor.point_at((event.position().x() - axes.rect.left()) / axes.rect.width() * axes.across[1])
            self.update()
