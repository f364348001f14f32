"""The decorators that compile hot loops with Numba. With `NUMBA_DISABLE_JIT=1` they leave them as Python."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np

from workbench.claims import Claim
from workbench.locations import user_cache

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Sums may be reordered so that loops use vector instructions; infinities keep their meaning.
_ARITHMETIC: dict[str, Any] = {"fastmath": {"reassoc", "contract", "nsz", "arcp"}, "error_model": "numpy"}
_OPTIONS = _ARITHMETIC | {"no_cfunc_wrapper": True}
with suppress(ImportError):
    from workbench.dsp.lean_compiler import LeanCompiler

    _OPTIONS["pipeline_class"] = LeanCompiler


def is_jit_disabled() -> bool:
    return bool(getattr(numba.config, "DISABLE_JIT", False))


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiles `function` on first use and runs it without the GIL. The code is cached on disk where that can be."""
    if is_jit_disabled():
        # Compiled code meets infinities and NaN without a warning, and some kernels rely on them.
        return np.errstate(divide="ignore", invalid="ignore")(function)
    compiled = _cached_if_possible(function)
    with suppress(Exception):
        _load_quickly(compiled._cache)
        _take_turns(compiled)
    return cast(Callable[Arguments, Result], compiled)


def step(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Marks a function that only kernels call. It is compiled once, and is cached as part of each caller."""
    return cast(Callable[Arguments, Result], numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Marks a step of a kernel, which is pasted into its caller so that calling it costs nothing."""
    return cast(Callable[Arguments, Result], numba.njit(inline="always", **_ARITHMETIC)(function))


def _cached_if_possible(function: Callable[..., Any]) -> Any:
    """Tries Numba's own cache folders, then our user's cache folder, and then does without a cache."""

    def jit(cache: bool) -> Any:
        return numba.njit(cache=cache, nogil=True, **_OPTIONS)(function)

    # Numba chooses the folder as it decorates, and raises if it can write to none.
    with suppress(RuntimeError, OSError):
        return jit(cache=True)
    with suppress(RuntimeError, OSError, AttributeError):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(user_cache() / "kernels")
        try:
            return jit(cache=True)
        finally:
            numba.config.CACHE_DIR = usual
    return jit(cache=False)


def _load_quickly(cache: Any) -> None:
    """Makes a kernel's cache load its code without first importing Numba's whole compiler, and SciPy with it.

    Those imports would be over a third of `workbench say`, and cached code needs only Numba's runtime. All that this
    touches is private to Numba, so on any failure the code is loaded in Numba's usual way.
    """
    load_as_usual = cache.load_overload

    def load_overload(*arguments: Any, **options: Any) -> Any:
        try:
            from numba.core.runtime import rtsys

            signature, target_context = arguments
            rtsys.initialize(target_context)
            return cache._load_overload(signature, target_context, **options)
        except Exception:
            return load_as_usual(*arguments, **options)

    cache.load_overload = load_overload


def _take_turns(compiled: Any) -> None:
    """Makes a process wait for a kernel that another is compiling, and then load it.

    This also keeps the cache sound, since Numba numbers a kernel's files as if no other process were writing them.
    """
    cache, compile_as_usual = compiled._cache, compiled.compile
    load, files, stem = cache.load_overload, cache._cache_file, cache._impl.filename_base
    folder, function = Path(cache.cache_path), compiled.py_func
    claim = Claim(folder / f"{stem}.lock", f"{function.__module__}.{function.__name__}")

    def load_overload(*arguments: Any, **options: Any) -> Any:
        found = load(*arguments, **options)
        if found is None and claim.take():
            # Numba lists a file before writing it, so a kill in between would bring back the code of an older source.
            with suppress(Exception):
                listed = set(files._load_index().values())
                for path in folder.glob(f"{stem}.*.nbc"):
                    if path.name not in listed:
                        path.unlink()
            found = load(*arguments, **options)
        return found

    def compile_and_release(signature: Any) -> Any:
        try:
            return compile_as_usual(signature)
        finally:
            claim.release()

    compiled.claim, compiled.compile, cache.load_overload = claim, compile_and_release, load_overload
