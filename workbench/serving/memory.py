"""Keeps the memory of a long-running server level."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """Frees what finished requests have left behind. It is quick only after `gc.freeze`."""
    # Each of PyAV's encoders leaves a cycle of a few objects, which hold far more than Python can see.
    gc.collect()
    # glibc keeps the gaps between live blocks until it is told to give them back.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
