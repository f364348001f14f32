"""A real window for benchmarks, on a copy of a project, with a pretend sound device."""

import gc
import os
import shutil
import statistics
import tempfile
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtWidgets import QApplication

from benchmarks.building import built
from tests.audio.fakes import FakePlayer
from tests.ui.driver import Driver
from workbench.ui.application import collect_on_this_thread, make_window


@contextmanager
def window_on(path):
    with built(path) as project, tempfile.TemporaryDirectory() as home:
        os.environ["WORKBENCH_HOME"] = home
        folder = shutil.copytree(project.folder, Path(home) / project.folder.name)
        application = QApplication.instance() or QApplication([])
        window = make_window(application, FakePlayer())
        if gc.isenabled():
            collect_on_this_thread(application)
        window.showNormal()
        window.resize(1366, 730)
        window.start(folder)
        user = Driver(window)
        user.settle()
        try:
            yield user
        finally:
            window.close()


def summary(times_s):
    ordered = sorted(times_s)
    return f"median {1000 * statistics.median(ordered):.1f} ms, worst {1000 * ordered[-1]:.1f} ms of {len(ordered)}"
