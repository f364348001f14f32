import threading

import pytest

from tests.ui.driver import point
from workbench.engine.pipeline import Request
from workbench.project.store.overrides import stored_overrides

PARAGRAPH = "The line is busy now, so please try again later. " * 6


@pytest.fixture
def held(user, monkeypatch):
    """Synthesis waits until this event is set."""
    gate = threading.Event()
    monkeypatch.setattr("workbench.engine.pipeline.prepare_costs", lambda *_: gate.wait(60))
    yield gate
    gate.set()


def test_a_pin_follows_an_edit_of_the_text(user):
    old, new = "The number is waiting.", "That new number is waiting."
    tune, speech, history = user.view.tune, user.view.speech, user.view.session.project.history
    panel, passage = tune.lattice_panel, user.speak(old)
    user.click(panel, point(panel, panel.runs, passage.bounds_s[8:10].mean()))
    user.keys(*["Down"] * 3, "P")
    source = speech.passage.sources[8]
    user.speak(new)
    assert [speech.passage.sources[cell.column] for cell in tune.lattice.pinned_cells()] == [source]
    assert not tune.speech_panel.notices.isVisible()
    user.speak("That new caller is waiting.")
    assert "in “number”" in tune.speech_panel.notices.text()
    user.speak(old)
    user.speak("Please hang up and try again.")
    assert set(stored_overrides(history)) == {old, new}
    panel.setFocus()
    user.keys("Ctrl+Z")
    assert set(stored_overrides(history)) == {old}


def test_a_weight_moved_during_the_first_page_keeps_the_other_pages(user, held):
    speech = user.view.speech
    speech.say(Request("Hello. " + "This is one more line of the text. " * 40), play=False)
    user.view.tune.slots.change("join.f0", 2.0, True)
    held.set()
    user.settle()
    assert sum(map(len, speech.pages)) == 41


def test_the_lattice_is_veiled_while_another_preset_prepares(user, held):
    speech, panel = user.view.speech, user.view.tune.lattice_panel
    plain = panel.grab().toImage()
    user.view.tune.slots.load("rms")
    user.wait(lambda: speech.out_of_date)
    assert "still “default”" in speech.out_of_date
    assert panel.grab().toImage() != plain
    assert not user.view.tune.weights.controls["join.f0"].share.text()
    held.set()
    user.settle()
    assert not speech.out_of_date
    assert user.view.tune.weights.controls["join.f0"].share.text()


def test_the_lattice_never_passes_for_that_of_another_text(user):
    panel = user.view.tune.speech_panel
    user.speak("Hello.")
    assert not panel.unspoken.isVisible()
    user.type(" Again")
    assert panel.unspoken.isVisible()
    user.keys("Return")
    assert not panel.unspoken.isVisible()
    assert user.speak(" ") is None


def test_the_workspace_fits_a_small_screen_whatever_layout_the_release_saved(user):
    tune, docks = user.view.tune, user.view.tune._docks
    user.window.resize(1280, 720)
    user.wait(lambda: user.window.width() == 1280)
    docks.docks["Weights"].hide()
    released = docks.saveState(1)
    user.keys("Ctrl+1")
    docks._settings.setValue("workspace/Tune", released)
    user.keys("Ctrl+2")
    lattice, text = tune.lattice_panel, tune.speech_panel.text
    user.speak("Hello.")
    assert lattice.overview not in lattice.lanes
    assert lattice.frame_of(lattice.candidates).rect.height() >= 160
    weights = [control for key, control in tune.weights.controls.items() if key.startswith(("target.", "join."))]
    assert not any(control.slider.visibleRegion().isEmpty() for control in weights)

    user.speak(PARAGRAPH)
    assert text.verticalScrollBar().maximum() == 0
    overview = lattice.frame_of(lattice.overview).rect
    user.click(lattice, overview.center())
    assert lattice.view.start_s < lattice.view.duration_s / 2 < lattice.view.end_s
    assert user.window.height() == 720
