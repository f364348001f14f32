import threading

import numpy as np
import pytest

from workbench.engine.preset import builtin_preset, format_preset
from workbench.engine.settings import SmoothingSettings
from workbench.engine.waveform.render import render
from workbench.ui.lattice.smoothing_curves import SmoothingCurves
from workbench.ui.provenance.panel import ProvenancePanel

TEXT = "The number you want is waiting on the other line."
DEFAULT, PLAIN = builtin_preset("default"), builtin_preset("plain")


def holds(whole, part):
    return whole.tobytes().find(part.astype(whole.dtype).tobytes()) >= 0


def at_worst_join(user):
    sentence = user.speak(TEXT).sentences[0]
    user.view.tune.lattice_panel.setFocus()
    user.keys("N")
    return sentence


def test_one_key_plays_a_join_with_and_then_without_smoothing(user):
    sentence, comparison, captions = at_worst_join(user), user.view.tune.lattice.comparison, []
    comparison.changed.connect(lambda: captions.append(comparison.caption))
    user.keys("S")
    user.wait(lambda: "" in captions)
    assert captions == ["with smoothing", "without smoothing", ""]
    (first, _), (second, _) = user.played[-2:]
    assert holds(sentence.samples, np.trim_zeros(first))
    assert holds(render(sentence.lattice, smoothing=SmoothingSettings()).samples, second)
    assert not holds(sentence.samples, second)


def test_the_lane_and_the_figures_follow_the_preset_and_the_candidate(user):
    sentence, tune = at_worst_join(user), user.view.tune
    assert tune.lattice_panel.smoothing in tune.lattice_panel.lanes
    assert holds(sentence.samples, tune.inspector.join.heard) and tune.inspector.join.heard.any()
    chosen = tune.inspector.smoothed.text()
    user.keys("Down")
    assert tune.inspector.smoothed.text() not in (chosen, "Δ …")
    assert not holds(sentence.samples, tune.inspector.join.heard)

    tune.slots.load("plain")
    user.settle()
    assert tune.lattice_panel.smoothing not in tune.lattice_panel.lanes and tune.inspector.smoothed.isHidden()
    user.keys("S")
    assert "smooth nothing" in user.status


def test_no_peak_is_lost_however_far_the_lane_is_zoomed_out(user):
    passage = user.speak(f"Hello there. {TEXT}")
    last = passage.sentences[-1].changes
    largest = SmoothingCurves(passage.sentences).largest(np.linspace(*passage.starts_s[-2:], 4))
    peaks = [np.abs(curve.values).max() for curve in (last.spectrum_db, last.energy_db, last.semitones)]
    assert largest.max(axis=1) == pytest.approx(peaks)


def test_a_smoothing_slider_does_not_repeat_the_search(user):
    before = user.speak(TEXT).sentences[0]
    user.view.tune.slots.change("smoothing.target_spectrum", 0.1, True)
    user.settle()
    after = user.view.speech.passage.sentences[0]
    assert after.lattice.solution is before.lattice.solution
    assert np.array_equal(after.samples, render(before.lattice, smoothing=user.view.speech.preset.smoothing).samples)
    assert not np.array_equal(after.samples, before.samples)


def test_slots_stored_in_format_1_get_the_new_default_unless_they_were_changed(user):
    slots, changed = user.view.tune.slots, PLAIN.changed({"join.cut": 3})

    def restored(*presets, active):
        texts = [format_preset(each).replace("format = 2", "format = 1").replace("Half", "Old") for each in presets]
        desk = {"presets": [("default", text) for text in texts], "active": active, "text": "", "is_phones": False}
        user.view.session.remember(desk=desk)
        slots.restore()
        user.settle()
        return slots.presets, slots.active

    assert restored(PLAIN, PLAIN, active=1) == ([DEFAULT, PLAIN], 0)
    assert restored(changed, PLAIN, active=0) == ([changed, PLAIN], 0)
    assert restored(PLAIN, changed, active=1) == ([DEFAULT, changed], 1)
    slots.put(PLAIN, 0)
    slots.restore()
    assert slots.presets[0] == PLAIN


def test_frame_sources_are_marked_while_the_speech_is_out_of_date(user):
    speech, panel, seen = user.view.speech, user.window.findChild(ProvenancePanel), []
    speech.outdated.connect(lambda: seen.append(panel.veil.isVisibleTo(panel)))
    prepare, go_on = speech.prepare, threading.Event()
    speech.prepare = lambda passage: (go_on.wait(60), prepare(passage))
    speech.settle()
    user.wait(lambda: seen)
    go_on.set()
    user.settle()
    assert seen == [True, False]
