"""The lane that shows where, and by how much, smoothing changed the sound."""

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter

from workbench.ui.lattice.output_lanes import LatticeLane
from workbench.ui.lattice.smoothing_curves import QUANTITIES
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Frame, Hover, Pointer, indexed_image

_STRIP = 11
_SCALES = ", ".join(f"{each.full_scale:g} {each.unit} of {each.name}" for each in QUANTITIES)


class SmoothingLane(LatticeLane):
    """Each quantity has a strip, which is filled from below as far as that quantity was changed."""

    height = _STRIP * len(QUANTITIES)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        width, strip = round(frame.rect.width() * frame.pixel_ratio), round(_STRIP * frame.pixel_ratio)
        sizes = self.model.scene.smoothing.largest(np.linspace(frame.start_s, frame.end_s, width + 1))
        heights = np.minimum(sizes / [[each.full_scale] for each in QUANTITIES], 1) * (strip - frame.pixel_ratio)
        # A pixel is as opaque as the share of it that lies under the curve.
        cover = np.clip(heights[:, None, :] - np.arange(strip)[::-1, None], 0, 1).reshape(-1, width)
        shades = [tint(colours().wave, 12 * level).rgba() for level in range(16)]
        for number in range(1, len(QUANTITIES)):
            top = frame.rect.top() + number * _STRIP - 1
            painter.fillRect(frame.rect.left(), top, frame.rect.width(), 1, tint(colours().line))
        painter.drawImage(frame.rect, indexed_image(np.round(15 * cover).astype(np.uint8), shades))
        self.paint_selection(painter, frame)

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        font = painter.font()
        font.setPixelSize(_STRIP - 1)
        painter.setFont(font)
        painter.setPen(tint(colours().faint))
        flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        for number, quantity in enumerate(QUANTITIES):
            box = QRect(rect.left(), rect.top() + number * _STRIP, rect.width(), _STRIP)
            painter.drawText(box, flags, f"Δ {quantity.short_name}")

    def hover(self, pointer: Pointer) -> Hover:
        figures = self.model.scene.smoothing.figures(pointer.time_s, pointer.frame.pixel_s)
        return Hover(
            f"Smoothing changed the sound here by: {figures}.\nA full strip is {_SCALES} (st: semitones).\n"
            "Click, then press S to hear the place with and without smoothing."
        )
