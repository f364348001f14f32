import gc
import threading

import pytest
from PySide6.QtCore import QEvent, Qt

from tests.audio.fakes import FakePlayer
from tests.ui.driver import Driver
from workbench.ui.application import make_window


@pytest.fixture
def open_window(qapp, qtbot):
    """Opens windows, and checks afterwards that they left no thread behind."""
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    windows = []

    def open_one(path=None, player=None):
        window = make_window(qapp, player or FakePlayer(speed=4))
        windows.append(window)
        window.resize(1366, 730)
        window.show()
        window.start(path)
        driver = Driver(window)
        driver.settle()
        return driver

    gc.disable()
    yield open_one
    for window in windows:
        while dialog := qapp.activeModalWidget():
            dialog.close()
        window.close()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith("job:")]


@pytest.fixture
def user(open_window, project_folder):
    return open_window(project_folder)
