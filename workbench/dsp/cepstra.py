"""Mel cepstra and energy on the 5 ms grid."""

from functools import cache

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.framing import ANALYSIS_RATE, FRAMES_PER_S, frame_count, resample
from workbench.dsp.kernel import kernel
from workbench.dsp.lanes import LANES, load, spread, total
from workbench.dsp.quantiles import median

CEPSTRUM_ORDER = 14
_WINDOW = 384
_FFT = 512
_BANDS = 30
_CORNERS = np.linspace(np.log1p(70 / 700), np.log1p(7600 / 700), _BANDS + 2)
"""The edges and centres of the mel bands, on the mel scale."""
_BLOCK_FRAMES = 128
_POWER_FLOOR = 1e-9
_DB_PER_LOG = float(10 / np.log(10))


def mel_cepstra(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Cepstra 1 to 14 as (frames, 14), and energy in dB below full scale as (frames,)."""
    from scipy.fft import rfft

    count = frame_count(len(samples), rate)
    hop = ANALYSIS_RATE // FRAMES_PER_S
    before, after = np.zeros(_WINDOW // 2, np.float32), np.zeros(_WINDOW + hop, np.float32)
    signal = np.concatenate([before, resample(samples, rate, ANALYSIS_RATE), after])
    taper, filters, spans, cosines = _tables()
    cepstra, energy = np.empty((count, CEPSTRUM_ORDER), np.float32), np.empty(count, np.float32)
    padded, bands = (np.zeros((_BLOCK_FRAMES, width), np.float32) for width in (_FFT, _BANDS + 1))
    for first in range(0, count, _BLOCK_FRAMES):
        block = slice(first, min(first + _BLOCK_FRAMES, count))
        size = block.stop - first
        _cut_windows(signal[first * hop :], hop, taper, padded[:size])
        _sum_bands(rfft(padded[:size]).view(np.float32), filters, spans, bands)
        logs = np.log(bands[:size])
        cepstra[block], energy[block] = logs[:, :-1] @ cosines, logs[:, -1] * _DB_PER_LOG
    return cepstra, energy


def speech_level_db(energy_db: Floats) -> float:
    """The loudness of the speech in a recording, however much silence surrounds it."""
    active = energy_db[energy_db >= energy_db.max() - 25]
    return float(np.mean(active[active >= median(active)]))


def log_power_curves(hz: Floats) -> Floats:
    """Returns, as (14, frequencies), the change in log power that a change of 1 in each cepstrum stands for.

    Beyond the lowest and the highest mel band, each curve keeps the value that it has there.
    """
    band = np.interp(np.log1p(hz / 700), _CORNERS[1:-1], np.arange(_BANDS))
    phases = np.outer(np.arange(1, CEPSTRUM_ORDER + 1), band + 0.5) * np.pi / _BANDS
    return np.asarray(np.cos(phases) * np.sqrt(2 / _BANDS), np.float32)


@cache
def formant_lowering() -> Floats:
    """Returns a matrix such that `0.01 * cepstra @ matrix` is the change of the cepstra that lowers all formants by 1%.

    It is a linear approximation, which holds for a few per cent.
    """
    hz, step = 700 * np.expm1(_CORNERS[1:-1]), 0.01
    slopes = (log_power_curves(hz * np.exp(step)) - log_power_curves(hz * np.exp(-step))) / (2 * step)
    return np.asarray(slopes @ log_power_curves(hz).T, np.float32)


def envelope_change_db(cepstra: Floats) -> Floats:
    """Returns, for each row of changes to the cepstra, the root mean square of the change over the mel bands."""
    return np.asarray(np.linalg.norm(cepstra, axis=1) * (_DB_PER_LOG / np.sqrt(_BANDS)))


@kernel
def _cut_windows(signal: Floats, hop: int, taper: Floats, into: Floats) -> None:
    for frame in range(len(into)):
        window = signal[frame * hop :]
        for at in range(len(taper)):
            into[frame, at] = window[at] * taper[at]


@kernel
def _sum_bands(parts: Floats, filters: Floats, spans: Ints, bands: Floats) -> None:
    """Sums the power in each band. Each filter is narrow, so a product of matrices would mostly multiply by zero.

    Lanes are no faster here than a plain loop. They stay because they set the order of the sum, and another order
    would round the cepstra differently from those that projects have stored.
    """
    width = parts.shape[1]
    for frame in range(len(parts)):
        for band in range(len(filters)):
            power = spread(np.float32(0))
            for at in range(spans[band, 0], spans[band, 1], LANES):
                part = load(parts, frame * width + at)
                power = power + part * part * load(filters, band * width + at)
            bands[frame, band] = total(power) + np.float32(_POWER_FLOOR)


@cache
def _tables() -> tuple[Floats, Floats, Ints, Floats]:
    """The window; mel filters, with total power last; where each is not zero, in whole lanes; and the DCT.

    The filters weigh interleaved real and imaginary parts.
    """
    taper = np.hanning(_WINDOW + 2)[1:-1]
    taper /= np.sqrt(np.sum(taper**2) * _FFT / 2)
    hz = np.fft.rfftfreq(_FFT, 1 / ANALYSIS_RATE)
    mel = np.log1p(hz / 700)
    triangles = np.maximum(0, 1 - np.abs(mel[:, None] - _CORNERS[1:-1]) / (_CORNERS[1] - _CORNERS[0]))
    filters = np.repeat(np.column_stack([triangles, hz > 60]), 2, axis=0).T
    stops = np.array([np.flatnonzero(weights)[-1] + 1 for weights in filters])
    lengths = -(((filters > 0).argmax(axis=1) - stops) // LANES) * LANES
    starts = np.maximum(stops - lengths, 0)
    phases = np.outer(np.arange(_BANDS) + 0.5, np.arange(1, CEPSTRUM_ORDER + 1)) * np.pi / _BANDS
    cosines = np.cos(phases) * np.sqrt(2 / _BANDS)
    return (
        taper.astype(np.float32),
        filters.astype(np.float32, order="C"),
        np.column_stack([starts, starts + lengths]),
        cosines.astype(np.float32),
    )
