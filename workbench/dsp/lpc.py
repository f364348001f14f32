"""Linear prediction by the autocorrelation method, and the cepstrum of its all-pole model."""

import numpy as np

from workbench.arrays import Floats, Ints

_WINDOW_S = 0.025
_PRE_EMPHASIS = 0.97
_HIGHEST_ORDER = 32
_NOISE_FLOOR = 1e-9


def order_for(rate: int) -> int:
    """Two poles for each formant, which come about one to a kHz, and two for the source."""
    return min(rate // 1000 + 2, _HIGHEST_ORDER)


def predictors(frames: Floats, order: int) -> Floats:
    """(frames, order): the stable `a` for which `x[t]` is nearest the sum of `a[k] * x[t - 1 - k]`."""
    width = frames.shape[1]
    lagged = [np.einsum("ft,ft->f", frames[:, lag:], frames[:, : max(width - lag, 0)]) for lag in range(order + 1)]
    correlation = np.stack(lagged, axis=1)
    error = correlation[:, 0] * (1 + _NOISE_FLOOR) + _NOISE_FLOOR
    a = np.zeros((len(frames), order))
    for known in range(order):
        explained = np.einsum("fk,fk->f", a[:, :known], correlation[:, known:0:-1])
        reflection = (correlation[:, known + 1] - explained) / error
        a[:, :known] -= reflection[:, None] * a[:, :known][:, ::-1]
        a[:, known] = reflection
        error = error * (1 - reflection**2)
    return a


def cepstra_of(a: Floats) -> Floats:
    """Coefficients 1 to `order` of the cepstrum of each row of `predictors`."""
    cepstra = np.array(a)
    for n in range(1, a.shape[1]):
        cepstra[:, n] += (cepstra[:, :n] * a[:, :n][:, ::-1]) @ (np.arange(1, n + 1) / (n + 1))
    return cepstra


def lpc_cepstra(audio: Ints, centres: Ints, rate: int) -> Floats:
    """(centres, `order_for(rate)`) of float32: the LPC cepstra of 16-bit audio around some of its samples."""
    half = round(_WINDOW_S * rate / 2)
    around = audio.take(centres[:, None] + np.arange(-half - 1, half), mode="clip").astype(np.float64)
    frames = (around[:, 1:] - _PRE_EMPHASIS * around[:, :-1]) * np.hamming(2 * half)
    return cepstra_of(predictors(frames, order_for(rate))).astype(np.float32)
