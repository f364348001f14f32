from dataclasses import replace

import numpy as np
import pytest

from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.tuning.comparison import changes
from workbench.tuning.distortion import phone_distortions
from workbench.tuning.measures import speak_all

TEXTS = ("Seven small boats were waiting.", "Her brother drove home.", "The garden is full of yellow flowers.")
REQUESTS = [Request(text) for text in TEXTS]
DEFAULT = builtin_preset("default")


def worse_by(before, after):
    return {change.text: change.worse_by for change in changes(before, after)}


def test_swapping_the_sides_turns_the_sign_and_the_default_can_lose(voice):
    usual, rises = speak_all(voice, REQUESTS, DEFAULT), []
    for values in ({"join.cut": 3}, {"join.f0": 8}, {"join.cut": 0, "join.f0": 0}, {"units.scheme": "diphone"}):
        other = speak_all(voice, REQUESTS, DEFAULT.changed(values))
        there = worse_by(usual, other)
        assert there == {text: -rise for text, rise in worse_by(other, usual).items()}
        rises += there.values()
    assert min(rises) < 0 < max(rises)


def test_the_same_sound_has_the_same_distortion_whatever_the_weights(voice):
    sentence = speak(voice, REQUESTS[0], DEFAULT)
    reweighed = replace(sentence, path=replace(sentence.path, preset=replace(DEFAULT, join={}, target={})))
    assert reweighed.path.local_costs.sum() != sentence.path.local_costs.sum()
    assert np.array_equal(phone_distortions(reweighed), phone_distortions(sentence))


def test_steps_in_the_rendered_sound_count_and_its_volume_does_not(voice):
    sentence = speak(voice, REQUESTS[0], DEFAULT)
    joins = sentence.unit_bounds_s[:-1][sentence.path.joined] * sentence.rate
    is_odd_run = np.searchsorted(joins, np.arange(len(sentence.samples))) % 2 == 1

    def distortion(gain):
        return phone_distortions(replace(sentence, samples=(sentence.samples * gain).astype(np.float32))).mean()

    assert distortion(np.where(is_odd_run, 0.1, 1)) > 1.1 * distortion(1)
    assert distortion(0.5) == pytest.approx(distortion(1), rel=0.05)


def test_ignoring_the_joins_is_worse(voice):
    rough = speak_all(voice, REQUESTS, replace(DEFAULT, join={}))
    assert sum(worse_by(speak_all(voice, REQUESTS, DEFAULT), rough).values()) > 0
