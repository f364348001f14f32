"""What the models see of a frame: its spectrum and energy, and those of its neighbours."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.cepstra import CEPSTRUM_ORDER

TILT = 0
ENERGY = CEPSTRUM_ORDER
FLOOR_DB = -55.0
_FADE_DB = 8.0
_OFFSETS = np.array([0, -4, -2, 2, 4])
WIDTH = len(_OFFSETS) * (ENERGY + 1)
_BLOCK_FRAMES = 8192


def spliced(frames: Floats, at: Ints) -> Floats:
    """(len(at), WIDTH), the frame's own values first. `at` is in rising order and not empty."""
    first = max(int(at[0] + _OFFSETS.min()), 0)
    static = np.array(frames[first : at[-1] + _OFFSETS.max() + 1, : ENERGY + 1], np.float32)
    np.maximum(static[:, ENERGY], FLOOR_DB, out=static[:, ENERGY])
    # The spectrum fades out near the floor, so that digital silence looks like any other deep silence.
    static[:, :ENERGY] *= np.minimum((static[:, ENERGY:] - FLOOR_DB) / _FADE_DB, 1)
    around: Floats = static.take(at[:, None] + (_OFFSETS - first), axis=0, mode="clip")
    return around.reshape(len(at), WIDTH)


def observe(frames: Floats, projection: Floats) -> Floats:
    """(frames, dimensions) of float32."""
    observed = np.empty((len(frames), projection.shape[1]), np.float32)
    for first in range(0, len(frames), _BLOCK_FRAMES):
        last = min(first + _BLOCK_FRAMES, len(frames))
        np.matmul(spliced(frames, np.arange(first, last)), projection, out=observed[first:last])
    return observed


def deep_silence(projection: Floats) -> Floats:
    return observe(np.full((1, ENERGY + 1), FLOOR_DB, np.float32), projection)
