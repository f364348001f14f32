"""Formants, as the resonances of an all-pole model that is fitted by Burg's method.

The window, the pre-emphasis and the meaning of the settings are Praat's defaults, so that the figures can be compared.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.dsp.phonetics.frames import frames_around
from workbench.dsp.pitch.tracking import PitchRange

CEILINGS_HZ = (2500, 10000)
COUNTS = (3, 7)
_WINDOW_S = 0.05
"""The Gaussian taper leaves half of this in effect."""
_EMPHASIS_FROM_HZ = 50
_MARGIN_HZ = 50
"""A pole this near to 0 Hz or to the ceiling shapes the slope of the spectrum, and is not a formant."""


@dataclass(frozen=True)
class FormantSettings:
    """The analysis looks for `count` formants below `ceiling_hz`."""

    ceiling_hz: int = 5500
    count: int = 5

    @classmethod
    def for_speaker(cls, pitch_range: PitchRange) -> Self:
        """Returns the usual settings for a man, a woman or a small child, whichever the pitch suggests."""
        middle_hz = (pitch_range.low_hz * pitch_range.high_hz) ** 0.5
        return cls(5000 if middle_hz < 170 else 5500 if middle_hz < 330 else 8000)

    def at_rate(self, rate: int) -> "FormantSettings":
        """Returns what a sample rate allows. If it lowers the ceiling, fewer formants fit below that."""
        if 2 * self.ceiling_hz <= rate:
            return self
        return FormantSettings(rate // 2, max(round(self.count * rate / 2 / self.ceiling_hz), COUNTS[0]))


def all_pole_models(audio: Array, rate: int, centres: Ints, settings: FormantSettings) -> tuple[Floats, float]:
    """Returns the models' denominators as (centres, 2 × formants + 1), and the sample rate at which they hold.

    The models are of the sound below the ceiling, after `pre_emphasis`.
    """
    settings, length = settings.at_rate(rate), round(_WINDOW_S * rate)
    size = min(round(2 * settings.ceiling_hz * length / rate), length)
    model_rate = size * rate / length
    taper = np.exp(-48 * np.linspace(-0.5, 0.5, length) ** 2)
    # Cutting each frame's spectrum short resamples it without the roll-off of a filter, which would attract poles.
    spectra = np.fft.rfft(frames_around(audio, centres, length) * taper)[:, : size // 2 + 1]
    spectra *= pre_emphasis(np.arange(size // 2 + 1) * rate / length, model_rate)
    return _burg(np.fft.irfft(spectra, size), 2 * settings.count), model_rate


def pre_emphasis(hz: Floats, rate: float) -> Array:
    """Returns the complex response of the filter that tilts the spectrum up by 6 dB an octave."""
    return np.asarray(1 - np.exp(-2 * np.pi * (_EMPHASIS_FROM_HZ + 1j * hz) / rate))


def formants_at(audio: Array, rate: int, centres: Ints, settings: FormantSettings) -> tuple[Floats, Floats]:
    """Returns the frequencies and the bandwidths in Hz, each as (centres, formants), around some samples.

    Each row rises from F1, and ends with NaN if fewer formants were found. No frame depends on another.
    """
    models, model_rate = all_pole_models(audio, rate, centres, settings)
    order = models.shape[1] - 1
    companions = np.tile(np.eye(order, k=-1), (len(models), 1, 1))
    companions[:, 0] = -models[:, 1:]
    poles = np.linalg.eigvals(companions)
    hz = np.angle(poles) * model_rate / (2 * np.pi)
    hz[(hz < _MARGIN_HZ) | (hz > model_rate / 2 - _MARGIN_HZ)] = np.nan
    bandwidths = np.where(np.isnan(hz), np.nan, -np.log(np.maximum(np.abs(poles), 1e-9)) * model_rate / np.pi)
    rising = np.argsort(hz, axis=1)[:, : order // 2]
    return np.take_along_axis(hz, rising, 1), np.take_along_axis(bandwidths, rising, 1)


def _burg(frames: Floats, order: int) -> Floats:
    """Returns, for each frame, the filter that makes the forward and backward prediction errors least."""
    models = np.zeros((len(frames), order + 1))
    models[:, 0] = 1
    forward = backward = frames
    for known in range(1, order + 1):
        forward, backward = forward[:, 1:], backward[:, :-1]
        power = np.einsum("ft,ft->f", forward, forward) + np.einsum("ft,ft->f", backward, backward)
        reflection = (-2 * np.einsum("ft,ft->f", forward, backward) / (power + 1e-30))[:, None]
        forward, backward = forward + reflection * backward, backward + reflection * forward
        models[:, : known + 1] += reflection * models[:, known::-1]
    return models
