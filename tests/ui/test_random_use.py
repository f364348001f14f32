"""A simulated user clicks and presses keys at random, while jobs end at random moments.

WORKBENCH_SEEDS names other seeds to run, between spaces. A failure lists the last things that the user did.
"""

import os
import random
import sys

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit

from workbench.errors import WorkbenchError
from workbench.project.store.history import UTTERANCE_KINDS, Kind
from workbench.ui.jobs import Jobs

SEEDS = [int(seed) for seed in os.environ.get("WORKBENCH_SEEDS", "1").split()]
MOVES = 800
LISTS = ("Corpus", "Review", "Find", "Relearn")
HEALTH = "Corpus health"
TUNING = ("Speech", "Candidate", "Pins and bans")
GOING_KEYS = ("Ctrl+1", "Ctrl+2", "Ctrl+3", "Ctrl+4", "Shift+R", "Ctrl+L", "Ctrl+F", "Ctrl+Shift+H", "Tab", "Shift+Tab")
"""The keys with which a user asks to go to another panel."""
TRAVELLING_KEYS = ("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Y")
LEAVING_KEYS = ("Ctrl+Q", "Ctrl+W")
TEXTS = {"Speech": ("The number is waiting.", "Thank you. Please hold.", ""), "Find": ("p aw n", "s * ih", "qq")}


class RandomUser:
    """`panel` is where the user believes the keys to be. Only what the user does may change it."""

    def __init__(self, user, seed, ended, deliver):
        self.user, self.view, self.random = user, user.view, random.Random(seed)
        self.ended, self.deliver = ended, deliver
        self.panel, self.log, self.faults, self.stored = user.focused_panel, [], [], 0
        self.cause, self.causes = (self.panel, ""), {}
        """The panel and the key from which the present work comes, and the same for each job."""
        keys = [key for action in user.window.menus.actions for key in action.keys.split()]
        self.keys = [key for key in keys if key not in LEAVING_KEYS] + ["Return", "X", "A", "S", "N", "Ctrl+Z"] * 4
        self.view.session.edited.connect(self.judge_step)

    def judge_step(self, step):
        panel, key = self.cause
        self.stored += 1
        if key in TRAVELLING_KEYS:
            return
        if step.name.endswith((" recording", " recordings")):
            is_allowed = panel == HEALTH
        elif step.touched(*UTTERANCE_KINDS):
            is_allowed = panel in (TUNING if step.name.startswith(("Ban ", "Let ")) else ("Editor", *LISTS))
        else:
            is_allowed = not step.touched(Kind.OVERRIDES) or panel in TUNING
        if not is_allowed:
            self.faults.append(f"“{step.name}” was stored while the keys were in {panel}")

    def note_exception(self, kind, error, trace):
        if not isinstance(error, WorkbenchError):
            self.faults.append(error)

    def move(self):
        moves = (self.press, self.click, self.pick_candidate, self.click_tab, self.switch, self.write, self.end_job)
        self.random.choices(moves, (9, 5, 1, 2, 0.5, 0.5, 5))[0]()
        self.come_to_rest()
        focused = self.user.focused_panel
        if focused != self.panel:
            self.faults.append(f"the keys went from {self.panel} to {focused}")
        elif focused and not self.view.is_on_show(focused):
            self.faults.append(f"{focused} has the keys but cannot be seen")
        for fault in self.faults:
            cause = fault if isinstance(fault, BaseException) else None
            raise AssertionError(f"{fault!r}, after {self.log[-12:]}") from cause

    def come_to_rest(self):
        """Answers dialogs, and lets each job finish its work, so that only the seed decides when its result arrives."""
        QApplication.processEvents()
        while popup := QApplication.activePopupWidget():
            popup.close()
        if (field := self.view.editor_panel.phone_field).hasFocus():
            QTest.keyClicks(field, "z")
            field.completer().popup().hide()
            QTest.keySequence(field, QKeySequence(self.random.choice(("Return", "Escape"))))
        while dialog := self.user.dialog:
            if self.cause[0] in ("Editor", "Speech") and self.cause[1] in ("T", "W", "D"):
                dialog.accept()
            dialog.close()
        running = self.user.window.jobs.running
        self.user.wait(lambda: all(any(job is each[0] for each in self.ended) for job in running.values()))
        for job in running.values():
            self.causes.setdefault(job, self.cause)
        self.user.activate()

    def press(self, key=None):
        key = key or self.random.choice(self.keys)
        self.log.append(key)
        self.cause = self.panel, key
        QTest.keySequence(QApplication.focusWidget() or self.user.window, QKeySequence(key))
        if key in GOING_KEYS or (self.panel == HEALTH and key in ("Return", "Enter")):
            self.panel = self.user.focused_panel

    def switch(self):
        self.press(self.random.choice(("Ctrl+1", "Ctrl+2")))

    def write(self):
        self.press(self.random.choice(("Ctrl+L", "Ctrl+F")))
        text = self.random.choice(TEXTS[self.panel])
        self.log.append(f"type {text!r}")
        self.press("Ctrl+A")
        QTest.keyClicks(QApplication.focusWidget(), text)
        self.press("Return")

    def click(self):
        title = self.random.choice([title for title in self.view.docks if self.view.is_on_show(title)])
        panel = self.view.docks[title].widget()
        controls = [*panel.findChildren(QAbstractButton), *panel.findChildren(QLineEdit)]
        controls = [control for control in controls if not control.visibleRegion().isEmpty()]
        self.click_on(title, self.random.choice(controls) if controls and self.random.random() < 0.3 else panel)

    def pick_candidate(self):
        if self.view.is_on_show("Speech"):
            self.click_on("Speech", self.view.tune.lattice_panel)

    def click_on(self, title, widget):
        room, is_double = widget.visibleRegion().boundingRect(), self.random.random() < 0.15
        place = room.topLeft() + QPoint(*(int(self.random.random() * size) for size in room.size().toTuple()))
        self.log.append(f"click{' twice' * is_double} {title} {type(widget).__name__} {place.toTuple()}")
        self.cause, workspace = (title, ""), self.view.workspace
        self.user.tap(widget, place, is_double)
        # Some clicks are links: a row or a dot to the editor, and a cell of the coverage map to its instances.
        opens = title == HEALTH or (is_double and title in LISTS)
        link = "Editor" if opens else "Find" if title == "Coverage" else title
        if self.user.focused_panel in (title, link) or workspace != self.view.workspace:
            self.panel = self.user.focused_panel

    def click_tab(self):
        if tabs := self.user.tabs():
            self.panel = self.random.choice(sorted(tabs))
            self.log.append(f"tab {self.panel}")
            self.cause = self.panel, ""
            self.user.tap(*tabs[self.panel])

    def end_job(self):
        self.ended.sort(key=lambda each: each[0].lane)
        if self.ended:
            job, *outcome = self.ended.pop(self.random.randrange(len(self.ended)))
            self.log.append(f"end {job.title}")
            self.cause = self.causes.pop(job, self.cause)
            try:
                self.deliver(self.user.window.jobs, job, *outcome)
            except Exception as error:
                self.note_exception(type(error), error, None)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_use_raises_nothing_and_edits_only_where_the_keys_are(open_window, project_folder, monkeypatch, seed):
    deliver, ended, simulated = Jobs._deliver, [], None

    def _deliver(jobs, job, result, error):
        ended.append((job, result, error)) if simulated else deliver(jobs, job, result, error)

    monkeypatch.setattr(Jobs, "_deliver", _deliver)
    simulated = RandomUser(open_window(project_folder), seed, ended, deliver)
    # Takes end by the clock, so with a microphone the seed alone would not decide what happens.
    simulated.user.window.playback.player.backend.unplug_microphones()
    monkeypatch.setattr(sys, "excepthook", simulated.note_exception)
    for _ in range(MOVES):
        simulated.move()
    assert simulated.stored
