"""The spectrum of a moment or of a stretch, with its LPC envelope."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Array, Floats
from workbench.dsp.phonetics.formants import FormantSettings, all_pole_models, pre_emphasis
from workbench.dsp.phonetics.frames import decibels, frames_around

_WINDOW_S = 0.04
_MOST_FRAMES = 100


@dataclass(frozen=True, eq=False)
class SpectralSlice:
    hz: Floats
    level_db: Floats
    """The power in each hertz, on the scale of the intensity."""
    envelope_db: Floats
    """The response of the model that the formants come from. It is NaN above the formant ceiling."""


def spectral_slice(audio: Array, rate: int, start: int, end: int, settings: FormantSettings) -> SpectralSlice:
    """Returns the mean power spectrum of the 40 ms frames between two samples of 16-bit audio.

    A shorter stretch has one frame, at its middle. A long one is represented by 100 frames that are evenly spread.
    """
    length = round(_WINDOW_S * rate)
    reach = max(end - start - length, 0) / 2
    count = min(int(8 * reach / length) + 1, _MOST_FRAMES)
    centres = ((start + end) / 2 + (np.linspace(-reach, reach, count) if count > 1 else np.zeros(1))).astype(np.int64)
    taper, size = np.hanning(length), 1 << (2 * length).bit_length()
    hz = np.fft.rfftfreq(size, 1 / rate)
    powers = np.abs(np.fft.rfft(frames_around(audio, centres, length) * taper, size)) ** 2
    powers *= 2 / (rate * np.sum(taper**2))

    models, model_rate = all_pole_models(audio, rate, centres, settings)
    below = hz <= model_rate / 2
    delays = np.exp(-2j * np.pi / model_rate * np.outer(np.arange(models.shape[1]), hz[below]))
    shapes = 1 / np.maximum(np.abs(models @ delays) ** 2, 1e-12)
    emphasis = np.abs(pre_emphasis(hz[below], model_rate)) ** 2
    # Each model gets the power of the emphasised frame that it was fitted to, and the emphasis is then taken out.
    gains = (powers[:, below] * emphasis).sum(axis=1) / shapes.sum(axis=1)
    envelope_db = np.full(len(hz), np.nan)
    envelope_db[below] = decibels((gains[:, None] * shapes).mean(axis=0) / emphasis)
    return SpectralSlice(hz, decibels(powers.mean(axis=0)), envelope_db)
