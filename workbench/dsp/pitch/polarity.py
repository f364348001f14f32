"""Which way up a recording is.

At polarity +1 the samples follow air pressure: the slope of the glottal flow falls to a trough as the folds
close, and then springs back.
"""

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.pitch.excitation import HOP, Excitation

_BLOCK_FRAMES = 20_000
# A microphone's low cut bends the troughs, so they count for less than the springing back.
_TROUGH_WEIGHT = 0.5


def decide_polarity(excitation: Excitation, f0: Floats) -> int:
    """One recording's polarity. Even without evidence, flipping the recording flips the answer."""
    evidence = _evidence(excitation, f0) or excitation.speech[np.argmax(excitation.speech != 0)]
    return 1 if evidence >= 0 else -1


def _evidence(excitation: Excitation, f0: Floats) -> float:
    """Troughs skew the flow's slope downwards, and the springing back skews its changes upwards."""
    frames, voiced = excitation.flow_slope.reshape(-1, HOP), np.flatnonzero(f0 > 0)
    evidence = 0.0
    for start in range(0, len(voiced), _BLOCK_FRAMES):
        slope = frames[voiced[start : start + _BLOCK_FRAMES]]
        evidence += _skew(slope[:, 2:] - slope[:, :-2]) - _TROUGH_WEIGHT * _skew(slope)
    return evidence


def _skew(frames: Floats) -> float:
    """Skewness summed over frames, each scaled by the power of its surroundings, which span whole periods."""
    squares = np.einsum("ij,ij->i", frames, frames) / frames.shape[1]
    cubes = np.einsum("ij,ij->i", frames * frames, frames) / frames.shape[1]
    power = np.convolve(squares, np.full(9, 1 / 9))[4:-4]
    return float(np.sum(cubes / (power**1.5 + 1e-30)))
