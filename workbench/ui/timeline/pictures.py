"""A sound drawn as a waveform or a spectrogram, at a cost that depends on the pixels and not on its length."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRect, QRectF
from PySide6.QtGui import QImage, QPainter

from workbench.arrays import Array
from workbench.dsp.spectrogram import spectra_db
from workbench.ui.theme import colours, ramp, tint
from workbench.ui.timeline.lane import Frame, draw_curve, indexed_image

_BLOCK = 64
_MOST_COLUMNS = 700
PEAK_HEIGHT = 0.47
"""How far from the middle of its lane the largest sample is drawn, as a share of the lane's height."""
WIDE_BAND_S, NARROW_BAND_S = 0.005, 0.025


@dataclass(frozen=True)
class SpectrogramStyle:
    window_s: float = WIDE_BAND_S
    range_db: float = 55.0
    top_hz: float = 8000.0


class SoundPicture:
    def __init__(self, samples: Array, rate: int) -> None:
        self.samples, self.rate = samples if len(samples) else np.zeros(1), rate
        self._images: dict[str, tuple[object, QImage, QRectF]] = {}

    @cached_property
    def _blocks(self) -> tuple[Array, Array]:
        starts = np.arange(0, len(self.samples), _BLOCK)
        return np.minimum.reduceat(self.samples, starts), np.maximum.reduceat(self.samples, starts)

    @cached_property
    def peak(self) -> float:
        """The largest size of any sample."""
        return max(-float(self._blocks[0].min()), float(self._blocks[1].max()), 1e-4)

    def top_hz(self, style: SpectrogramStyle) -> float:
        return min(style.top_hz, self.rate / 2)

    def paint_waveform(self, painter: QPainter, frame: Frame, slot: str = "waveform") -> None:
        rect = frame.rect
        if frame.pixel_s * self.rate < 1.2:
            self._paint_samples(painter, frame)
            return
        key = (frame, colours())
        if self._images.get(slot, (None,))[0] != key:
            self._images[slot] = key, self._envelope(frame), QRectF(rect)
        painter.drawImage(rect, self._images[slot][1])

    def paint_spectrogram(self, painter: QPainter, frame: Frame, style: SpectrogramStyle) -> None:
        key = (frame, style, colours())
        if self._images.get("spectrogram", (None,))[0] != key:
            self._images["spectrogram"] = key, *self._spectrogram(frame, style)
        _, image, place = self._images["spectrogram"]
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(place, image)

    def _heights(self, values: Array, rect: QRect, scale: float = 1.0) -> Array:
        return np.asarray(rect.height() * scale * (0.5 - PEAK_HEIGHT / self.peak * values.astype(np.float32)))

    def _envelope(self, frame: Frame) -> QImage:
        width, height = (max(round(size * frame.pixel_ratio), 1) for size in (frame.rect.width(), frame.rect.height()))
        step = frame.span_s * self.rate / width
        # Columns sit on a fixed grid of samples, so the picture does not shimmer as it pans.
        edges = (np.arange(width + 1) + round(frame.start_s * self.rate / step)) * step
        (lows, highs), block = (self._blocks, _BLOCK) if step >= _BLOCK else ((self.samples, self.samples), 1)
        edges = np.minimum(edges // block, len(lows) - 1).astype(np.int64)
        low = np.minimum.reduceat(lows[: edges[-1] + 1], edges)
        high = np.maximum.reduceat(highs[: edges[-1] + 1], edges)
        top = self._heights(np.maximum(high[:-1], low[1:]), frame.rect, frame.pixel_ratio).astype(np.int16)
        bottom = self._heights(np.minimum(low[:-1], high[1:]), frame.rect, frame.pixel_ratio).astype(np.int16)
        bottom += round(frame.pixel_ratio) - 1
        rows = np.arange(height, dtype=np.int16)[:, None]
        return indexed_image(((rows >= top) & (rows <= bottom)).view(np.uint8), [0, tint(colours().wave).rgba()])

    def _paint_samples(self, painter: QPainter, frame: Frame) -> None:
        numbers = np.arange(int(frame.start_s * self.rate), min(int(frame.end_s * self.rate) + 2, len(self.samples)))
        xs, ys = frame.x(numbers / self.rate), frame.rect.top() + self._heights(self.samples[numbers], frame.rect)
        painter.fillRect(frame.rect.left(), frame.rect.center().y(), frame.rect.width(), 1, tint(colours().line))
        draw_curve(painter, xs, ys, tint(colours().wave))
        if frame.pixel_s * self.rate < 1 / 6:
            for x, y in zip(xs.tolist(), ys.tolist(), strict=True):
                painter.fillRect(QRectF(x - 2, y - 2, 4, 4), tint(colours().wave))

    def _spectrogram(self, frame: Frame, style: SpectrogramStyle) -> tuple[QImage, QRectF]:
        step = max(frame.span_s / min(frame.rect.width(), _MOST_COLUMNS), style.window_s / 8)
        numbers = np.arange(int(frame.start_s / step) - 1, int(frame.end_s / step) + 3)
        centres = np.round(numbers * step * self.rate).astype(np.int64)
        levels_db = spectra_db(self.samples, self.rate, centres, style.window_s, self.top_hz(style))
        ceiling_db = 20 * np.log10(self.peak) - 14
        levels = np.clip((levels_db - np.float32(ceiling_db - style.range_db)) * (255 / style.range_db), 0, 255)
        image = indexed_image(levels.astype(np.uint8).T[::-1], ramp(colours().canvas, colours().text))
        left, right = frame.x((numbers[[0, -1]] + (-0.5, 0.5)) * step)
        return image, QRectF(left, frame.rect.top(), right - left, frame.rect.height())
