"""Starts the window."""

import gc
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

from workbench.audio.player import Player
from workbench.locations import user_data
from workbench.ui.shell.failures import FailureReporter
from workbench.ui.shell.window import MainWindow
from workbench.ui.theme import apply_theme


def make_window(application: QApplication, player: Player) -> MainWindow:
    settings = QSettings(str(user_data() / "settings.ini"), QSettings.Format.IniFormat)
    apply_theme(application, str(settings.value("theme", "system")))
    window = MainWindow(settings, player)
    application.styleHints().colorSchemeChanged.connect(window.follow_system_theme)
    sys.setswitchinterval(switch_interval_s(sys.platform))
    return window


def switch_interval_s(platform: str) -> float:
    """Returns how long a worker that runs Python may keep the GUI thread waiting for the interpreter.

    Python's own 5 ms makes the window stutter. Windows waits in whole milliseconds, so there anything less than one
    becomes no wait at all, and the waiting threads spin.
    """
    return 0.001 if platform == "win32" else 0.0002


def run(path: Path | None) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Voice Workbench")
    window = make_window(application, Player())
    reporter = sys.excepthook = FailureReporter(window, user_data() / "workbench.log")
    threading.excepthook = lambda failure: reporter(Exception, failure.exc_value or Exception(), None)
    collect_on_this_thread(application)
    window.show()
    window.start(path)
    return application.exec()


def collect_on_this_thread(application: QApplication) -> None:
    """Qt objects must die on the GUI thread, and Python's collector runs on whichever thread is busy."""

    def collect() -> None:
        counts = gc.get_count()
        gc.collect(2 if counts[2] > 30 else 1 if counts[1] > 10 else 0)

    gc.disable()
    gc.freeze()
    timer = QTimer(application, interval=500)
    timer.timeout.connect(collect)
    timer.start()
