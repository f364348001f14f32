"""Arithmetic on sixteen float32 values at once, for use inside kernels. Each of the sixteen places is a lane.

There are two implementations. `vector` emits the processor's vector instructions through parts of Numba that are
private and may change. `plain` uses small arrays and only Numba's public interface. It is much slower, and is taken
when `vector` fails its trial or `NUMBA_DISABLE_JIT` is set. Their results differ only in rounding.

Nothing checks indices, so arrays must be contiguous and padded to a multiple of `LANES`.
"""

import logging
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeAlias, cast

import numba

from workbench.dsp.kernel import Arguments, Result, is_jit_disabled
from workbench.dsp.lanes.width import LANES as LANES

Lanes: TypeAlias = Any
"""`LANES` float32 values, which `+`, `-` and `*` work on."""


def _choose() -> ModuleType:
    if not is_jit_disabled():
        try:
            from workbench.dsp.lanes import vector

            vector.check()
            return vector
        except Exception as error:
            log = logging.getLogger(__name__)
            log.warning("Numba %s cannot compile the vector code, so slower code is used.", numba.__version__)
            log.debug("The vector code failed its trial.", exc_info=error)
    from workbench.dsp.lanes import plain

    return plain


implementation = _choose()

if_less = implementation.if_less
load = implementation.load
lowest = implementation.lowest
magnitude = implementation.magnitude
power = implementation.power
prefetch = implementation.prefetch
root = implementation.root
spread = implementation.spread
spread_bits = implementation.spread_bits
spread_item = implementation.spread_item
store = implementation.store
total = implementation.total
weighted_popcount = implementation.weighted_popcount


def borrowing(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiles a kernel that allocates no arrays of its own, which lets vector code skip counting references."""
    return cast(Callable[Arguments, Result], implementation.borrowing(function))


def borrowing_step(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Like `borrowing`, for a function that only such kernels call."""
    return cast(Callable[Arguments, Result], implementation.borrowing_step(function))
