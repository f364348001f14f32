"""Measures a recording's noise, mains hum and bandwidth from its spectra. It needs neither labels nor pauses."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workbench.arrays import Floats
from workbench.dsp.framing import resample
from workbench.dsp.quantiles import quantile

NONE_DB = -90.0
"""The level that is given for noise or hum when none is found."""
_FRAME_S = 0.032
_MOST_FRAMES = 600
_BAND_BINS = 8
"""Bins in a band, which makes it 250 Hz wide."""
_QUIET_SHARE = 0.05
_QUIET_BIAS = 2.7
"""How many times the mean power of steady noise in a band exceeds its power in the quietest frames."""
_VOICE_BANDS, _LOW_BANDS, _MOST_LOW_RISE = 2, 8, 4.0
_CLIFF_DB, _EMPTY_DB, _STEADY_DB = 22.0, -62.0, 9.0
_HUM_RATE, _HUM_WINDOW = 1000, 400
_HARMONICS = np.arange(1, 8)
_PROMINENCE = 8.0


@dataclass(frozen=True)
class Background:
    """Levels are in dB relative to the loud half of the speech."""

    noise_db: float
    hum_db: float
    hum_hz: float
    bandwidth_hz: float


def measure_background(samples: Floats, rate: int) -> Background:
    """Returns what lies behind the speech in a recording of at least 50 ms.

    Speech leaves each band of frequencies now and then, but noise stays. So the noise is the sum over the bands of
    the power in each band's quietest frames. Digital silence, such as an editor's padding, is passed over.
    """
    size = round(_FRAME_S * rate)
    frames = _frames(samples, size, size)
    sounding = np.count_nonzero(frames, axis=1) > size // 2
    spectra = _power(frames[sounding] if sounding.any() else frames)
    total = spectra.sum(axis=1)
    speech = float(quantile(total[total >= total.max() / 300], 0.75))
    hum, hum_hz = _hum(samples, rate, spectra)
    # The bins below 90 Hz are left to the measure of hum, since rumble there is hardly heard.
    spectra[:, :3] = 0
    count = spectra.shape[1] // _BAND_BINS
    bands = np.sort(spectra[:, : count * _BAND_BINS].reshape(-1, count, _BAND_BINS).sum(axis=2), axis=0)
    quiet = bands[int(_QUIET_SHARE * len(bands))].copy()
    # In a recording that is trimmed to its speech, the voice hardly leaves the lowest bands. Noise there is believed
    # only as far as the bands above bear it out.
    quiet[:_VOICE_BANDS] = np.minimum(quiet[:_VOICE_BANDS], _MOST_LOW_RISE * np.median(quiet[:_LOW_BANDS]))
    noise_db, hum_db = (
        max(10 * float(np.log10(power / speech + 1e-12)), NONE_DB) for power in (_QUIET_BIAS * quiet.sum(), hum)
    )
    filled = _filled_bands(10 * np.log10(bands))
    return Background(noise_db, hum_db, hum_hz, rate / 2 if filled == count else filled * _BAND_BINS * rate / size)


def _frames(samples: Floats, size: int, hop: int) -> Floats:
    return sliding_window_view(samples, size)[:: max(hop, len(samples) // _MOST_FRAMES)]


def _power(frames: Floats) -> Floats:
    """Returns (frames, bins), scaled so that a row's sum is the frame's mean square."""
    from scipy.fft import rfft

    spectra = rfft(frames * _taper(frames.shape[1]))
    return np.asarray(spectra.real**2 + spectra.imag**2 + np.float32(1e-16))


@cache
def _taper(size: int) -> Floats:
    taper = np.hanning(size).astype(np.float32)
    return np.asarray(taper / np.sqrt(np.sum(taper**2) * np.float32(size / 2)))


def _filled_bands(bands_db: Floats) -> int:
    """Returns how many bands lie below the lowest cliff above which there is no speech, or all if there is none.

    `bands_db` is (frames, bands), with each band sorted. A band has no speech if it is far weaker than the strongest,
    or if it is as steady as noise. A filter leaves a cliff, whereas a word without hissing sounds fades by degrees.
    """
    loud = bands_db[int(0.95 * (len(bands_db) - 1))]
    is_empty = (loud < loud.max() + _EMPTY_DB) | (loud - bands_db[len(bands_db) // 4] < _STEADY_DB)
    speaking = np.flatnonzero(~is_empty)
    for band in range(max(int(speaking[-1]) + 1 if len(speaking) else 0, 6), len(loud) - 2):
        if loud[band - 5 : band - 1].mean() - loud[band + 1 :].max() >= _CLIFF_DB:
            edge = loud[band - 5 : band + 1] > loud[band + 1 :].max() + _CLIFF_DB / 2
            return band - 4 + int(np.flatnonzero(edge)[-1])
    return len(loud)


def _hum(samples: Floats, rate: int, short_spectra: Floats) -> tuple[float, float]:
    """Returns the power of the steady lines at multiples of 50 or of 60 Hz, whichever is more, and that frequency.

    Only long windows resolve the lines, and in a short recording a steady voice fills them all. So no line counts for
    more than the quietest of the `short_spectra` hold around its frequency.
    """
    low = resample(samples, rate, _HUM_RATE)
    if len(low) < _HUM_WINDOW:
        return 0.0, 50.0
    spectra = np.sort(_power(_frames(low, _HUM_WINDOW, _HUM_WINDOW // 8)), axis=0)
    steady, found = spectra[len(spectra) // 5], []
    for mains_hz in (50, 60):
        lines = _HARMONICS * mains_hz * _HUM_WINDOW // _HUM_RATE
        beside = np.maximum(*(steady[lines[:, None] + side * np.arange(3, 6)].mean(axis=1) for side in (-1, 1)))
        around = np.round(_HARMONICS * mains_hz * _FRAME_S).astype(int)[:, None] + np.arange(-1, 2)
        most = np.sort(short_spectra[:, around].sum(axis=2), axis=0)[int(_QUIET_SHARE * (len(short_spectra) - 1))]
        # The window spreads a third of a line's power into the bins next to it.
        powers = 1.5 * np.minimum(steady[lines], most)
        found.append((float(powers[steady[lines] > _PROMINENCE * beside].sum()), float(mains_hz)))
    return max(found)
