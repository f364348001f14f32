"""How long the window takes to answer a label edit and a slider, for a sentence of 15 words. Needs a display."""

import argparse
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.windowing import summary, window_on
from tests.ui.driver import LEFT, NONE, point

TEXT = "The old man walked slowly along the river and watched the boats until the evening."


def label_edits(user, count=20):
    """From letting go of a boundary to the new sentence being handed to the sound device."""
    view, times_s = user.view, []
    for column in range(4, 4 + 4 * count, 4):
        view.tune.lattice.pick(view.speech.passage.chosen_cell(column))
        editor, panel = view.editor, view.editor_panel
        boundary = editor.saved.labels.index_at(sum(editor.selection) // 2)
        grip = point(panel.timeline, panel.phones, editor.bounds_s[boundary])
        user.drag(panel.timeline, grip, grip + QPoint(12, 0), release=False)
        plays, start = len(user.played), time.perf_counter()
        QTest.mouseRelease(panel.timeline, LEFT, NONE, grip + QPoint(12, 0))
        user.wait(lambda: not user.window.jobs.is_busy("synthesis"))
        if len(user.played) > plays:
            times_s.append(time.perf_counter() - start)
        user.settle()
    return times_s


def slider_moves(user, count=40):
    """From a slider's move to the end of the repaint that shows the new path."""
    slider, times_s = user.view.tune.weights.controls["join.spectrum"].slider, []
    slider.setSliderDown(True)
    for position in np.linspace(5, slider.maximum(), count).astype(int).tolist():
        before, start = user.view.speech.passage, time.perf_counter()
        slider.setValue(position)
        user.wait(lambda before=before: user.view.speech.passage is not before)
        QApplication.processEvents()
        user.view.tune.lattice_panel.repaint()
        times_s.append(time.perf_counter() - start)
    return times_s


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="an English corpus or project")
    with window_on(parser.parse_args().corpus) as user:
        user.speak(TEXT)
        print("label edit to sound:", summary(label_edits(user)))
        print("slider to screen:", summary(slider_moves(user)))


if __name__ == "__main__":
    main()
