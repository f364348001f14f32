"""Lanes as small arrays, in code that runs both under Numba's public interface and as ordinary Python.

The docstrings here say what each operation means in both implementations. An index counts items from the start of a
contiguous array, whatever its shape.
"""

from typing import Any

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.dsp.kernel import kernel, step
from workbench.dsp.lanes.width import LANES

borrowing, borrowing_step = kernel, step
"""These lanes are allocated, so a kernel that uses them must count references like any other."""


@kernel
def load(array: Array, index: int) -> Floats:
    """Returns the items from `index` on. Those of a 32-bit integer array keep their bits."""
    return array.ravel()[int(index) : int(index) + LANES].copy().view(np.float32)


@kernel
def store(array: Array, index: int, lanes: Floats) -> None:
    """Writes the lanes' bits over the items from `index` on."""
    items, bits = array.ravel().view(np.int32), lanes.view(np.int32)
    for lane in range(LANES):
        items[int(index) + lane] = bits[lane]


@kernel
def prefetch(array: Array, index: int) -> None:
    """Hints that an item will soon be read. The index may be out of range. Only vector code can act on the hint."""


@kernel
def spread(value: float) -> Floats:
    """Returns one float32 in every lane."""
    return np.full(LANES, value, np.float32)


@kernel
def spread_bits(value: int) -> Floats:
    """Returns the bits of a 32-bit integer in every lane, to be chosen by `if_less` and stored among integers."""
    return np.full(LANES, value, np.int32).view(np.float32)


@kernel
def spread_item(array: Floats, index: int) -> Floats:
    """Returns the float32 at `index` in every lane."""
    return spread(array.ravel()[index])


@kernel
def if_less(a: Floats, b: Floats, then: Floats, otherwise: Floats) -> Floats:
    """Returns `then` where a < b, and `otherwise` elsewhere, which includes where either is NaN."""
    chosen = otherwise.copy()
    for lane in range(LANES):
        if a[lane] < b[lane]:
            chosen[lane] = then[lane]
    return chosen


@kernel
def lowest(lanes: Floats) -> Any:
    """Returns the least of the lanes, none of which may be NaN."""
    return lanes.min()


@kernel
def total(lanes: Floats) -> Any:
    """Returns the sum of the lanes."""
    return lanes.sum()


@kernel
def root(lanes: Floats) -> Floats:
    return np.sqrt(lanes)


@kernel
def magnitude(lanes: Floats) -> Floats:
    return np.abs(lanes)


@kernel
def power(lanes: Floats, exponent: Floats) -> Floats:
    return lanes**exponent


@kernel
def weighted_popcount(
    many: Ints, index: int, one: Ints, place: int, length: int, weights: tuple[int, int, int, int], far_bits: int
) -> Floats:
    """Returns the weighted count of the bits in which each code of `many` from `index` on differs from `one[:, place]`.

    Both arrays are (2, length) of uint16, and a code has three fields. The first row holds two of them, in its low and
    high bytes, and the second row holds a third of four bits. `weights` are four int16: one for each field, and then
    the result to give when the first field differs in `far_bits` or more. In any other result, the first two fields
    must come to less than 256.
    """
    counts = np.empty(LANES, np.float32)
    for lane in range(LANES):
        both, last = many[0, index + lane] ^ one[0, place], many[1, index + lane] ^ one[1, place]
        first, second, third = _set_bits(both & 255), _set_bits(both >> 8), _set_bits(last & 15)
        near = first * weights[0] + second * weights[1] + third * weights[2]
        counts[lane] = near if first < far_bits else weights[3]
    return counts


@kernel
def _set_bits(byte: int) -> int:
    count = 0
    for bit in range(8):
        count += int(byte) >> bit & 1
    return count
