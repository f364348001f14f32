"""Mel cepstra and energy on the 5 ms grid."""

from functools import cache

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import ANALYSIS_RATE, FRAMES_PER_S, frame_count, resample
from workbench.dsp.kernel import kernel

CEPSTRUM_ORDER = 14
_WINDOW = 384
_FFT = 512
_BANDS = 30
_BLOCK_FRAMES = 128
_POWER_FLOOR = 1e-9


def mel_cepstra(samples: Floats, rate: int) -> tuple[Floats, Floats]:
    """Cepstra 1 to 14 as (frames, 14), and energy in dB below full scale as (frames,)."""
    from scipy.fft import rfft

    count = frame_count(len(samples), rate)
    hop = ANALYSIS_RATE // FRAMES_PER_S
    signal = resample(samples, rate, ANALYSIS_RATE)
    signal = np.pad(signal, (_WINDOW // 2, _WINDOW + hop))
    taper, filters, cosines = _tables()
    cepstra, energy = np.empty((count, CEPSTRUM_ORDER), np.float32), np.empty(count, np.float32)
    padded = np.zeros((_BLOCK_FRAMES, _FFT), np.float32)
    for first in range(0, count, _BLOCK_FRAMES):
        block = slice(first, min(first + _BLOCK_FRAMES, count))
        size = block.stop - first
        _cut_windows(signal[first * hop :], hop, taper, padded[:size])
        parts = rfft(padded[:size]).view(np.float32)
        bands = np.square(parts, out=parts) @ filters + np.float32(_POWER_FLOOR)
        cepstra[block] = np.log(bands[:, :-1]) @ cosines
        energy[block] = 10 * np.log10(bands[:, -1])
    return cepstra, energy


def speech_level_db(energy_db: Floats) -> float:
    """The loudness of the speech in a recording, however much silence surrounds it."""
    active = energy_db[energy_db >= energy_db.max() - 25]
    return float(np.mean(active[active >= np.median(active)]))


@kernel
def _cut_windows(signal: Floats, hop: int, taper: Floats, into: Floats) -> None:
    for frame in range(len(into)):
        window = signal[frame * hop :]
        for at in range(len(taper)):
            into[frame, at] = window[at] * taper[at]


@cache
def _tables() -> tuple[Floats, Floats, Floats]:
    """The window; mel filters over interleaved real and imaginary parts, with total power last; the DCT."""
    taper = np.hanning(_WINDOW + 2)[1:-1]
    taper /= np.sqrt(np.sum(taper**2) * _FFT / 2)
    hz = np.fft.rfftfreq(_FFT, 1 / ANALYSIS_RATE)
    mel = np.log1p(hz / 700)
    corners = np.linspace(np.log1p(70 / 700), np.log1p(7600 / 700), _BANDS + 2)
    triangles = np.maximum(0, 1 - np.abs(mel[:, None] - corners[1:-1]) / (corners[1] - corners[0]))
    filters = np.repeat(np.column_stack([triangles, hz > 60]), 2, axis=0)
    phases = np.outer(np.arange(_BANDS) + 0.5, np.arange(1, CEPSTRUM_ORDER + 1)) * np.pi / _BANDS
    cosines = np.cos(phases) * np.sqrt(2 / _BANDS)
    return taper.astype(np.float32), filters.astype(np.float32), cosines.astype(np.float32)
