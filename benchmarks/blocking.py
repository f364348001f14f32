"""The longest stall of the GUI thread under each action, panel and preset, and how soon a long text begins to play."""

import argparse
import sys
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from benchmarks.windowing import summary, window_on
from workbench.engine.preset import builtin_names
from workbench.errors import WorkbenchError
from workbench.project.edit.tuning_store import keep_sentences
from workbench.ui.plots import Plot

LIMIT_S = 0.1
LONG_TEXT = 200_000
_QUIET_S = 0.06
_LEAVING = ("Quit", "Open the demo voice", "Update from the corpus", "Close the project")
_PANEL_HOMES = {
    **dict.fromkeys(("Corpus", "Review", "Find", "Coverage", "Lexicon"), "Label"),
    **dict.fromkeys(("Listening tests", "Results"), "Listen"),
}
_WORKSPACES = {"Labels": "Label", "Marks": "Label", "Review": "Label", "Edit": "Label", "Tests": "Listen"}


@dataclass(frozen=True, order=True)
class Stall:
    wall_s: float
    cpu_s: float
    """What the GUI thread itself used of that. The rest went to workers, the display and other programs."""


def longest_stall(user, run):
    """The longest turn of the event loop, from `run` until the work that it began is done and drawn."""
    plots = user.window.findChildren(Plot)
    began, used = time.perf_counter(), time.thread_time()
    try:
        run()
    except WorkbenchError as refusal:
        user.window.tell(str(refusal))
    longest, busy_at = Stall(0.0, 0.0), time.perf_counter()
    while time.perf_counter() - busy_at < _QUIET_S or began < busy_at:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        longest = max(longest, Stall(time.perf_counter() - began, time.thread_time() - used))
        if user.window.jobs.running or any(isValid(plot) and plot.is_loading for plot in plots):
            busy_at = time.perf_counter()
        time.sleep(0.001)
        began, used = time.perf_counter(), time.thread_time()
    return longest


def tidy(user):
    for widget in QApplication.topLevelWidgets():
        if widget is not user.window and widget.isVisible():
            widget.close()
    user.window.playback.stop()
    user.settle()


def prepare(user, action):
    """Give the action something to work on: a phone in the editor, and a unit in the lattice."""
    view = user.view
    view.switch(_WORKSPACES.get(action.menu.split("/")[0], "Tune"))
    if view.speech.passage:
        view.speech.select(view.speech.passage.chosen_cell(len(view.speech.passage.chosen) // 2))
    labels = view.editor.saved.labels
    view.editor.select(*labels.span(len(labels) // 2))
    user.settle()


def separator(view):
    return "\n" if view.speech.request.is_phones else " "


def steps(user, texts):
    """Each name with what to run, once the window is ready for it."""
    view = user.view
    for name in ("Label", "Listen", "Tune"):
        yield f"Workspace {name}", partial(view.switch, name)
    yield "Keep test sentences", partial(keep_sentences, view.session.project.history, texts[:10])
    for title in view.docks:
        view.switch(_PANEL_HOMES.get(title, "Tune"))
        user.settle()
        yield f"Panel {title}", partial(view.reveal, title)
    view.switch("Tune")
    view.tune.speech_panel.text.setPlainText(separator(view).join(texts[:8]))
    yield "Speak a paragraph", view.tune.speech_panel.speak
    for name in (*builtin_names(), "default"):
        yield f"Preset {name}", partial(view.tune.slots.load, name)
    for action in user.window.menus.actions:
        if action.text not in _LEAVING and action.menu != "File/Open recent":
            prepare(user, action)
            if action.enabled is None or action.enabled():
                yield f"{action.menu} > {action.text}", action.run
            else:
                print(f"not available: {action.menu} > {action.text}")


def long_text(user, texts, stalls):
    view = user.view
    line = separator(view).join([*texts, ""])
    view.switch("Tune")
    view.reset()
    view.tune.slots.load("default")
    box, waits_s = view.tune.speech_panel.text, []

    def enter():
        began, before = time.perf_counter(), len(user.played)
        QTest.keyClick(box, Qt.Key.Key_Return)
        user.wait(lambda: len(user.played) > before)
        waits_s.append(time.perf_counter() - began)

    for turn in range(5):
        tidy(user)
        text = (line * (LONG_TEXT // len(line) + 2))[line.index(texts[turn]) :][:LONG_TEXT]
        QApplication.clipboard().setText(text)
        box.selectAll()
        stalls[f"Paste a long text ({turn + 1})"] = longest_stall(user, box.paste)
        stalls[f"Speak a long text ({turn + 1})"] = longest_stall(user, enter)
    return waits_s


def sample_texts(project):
    utterances = [project.utterance(name) for name in project.utterances.names()[:30]]
    if not project.language.reads_text:
        return [" ".join(each.labels.phones) for each in utterances]
    return [each.script.text for each in utterances]


def pass_over_refusals(kind, error, trace):
    """A job may refuse its work, as an action may. Anything else is a fault, and is printed."""
    if not isinstance(error, WorkbenchError):
        sys.__excepthook__(kind, error, trace)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a project or a corpus; a copy is worked on")
    path = parser.parse_args().path
    application = QApplication(sys.argv[:1])
    application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    sys.excepthook = pass_over_refusals
    stalls = {}
    with window_on(path) as user:
        texts = sample_texts(user.view.session.project)
        for name, run in steps(user, texts):
            stalls[name] = longest_stall(user, run)
            tidy(user)
        waits_s = long_text(user, texts, stalls)
        for text in _LEAVING[-2:]:
            action = next(action for action in user.window.menus.actions if action.text == text)
            stalls[f"File > {text}"] = longest_stall(user, action.run)
    print(f"longest stall of each step: {summary(stall.wall_s for stall in stalls.values())}")
    print(f"Enter to sound, {LONG_TEXT:,} characters: {summary(waits_s)}")
    slow = sorted((name for name in stalls if stalls[name].wall_s > LIMIT_S), key=stalls.get, reverse=True)
    print(f"{len(slow)} over {1000 * LIMIT_S:.0f} ms")
    for name in slow:
        print(f"{1000 * stalls[name].wall_s:7.0f} ms ({1000 * stalls[name].cpu_s:4.0f} ms of CPU)  {name}")


if __name__ == "__main__":
    main()
