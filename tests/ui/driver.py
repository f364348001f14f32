"""Works the window as a person does: with mouse and key events, and nothing else."""

import time

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, window):
        self.window = window

    @property
    def view(self):
        return self.window.view

    @property
    def played(self):
        return self.window.playback.player.played

    def wait(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        QApplication.processEvents()
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.001)
            QApplication.processEvents()

    def settle(self):
        self.wait(lambda: not self.window.jobs.running)
        self.activate()

    def activate(self):
        """With no window manager, nothing hands the focus back after a dialog."""
        top = self.dialog or self.window
        top.activateWindow()
        self.wait(top.isActiveWindow, 5)

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    @property
    def status(self):
        return self.window.statusBar().currentMessage()

    def keys(self, *keys):
        for key in keys:
            self.activate()
            QTest.keySequence(QApplication.focusWidget(), QKeySequence(key))
            self.settle()

    def type(self, text):
        self.activate()
        QTest.keyClicks(QApplication.focusWidget(), text)

    def click(self, widget, point=None, modifiers=NONE):
        widget.setFocus()
        QTest.mouseClick(widget, LEFT, modifiers, point or widget.rect().center())
        self.settle()

    def tap(self, widget, point=None, double=False):
        """Click through the window, so that Qt decides who gets the click and the focus. It waits for nothing."""
        top = widget.window()
        place = widget.mapTo(top, point or widget.rect().center())
        (QTest.mouseDClick if double else QTest.mouseClick)(top.windowHandle(), LEFT, NONE, place)

    def tabs(self):
        """The panels' tabs that can be seen, by title, each with its bar and its middle."""
        bars = [bar for bar in self.view.findChildren(QTabBar) if bar.parent() is self.view]
        return {
            bar.tabText(index): (bar, bar.tabRect(index).center())
            for bar in bars
            for index in range(bar.count())
            if bar.visibleRegion().contains(bar.tabRect(index).center())
        }

    def click_tab(self, title):
        self.tap(*self.tabs()[title])
        self.settle()

    @property
    def focused_panel(self):
        widget = self.window.focusWidget()
        return next((title for title, dock in self.view.docks.items() if widget and dock.isAncestorOf(widget)), None)

    def click_row(self, table, row):
        index = table.model().index(row, 0)
        table.scrollTo(index)
        self.click(table.viewport(), table.visualRect(index).center())

    def drag(self, widget, start, end, release=True):
        widget.setFocus()
        QTest.mousePress(widget, LEFT, NONE, start)
        for step in range(1, 5):
            QTest.mouseMove(widget, start + (end - start) * step / 4)
        if release:
            QTest.mouseRelease(widget, LEFT, NONE, end)
        self.settle()

    def menu(self, title, text):
        """Open a menu, and pick the entry whose text begins so."""
        menu = self.window.menuBar()
        for name in (*title.split("/"), text):
            entry = next(action for action in menu.actions() if action.text().replace("&", "").startswith(name))
            assert entry.isEnabled(), name
            QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(entry).center())
            menu = entry.menu() if name != text else None
            if menu:
                self.wait(menu.isVisible, 5)
        self.settle()

    def choose_file(self, path):
        self.keys("Ctrl+A")
        self.type(str(path))
        self.keys("Return")

    def speak(self, text):
        self.click(self.view.tune.speech_panel.text.viewport())
        self.view.tune.speech_panel.text.setFocus()
        self.keys("Ctrl+A")
        self.type(text)
        self.keys("Return")
        return self.view.speech.passage


def point(timeline, lane, time_s):
    frame = timeline.frame_of(lane)
    return QPoint(round(frame.x(time_s)), frame.rect.center().y())
