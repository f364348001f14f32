"""Every answer here is given by the test, which peeks at the trial to favour the natural recordings."""

import json
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QWidget

from tests.audio.fakes import FakePlayer
from tests.ui.driver import Driver
from workbench.engine.preset import builtin_preset
from workbench.formats.sound.wav_file import write_wav
from workbench.listening.design.ordering import trials_for
from workbench.listening.design.validation import NATURAL, preset_system
from workbench.listening.model import Design, Kind
from workbench.listening.stimuli.rendering import make_test
from workbench.listening.store import ListeningStore
from workbench.listening.wording import choices
from workbench.project.project import Project
from workbench.ui.application import make_window
from workbench.ui.listening.trial_page import TrialPage
from workbench.ui.shell.failures import FailureReporter

SENTENCES = ("Thank you.", "Goodbye.", "Wednesday", "December")


@pytest.fixture
def user(open_window, project_folder):
    return open_window(project_folder, FakePlayer(speed=30))


@pytest.fixture
def with_test(project_folder):
    systems = (NATURAL, preset_system(builtin_preset("default")))
    with Project(project_folder) as project:
        make_test(project, Design("default or natural", Kind.PREFERENCE, systems, SENTENCES, practice_trials=0))
    return project_folder


def stored(user):
    store = ListeningStore(user.view.session.project)
    return store.answers(store.tests()[0])


def design(user, kind):
    user.keys("Ctrl+T")
    form = user.dialog
    assert len(form.design.sentences) == 12
    form.kind.setFocus()
    user.keys(*["Down"] * form.kind.findData(kind.value))
    user.click(form.sentence_box.text)
    user.keys("Ctrl+A")
    for text in SENTENCES[:3]:
        user.type(text)
        user.keys("Return")
    form.practice.setFocus()
    user.keys("Down")
    if kind is Kind.OPINION:
        form.scales["prosody"].setFocus()
        user.keys("Space")
    user.wait(lambda: "1 for practice: about" in form.forecast.text(), 10)
    user.click(form.make)
    assert user.dialog is None
    return user.view.listen.tests.test


def start(user, name):
    user.keys("Ctrl+3", "Ctrl+Shift+T", "Return")
    user.type(name)
    user.keys("Return", "Return", "Return")
    return user.window.taking


def answer(user):
    """Gives the values that should be stored."""
    sitting, page = user.window.taking.sitting, user.window.taking.page
    trial, design = sitting.trial, sitting.test.design
    user.wait(lambda: not sitting.unheard, 20)
    side = 1 if trial.systems[-1] == (trial.reference or "natural") else -1
    if design.kind is Kind.TYPING:
        user.type(design.sentences[trial.sentence] if side > 0 else "=no idea")
        values = ()
    elif design.kind is Kind.MUSHRA:
        values = tuple(100 if system == "natural" else 39 for system in trial.systems)
        for value in values:
            user.keys(*(["Home"] if value == 100 else ["PgDown", "Down"]), "Right")
    elif design.kind is Kind.OPINION:
        values = (3 + side, 3)
        user.keys(str(values[0]))
        assert not page.next.isEnabled()
        user.click(page.answers.buttons[1][2])
    else:
        values = (side,)
        user.keys(str(1 + [value for value, _ in choices(design)].index(side)))
    user.keys("Return")
    return values


def paste_path(user, path):
    QApplication.clipboard().setText(str(path))
    user.keys("Ctrl+V", "Return")


def visible_words(window):
    readers = ("text", "toolTip", "accessibleName", "accessibleDescription", "windowTitle", "placeholderText")
    shown = [each for each in (window, *window.findChildren(QWidget)) if each.isVisible()]
    return " ".join(getattr(each, name)() for each in shown for name in readers if hasattr(each, name)).lower()


@pytest.mark.parametrize("kind", Kind)
def test_each_kind_runs_from_design_to_results(user, kind):
    test = design(user, kind)
    taking, given, store = start(user, "Simulated"), [], ListeningStore(user.view.session.project)
    while sitting := taking.sitting:
        if not isinstance(taking.page, TrialPage):
            assert taking.page.title == "That was the practice"
            user.keys("Return")
        assert not any(system.name in visible_words(user.window) for system in test.design.systems)
        user.wait(lambda: not taking.sitting.unheard, 20)
        trial = sitting.trial
        order = (trial.reference, *trial.systems) if kind is Kind.MUSHRA else (*trial.systems, trial.reference)
        for system, (samples, _) in zip(filter(None, reversed(order)), reversed(user.played), strict=False):
            assert np.array_equal(samples, store.audio(test, system, trial.sentence))
        given.append(answer(user))
        assert [each.values for each in stored(user)] == given
    assert [each.trial for each in stored(user)] == trials_for(test.design, 0)

    user.keys("Esc")
    results = user.view.listen.results
    assert user.window.menuBar().isVisible()
    assert results.verdict.isVisible()
    assert "too few" in results.verdict.text().lower()
    assert [each.listener for each in results.results.summary.listeners] == ["Simulated"]


def test_the_microphone_is_closed_while_a_test_is_taken(with_test, open_window):
    user = open_window(with_test)
    user.keys("Ctrl+3", "Ctrl+4")
    microphone = user.window.playback.player.backend.microphone
    assert not microphone.closed.is_set()
    user.keys("Ctrl+Shift+T", "Return")
    assert user.window.taking
    assert microphone.closed.is_set()


def test_nothing_can_be_answered_or_reached_before_it_was_heard(with_test, open_window):
    user = open_window(with_test, FakePlayer(speed=None))
    taking, stream = start(user, "Ann"), user.window.playback.player.backend.streams[-1]
    user.keys("B", "1", "Return", "Ctrl+W", "Ctrl+2", "F5", "Ctrl+T")
    assert (user.view.workspace, user.dialog, user.window.windowTitle()) == ("Listen", None, "Listening test")
    stream.advance(3)
    user.wait(lambda: taking.sitting.heard, 5)
    user.keys("1", "Return")
    assert (taking.sitting.unheard, stored(user)) == ([0], [])
    user.keys("Space")
    stream.advance(3)
    user.wait(lambda: not taking.sitting.unheard, 5)
    user.keys("Return")
    assert not stored(user)
    user.keys("2", "Return")
    assert [each.values for each in stored(user)] == [(1,)]

    user.keys("Esc", "Tab", "Tab", "Return", "Ctrl+2")
    assert (user.window.taking, user.view.workspace) == (None, "Tune")


def test_it_does_not_start_without_sound_and_pauses_when_sound_is_lost(with_test, open_window):
    user = open_window(with_test, FakePlayer(speed=8, devices=()))
    backend = user.window.playback.player.backend
    user.keys("Ctrl+3", "Ctrl+Shift+T")
    assert "cannot start without sound" in user.dialog.text()
    user.keys("Return")
    assert user.window.taking is None

    backend.connected = ["Speakers"]
    taking = start(user, "Ann")
    answer(user)
    backend.unplug()
    user.wait(lambda: not isinstance(taking.page, TrialPage), 5)
    user.keys("Return")
    assert (taking.page.title, taking.page.problem.text()) == ("Paused: no sound", "There is still no sound device.")
    assert taking.sitting.unheard
    backend.connected = ["Speakers"]
    user.keys("Return", "Return")
    answer(user)
    assert len(stored(user)) == 2


def test_a_pause_keeps_the_ratings_on_the_page_and_skips_no_volume_check(user):
    design(user, Kind.MUSHRA)
    taking = start(user, "Ann")
    user.wait(lambda: not taking.sitting.unheard, 20)
    slider = taking.page.answers.sliders[1]
    user.click(slider, QPoint(slider.width() // 2, slider.height() // 5))
    given = list(taking.page.answers.values)
    assert given == [None, pytest.approx(80, abs=3), None, None]
    user.keys("Esc", "Return")
    assert taking.page.isVisible()
    assert taking.page.answers.values == given
    user.keys(*["Home", "Right"] * 4, "Return")
    assert [each.values for each in stored(user)] == [(100,) * 4]

    user.keys("Esc", "Tab", "Return")
    user.type("Ann")
    user.keys("Return", "Esc", "Return", "Return")
    assert taking.page.title == "Check the volume"


def test_a_killed_test_resumes_with_nothing_lost(with_test, open_window):
    command = [sys.executable, "-m", "tests.ui.test_listening", str(with_test)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as child:
        try:
            given = [tuple(values) for values in json.loads(child.stdout.readline())]
        finally:
            child.kill()
    user = open_window(with_test, FakePlayer(speed=30))
    taking = start(user, "ann")
    assert taking.place.text() == "Trial 3 of 4"
    given += [answer(user), answer(user)]
    assert taking.page.title == "Thank you"
    trials = trials_for(user.view.listen.tests.test.design, 0)
    assert [(each.listener, each.values, each.trial) for each in stored(user)] == [
        ("Ann", *pair) for pair in zip(given, trials, strict=True)
    ]


def test_a_page_is_exported_and_deleting_asks_first(with_test, user, tmp_path):
    tests = user.view.listen.tests
    user.keys("Ctrl+3")
    (tmp_path / "page").mkdir()
    user.click(tests.export)
    paste_path(user, tmp_path / "page")
    assert (tmp_path / "page" / "index.html").is_file()
    user.keys("Return")
    (tmp_path / "bad.json").write_text("{}")
    user.click(tests.merge)
    paste_path(user, tmp_path / "bad.json")
    assert "bad.json" in user.dialog.text()
    user.keys("Return")
    user.click(tests.delete)
    user.keys("Esc")
    assert len(tests.table.rows) == 1
    user.click(tests.delete)
    user.keys("Return")
    assert not ListeningStore(user.view.session.project).tests()
    assert not tests.take.isEnabled()


def test_sentences_are_picked_by_cost_and_a_rated_stimulus_opens_its_lattice(user, tmp_path):
    user.keys("Ctrl+T")
    form, box = user.dialog, user.dialog.sentence_box
    user.click(box.pick)
    assert "exactly two presets" in form.problem.text()
    form.systems.setFocus()
    user.keys("Home", "Down", "Space", "End", "Space")
    box.count.setFocus()
    user.keys("Ctrl+A", "1", "Tab")
    pool = box.sentences
    user.click(box.pick)
    assert len(box.sentences) == 1
    assert box.sentences[0] in pool
    write_wav(tmp_path / "theirs" / "000.wav", 0.1 * np.sin(np.arange(8000)), 22050)
    user.click(form.folder)
    paste_path(user, tmp_path / "theirs")
    form.practice.setFocus()
    user.keys("Down", "Down")
    user.click(form.make)
    assert "lowest sample rate" in user.dialog.text()
    user.keys("Return")
    test = user.view.listen.tests.test
    assert [system.name for system in test.design.systems] == ["default", "rms", "theirs"]

    taking = start(user, "Simulated")
    while taking.sitting:
        user.wait(lambda: not taking.sitting.unheard, 20)
        user.keys("2" if taking.sitting.trial.systems[0] == "rms" else "1", "Return")
    user.keys("Esc")
    user.menu("Tests", "Open the worst")
    speech = user.view.speech
    assert (user.view.workspace, speech.preset) == ("Tune", builtin_preset("rms"))
    assert speech.request.without == test.stimulus("rms", 0).without != ""
    assert speech.passage.sentences[0].path.local_costs.max() == pytest.approx(test.stimulus("rms", 0).costs["largest"])
    assert user.view.tune.slots.presets[0] == builtin_preset("default")


def windows_on_show():
    return [each for each in QApplication.topLevelWidgets() if each.isVisible()]


@pytest.fixture
def fitting(open_window, with_test, monkeypatch):
    """A user whose fit ends when the event is set."""
    may_end = threading.Event()

    def fit(project, preset, *_):
        assert may_end.wait(120)
        return SimpleNamespace(preset=preset, as_text=lambda: "Fitted.")

    monkeypatch.setattr("workbench.ui.weights.fit_form.fit_weights", fit)
    user = open_window(with_test, FakePlayer(speed=30))
    user.settle = lambda: (user.wait(lambda: user.window.jobs.running.keys() <= {"Fitting weights"}), user.activate())
    user.menu("Voice", "Fit the weights")
    user.keys("Return")
    yield user, may_end
    may_end.set()


def test_nothing_shows_or_sounds_until_the_test_is_over(fitting, tmp_path):
    user, may_end = fitting
    window = user.window
    user.menu("Help", "Shortcuts")
    before = set(windows_on_show())
    assert len(before) == 2
    taking = start(user, "Ann")
    user.wait(lambda: not taking.sitting.unheard)
    words, sounds = visible_words(window), len(user.played)

    may_end.set()
    FailureReporter(window, tmp_path / "log")(ValueError, ValueError("default is broken"), None)
    user.view.speech.play()
    user.view.speech.say(user.view.speech.request)
    user.wait(lambda: not window.jobs.running and (tmp_path / "log").exists())
    assert (windows_on_show(), visible_words(window), len(user.played)) == ([window], words, sounds)
    answer(user)
    assert len(stored(user)) == 1

    user.keys("Esc")
    user.click(taking.page.buttons[-1])
    assert before < set(windows_on_show())
    messages = [each.text() for each in set(windows_on_show()) - before]
    assert sorted(("default-fitted" in text, "is broken" in text) for text in messages) == [
        (False, True),
        (True, False),
    ]


def test_a_fit_that_ended_during_a_test_is_saved_on_quitting(fitting, with_test):
    user, may_end = fitting
    start(user, "Ann")
    may_end.set()
    user.wait(lambda: not user.window.jobs.running)
    user.window.close()
    with Project(with_test) as project:
        assert "default-fitted" in project.presets


def test_a_sound_that_is_cut_short_is_not_heard(open_window, with_test, monkeypatch):
    monkeypatch.setattr("workbench.audio.player.STALL_S", float("inf"))
    user = open_window(with_test, FakePlayer(speed=None))
    taking, playback = start(user, "Ann"), user.window.playback
    stream = playback.player.backend.streams[-1]
    stream.advance(0.2)
    user.keys("End", "Right", "B")
    stream.advance(len(user.played[-1][0]) / user.played[-1][1] + 0.5)
    user.wait(lambda: taking.sitting.heard)
    assert taking.sitting.heard == {1}


def test_the_page_is_exported_to_a_folder_that_is_new(open_window, with_test, tmp_path):
    user = open_window(with_test)
    (tmp_path / "taken").write_text("mine")
    user.keys("Ctrl+3")
    user.menu("Tests", "Export as a web page")
    paste_path(user, tmp_path / "taken")
    assert "not a folder" in user.dialog.problem.text()
    user.keys("Ctrl+A")
    paste_path(user, tmp_path / "new" / "page")
    assert (tmp_path / "new" / "page" / "index.html").is_file()


def answer_two_and_wait_to_be_killed(folder):
    application = QApplication([])
    user = Driver(make_window(application, FakePlayer(speed=30)))
    user.window.show()
    user.window.start(folder)
    user.settle()
    start(user, "Ann")
    print(json.dumps([answer(user), answer(user)]), flush=True)
    user.wait(lambda: False, 60)


if __name__ == "__main__":
    answer_two_and_wait_to_be_killed(Path(sys.argv[1]))
