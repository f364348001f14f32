"""Lays out a small voice's big tables so that they deflate well.

Features are rounded to a small share of their spread, and positions are stored as differences, which loses nothing.
Each table is then stored column by column, and one byte of its numbers at a time.
"""

from collections.abc import Mapping

import numpy as np

from workbench.arrays import Array, Ints
from workbench.engine.models.speaker import Models
from workbench.engine.units.features import LOG_F0

_POSITIONS = ("marks", "units.start")
_CONTEXT = "units.context"
_BYTES, _STEP = ".bytes", ".step"
_STEPS_PER_SPREAD, _MODEL_STEPS_PER_SPREAD = 12, 32
"""A model is rounded more finely because a prediction adds up many of its numbers."""


def compress_arrays(arrays: Mapping[str, Array], models: Models) -> dict[str, Array]:
    """Returns the arrays of a voice file with the big ones in their compact form."""
    steps = {
        "units.sound": models.spread / _STEPS_PER_SPREAD,
        "units.edge": models.spread / _STEPS_PER_SPREAD,
        "units.slope": models.slope_spread / _STEPS_PER_SPREAD,
        "models.spectrum.effects": np.tile(models.spread[:LOG_F0], 4) / _MODEL_STEPS_PER_SPREAD,
    }
    stored = dict(arrays)
    for name, step in steps.items():
        stored[name + _STEP] = step.astype(np.float32)
        stored[name + _BYTES] = _to_bytes(np.rint(stored.pop(name) / step))
    for name in _POSITIONS:
        stored[name + _BYTES] = _to_bytes(np.diff(stored.pop(name), prepend=0))
    stored[_CONTEXT + _BYTES] = stored.pop(_CONTEXT).T
    return stored


def expand_arrays(stored: Mapping[str, Array]) -> dict[str, Array]:
    """Undoes `compress_arrays`. Raises `ValueError`, `TypeError` or `LookupError` if the arrays do not fit together."""
    arrays = dict(stored)
    for name in [name.removesuffix(_BYTES) for name in stored if name.endswith(_BYTES)]:
        data = arrays.pop(name + _BYTES)
        if name == _CONTEXT:
            arrays[name] = np.ascontiguousarray(data.T)
        elif name in _POSITIONS:
            arrays[name] = np.cumsum(_from_bytes(data), dtype=np.int64)
        else:
            arrays[name] = np.multiply(_from_bytes(data), stored[name + _STEP], dtype=np.float32, order="C")
    return arrays


def _to_bytes(values: Array) -> Ints:
    """Returns whole numbers as (bytes, columns, rows). The sign is the lowest bit, so the high bytes are mostly 0."""
    whole = values.T.astype(np.int32)
    folded = (whole << 1 ^ whole >> 31).astype(np.uint32)
    count = max((int(folded.max(initial=0)).bit_length() + 7) // 8, 1)
    return np.stack([(folded >> 8 * byte).astype(np.uint8) for byte in range(count)])


def _from_bytes(data: Array) -> Ints:
    if data.dtype != np.uint8 or not 1 <= len(data) <= 4:
        raise ValueError("not the bytes of 32-bit numbers")
    folded = data[0].astype(np.uint32)
    for byte in range(1, len(data)):
        folded |= data[byte].astype(np.uint32) << 8 * byte
    return np.asarray(((folded >> 1).view(np.int32) ^ -(folded & 1).view(np.int32)).T)
