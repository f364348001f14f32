"""Draws formants and intensity over the spectrogram."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.phonetics.frames import amplitude_db
from workbench.ui.phonetics.model import LONGEST_VIEW_S, Contours, Phonetics
from workbench.ui.theme import colours, tint
from workbench.ui.timeline.lane import Frame, draw_curve, draw_dots
from workbench.ui.timeline.rulers import paint_ticks

_INTENSITY_RANGE_DB = 60
_FORMANT_RANGE_DB = 35
"""Formants are not drawn where the intensity is this far below the recording's highest sample."""
_BROAD_HZ = 700
"""A formant with a wider band than this is hardly a peak, and is drawn faintly."""


def paint_overlays(painter: QPainter, frame: Frame, phonetics: Phonetics) -> None:
    names = [name for name in ("formants", "intensity") if name in phonetics.displays]
    if not names:
        return
    painter.save()
    painter.setBackground(tint(colours().canvas, 215))
    if frame.span_s > LONGEST_VIEW_S:
        painter.setBackgroundMode(Qt.BGMode.OpaqueMode)
        painter.setPen(tint(colours().text))
        hint = f" Zoom in to {LONGEST_VIEW_S:g} s or less to see {' and '.join(names)}. "
        painter.drawText(frame.rect, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, hint)
    elif contours := phonetics.contours(frame.start_s, frame.end_s):
        editor = phonetics.editor
        peak_db = amplitude_db(editor.picture.peak)
        if "formants" in names:
            _paint_formants(painter, frame, contours, editor.picture.top_hz(editor.style), peak_db)
        if "intensity" in names:
            _paint_intensity(painter, frame, contours, 10 * math.ceil(peak_db / 10))
    painter.restore()


def _paint_formants(painter: QPainter, frame: Frame, contours: Contours, top_hz: float, peak_db: float) -> None:
    frames_per_pixel = frame.pixel_s * FRAMES_PER_S
    rows = np.arange(len(contours.times_s))[frame.visible(contours.times_s)]
    rows = rows[(rows % max(int(2 * frames_per_pixel), 1) == 0)]
    rows = rows[contours.intensity_db[rows] > peak_db - _FORMANT_RANGE_DB]
    hz, is_broad = contours.formants_hz[rows], contours.bandwidths_hz[rows] > _BROAD_HZ
    xs = np.broadcast_to(frame.x(contours.times_s[rows])[:, None], hz.shape)
    ys = frame.rect.bottom() + 1 - hz / top_hz * frame.rect.height()
    size, sharp = 3 if frames_per_pixel < 0.4 else 2, np.isfinite(hz) & ~is_broad
    draw_dots(painter, xs[is_broad], ys[is_broad], tint(colours().alarm, 110), 2)
    draw_dots(painter, xs[sharp], ys[sharp], tint(colours().canvas, 110), size + 2)
    draw_dots(painter, xs[sharp], ys[sharp], tint(colours().alarm), size)


def _paint_intensity(painter: QPainter, frame: Frame, contours: Contours, top_db: int) -> None:
    rect, visible = frame.rect, frame.visible(contours.times_s)
    per_db, step = rect.height() / _INTENSITY_RANGE_DB, max(int(frame.pixel_s * FRAMES_PER_S), 1)
    xs = frame.x(contours.times_s[visible][::step])
    ys = np.minimum(rect.top() + (top_db - contours.intensity_db[visible][::step]) * per_db, rect.bottom())
    draw_curve(painter, xs, ys, tint(colours().canvas, 170), 3)
    draw_curve(painter, xs, ys, tint(colours().highlight), 1.5)
    painter.setPen(tint(colours().highlight))
    painter.setBackgroundMode(Qt.BGMode.OpaqueMode)
    ticks = [(rect.top() + below * per_db, f"{top_db - below} dB") for below in range(10, _INTENSITY_RANGE_DB, 10)]
    paint_ticks(painter, rect.adjusted(3, 0, 0, 0), ticks, Qt.AlignmentFlag.AlignLeft)
