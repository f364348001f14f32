"""The decorators for hot loops."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core.runtime import rtsys

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Sums may be reordered so that loops use vector instructions; infinities keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}


def _load_quickly(compiled: Any) -> None:
    """Before it reads its cache Numba imports its whole compiler, and SciPy, which is over a third of `workbench say`.

    Cached code needs only the runtime. This reaches into Numba, so it steps aside for a version that differs.
    """
    cache = getattr(compiled, "_cache", None)
    if cache is not None and hasattr(cache, "_load_overload") and hasattr(cache, "_guard_against_spurious_io_errors"):

        def load_overload(signature: object, target_context: object) -> object:
            rtsys.initialize(target_context)
            with cache._guard_against_spurious_io_errors():
                return cache._load_overload(signature, target_context)

        cache.load_overload = load_overload


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile `function` on first use, cache the code on disk, and run it without the GIL."""
    compiled = numba.njit(cache=True, nogil=True, fastmath=_FAST_MATH, error_model="numpy")(function)
    _load_quickly(compiled)
    return cast(Callable[Arguments, Result], compiled)


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A step of a kernel, pasted into its caller so that calling it costs nothing."""
    compiled = numba.njit(inline="always", fastmath=_FAST_MATH, error_model="numpy")(function)
    return cast(Callable[Arguments, Result], compiled)


def borrowing(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A kernel that allocates nothing. It neither counts references to its many arrays nor passes them in calls."""
    compiled: Any = kernel(function)
    compiled.targetoptions.update(_nrt=False, forceinline=True)
    return cast(Callable[Arguments, Result], compiled)
