"""Loads pyqtgraph, which takes most of a second, without holding up the window."""

import time
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from threading import Thread

from PySide6 import QtCore, QtGui, QtWidgets

_SLICE_S = 0.015


def load_some() -> bool:
    """Call on the GUI thread, between events, until it says that pyqtgraph is loaded."""
    deadline = time.monotonic() + _SLICE_S
    return not any(is_waiting or time.monotonic() > deadline for is_waiting in _steps())


@cache
def _steps() -> Iterator[bool]:
    # pyqtgraph touches every Qt class. PySide makes each on first use, which two threads must not do at once.
    for module in (QtCore, QtGui, QtWidgets):
        for name in dir(module):
            getattr(module, name)
            yield False
    importing = Thread(target=import_module, args=("pyqtgraph",), name="loading pyqtgraph")
    importing.start()
    while importing.is_alive():
        yield True
