"""Takes the manual's screenshots of the demo voice. Needs a display."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from benchmarks.windowing import window_on
from workbench.engine.search.alternatives import why_not
from workbench.ui.editor.model import Tier

TEXT = "The number you want is waiting on the other line."


def save(user, widget, path):
    user.window.playback.stop()
    user.settle()
    user.wait(lambda: user.view.tune.speech_panel.speak_button.text() == "Speak")
    image = widget.grab().toImage()
    image.convertToFormat(QImage.Format.Format_RGB888, Qt.ImageConversionFlag.ThresholdDither).save(str(path))


def tuning(user, folder):
    tune = user.view.tune
    passage = user.speak(TEXT)
    tune.lattice_panel.setFocus()
    user.keys("N")
    save(user, user.window, folder / "tune.png")
    column, lattice = user.view.speech.cell.column, passage.sentences[0].lattice
    rivals = [tune.lattice.scene.cell_at(column, rank) for rank in range(3, 20)]

    def reach(cell):
        return np.count_nonzero(why_not(lattice, cell.candidate).path.candidates != lattice.path.candidates)

    user.view.speech.view.show_around(*tune.lattice.selection_s, 1.3)
    tune.lattice.pick(max(rivals, key=reach))
    save(user, user.window, folder / "why-not.png")
    user.keys("P")
    save(user, tune.speech_panel, folder / "pinned.png")


def correcting(user, folder):
    user.keys("Ctrl+1", "N", "N", "N")
    save(user, user.window, folder / "label.png")
    editor = user.view.editor
    editor.open("agent-alreadyon")
    marks = editor.saved.marks
    extra = int(marks[24:26].mean())
    editor.commit("Add pitch mark", replace(editor.saved, marks=np.union1d(marks, [extra])))
    editor.tier = Tier.MARKS
    editor.show_stretch(editor.name, extra, extra, 0.16)
    save(user, user.view.editor_panel, folder / "marks.png")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demo", type=Path, help="the demo project")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    with window_on(options.demo) as user:
        tuning(user, options.folder)
        correcting(user, options.folder)


if __name__ == "__main__":
    main()
