"""Frame rates of the editor on a 10-second and a 10-minute recording, made by joining real ones. Needs a display."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.building import built
from benchmarks.windowing import summary, window_on
from tests.ui.driver import LEFT, NONE, point
from workbench.formats.labels import write_labels
from workbench.formats.sound.wav_file import write_wav
from workbench.speech.labels import Interval, Tier


def write_joined(project, folder, name, seconds):
    parts, intervals, texts, rate = [], [], [], project.analysis_settings.rate
    for utterance in map(project.utterance, project.utterances.names()):
        start_s = sum(map(len, parts)) / rate
        if start_s >= seconds:
            break
        intervals += [
            Interval(start_s + each.start_s, start_s + each.end_s, each.label)
            for each in utterance.labels.tier(rate).intervals
        ]
        parts.append(utterance.samples())
        texts.append(utterance.script.text)
    write_wav(folder / f"{name}.wav", np.concatenate(parts), rate)
    write_labels(folder / f"{name}.lab", [Tier("phones", tuple(intervals))], "xlabel", rate)
    (folder / f"{name}.txt").write_text(" ".join(texts))


def frame_rate(step, count=90):
    """Frames a second over all, and at the 95th percentile of frame time."""
    times_s = []
    for frame in range(count):
        start = time.perf_counter()
        step(frame)
        QApplication.processEvents()
        times_s.append(time.perf_counter() - start)
    return f"{1 / np.mean(times_s):.0f} ({1 / np.percentile(times_s, 95):.0f})"


def measure(user, name):
    editor, panel = user.view.editor, user.view.editor_panel
    editor.open(name)
    user.settle()
    view, timeline, whole_s = editor.view, panel.timeline, editor.view.duration_s
    view.show(0, whole_s)
    zoom = frame_rate(lambda frame: view.show(whole_s * (0.5 - 0.5 * 0.9**frame), whole_s * (0.5 + 0.5 * 0.9**frame)))
    view.show(0, whole_s / 2)
    pan = frame_rate(lambda frame: view.pan(whole_s / 200))
    view.show(3, 6)
    grip = point(timeline, panel.phones, editor.bounds_s[editor.saved.labels.index_at(4 * editor.rate)])
    QTest.mousePress(timeline, LEFT, NONE, grip)
    drag = frame_rate(lambda frame: QTest.mouseMove(timeline, grip + QPoint(4 + frame % 8, 0)))
    start = time.perf_counter()
    QTest.mouseRelease(timeline, LEFT, NONE, grip + QPoint(8, 0))
    timeline.repaint()
    stored_ms = 1000 * (time.perf_counter() - start)
    print(f"{whole_s:.0f} s: frames a second: zoom {zoom}, pan {pan}, drag {drag}; drag stored in {stored_ms:.0f} ms")


def next_utterances(user, count=40):
    times_s = []
    for _ in range(count):
        start = time.perf_counter()
        user.view.label.corpus.table.step(1)
        QApplication.processEvents()
        times_s.append(time.perf_counter() - start)
    return times_s


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a labelled corpus or a project")
    parser.add_argument("--measurements", action="store_true", help="show formants, intensity and the spectral slice")
    arguments = parser.parse_args()
    keys = ["Ctrl+1", *(["Shift+F", "Shift+I", "Shift+L"] if arguments.measurements else [])]
    with built(arguments.corpus) as project, tempfile.TemporaryDirectory() as folder:
        with window_on(project.folder) as user:
            user.keys(*keys)
            print("next utterance:", summary(next_utterances(user)))
        for name, seconds in (("short", 10), ("long", 600)):
            write_joined(project, Path(folder), name, seconds)
        with window_on(Path(folder)) as user:
            user.keys(*keys)
            for name in ("short", "long"):
                measure(user, name)


if __name__ == "__main__":
    main()
