"""Integrated loudness of one channel, as in ITU-R BS.1770, at any sample rate."""

import numpy as np

from workbench.arrays import Floats

_BLOCK_S, _STEP_S = 0.4, 0.1
_OFFSET_DB = -0.691
_ABSOLUTE_GATE_LUFS, _RELATIVE_GATE_DB = -70.0, -10.0
# The analogue filters that give the standard's coefficients at 48 kHz.
_SHELF_HZ, _SHELF_Q, _SHELF_DB = 1681.9745, 0.70717524, 3.99984385
_HIGH_PASS_HZ, _HIGH_PASS_Q = 38.135471, 0.50032704


def loudness_lufs(samples: Floats, rate: int) -> float:
    """Minus infinity for silence. A sound shorter than a gating block is one block."""
    from scipy.signal import sosfilt

    if not len(samples):
        return -np.inf
    energy = np.append(0, np.cumsum(sosfilt(_k_weighting(rate), samples.astype(np.float64)) ** 2))
    block = min(round(_BLOCK_S * rate), len(samples))
    starts = np.arange(0, len(samples) - block + 1, round(_STEP_S * rate))
    powers = (energy[starts + block] - energy[starts]) / block
    powers = powers[powers > 10 ** ((_ABSOLUTE_GATE_LUFS - _OFFSET_DB) / 10)]
    if not len(powers):
        return -np.inf
    powers = powers[powers > powers.mean() * 10 ** (_RELATIVE_GATE_DB / 10)]
    return float(_OFFSET_DB + 10 * np.log10(powers.mean()))


def _k_weighting(rate: int) -> Floats:
    """(2, 6): second-order sections."""
    k, gain = np.tan(np.pi * _SHELF_HZ / rate), 10 ** (_SHELF_DB / 20)
    shelf = _bilinear(k, gain, np.sqrt(gain) / _SHELF_Q), _bilinear(k, 1, 1 / _SHELF_Q)
    poles = _bilinear(np.tan(np.pi * _HIGH_PASS_HZ / rate), 1, 1 / _HIGH_PASS_Q)
    return np.array([np.concatenate(shelf) / shelf[1][0], [1, -2, 1, *poles / poles[0]]])


def _bilinear(k: float, square: float, linear: float) -> Floats:
    """The polynomial square·s² + linear·s + 1, in powers of 1/z."""
    return np.array([square + linear * k + k * k, 2 * (k * k - square), square - linear * k + k * k])
