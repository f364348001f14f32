"""Spectra at chosen moments, for display."""

import numpy as np

from workbench.arrays import Array, Floats, Ints


def spectra_db(samples: Array, rate: int, centres: Ints, window_s: float, top_hz: float) -> Floats:
    """(centres, bins) from 0 Hz to `top_hz`, tilted up 6 dB an octave as phoneticians are used to.

    A sine of amplitude 1 at 1 kHz reads 0 dB. The time taken does not depend on the length of `samples`.
    """
    length = max(round(2 * window_s * rate), 8)
    size = -(-max(length, rate // 64) // 128) * 128
    taper = np.blackman(length).astype(np.float32)
    if len(samples) < length:
        samples = np.pad(samples, (0, length - len(samples)))
    windows = np.lib.stride_tricks.sliding_window_view(samples, length)
    frames = windows[np.clip(centres - length // 2, 0, len(windows) - 1)] * (taper * 2 / taper.sum())
    bins = min(round(top_hz * size / rate), size // 2) + 1
    tilt = (np.maximum(np.arange(bins) * rate / size, 200) / 1000).astype(np.float32)
    return np.asarray(20 * np.log10(np.abs(np.fft.rfft(frames, size)[:, :bins]) * tilt + np.float32(1e-9)))
