from dataclasses import replace

import numpy as np
import pytest

from workbench.dsp.cepstra import mel_cepstra
from workbench.engine.pipeline import Request, make_plan, speak
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.engine.settings import SmoothingSettings
from workbench.engine.units.context import is_spoken
from workbench.engine.units.features import CEPSTRA, LOG_F0
from workbench.engine.waveform.render import render
from workbench.engine.waveform.smooth_pitch import pitch_change

PLAIN = builtin_preset("plain")
TEXTS = [
    "Many young women were running along a lonely river.",
    "We all know my old yellow wool will warm you in the morning.",
    "Seven small boats were waiting near the harbour wall.",
]


@pytest.fixture(scope="module")
def spoken(voice):
    return [speak(voice, Request(text), PLAIN) for text in TEXTS]


def smoothed(spoken, **settings):
    return [render(each.lattice, smoothing=SmoothingSettings(**settings)) for each in spoken]


def voiced_joins(sentence):
    rows = sentence.pool.columns.first[sentence.path.joined]
    voiced = sentence.voice.phoneset.voiced[sentence.pool.targets.context[:, 0]]
    return sentence.bounds[rows[voiced[rows] & voiced[rows - 1]]]


def test_the_filter_closes_spectral_steps(spoken):
    def step(sentence):
        cepstra, frames = mel_cepstra(sentence.samples, sentence.rate)[0], voiced_joins(sentence) * 200 // sentence.rate
        return np.linalg.norm(cepstra[frames + 2] - cepstra[frames - 1], axis=1).mean()

    assert sum(map(step, smoothed(spoken, join_spectrum=1))) < 0.85 * sum(map(step, spoken))


def test_the_filter_draws_units_to_their_targets(spoken):
    def distance(sentence):
        targets, centres = sentence.pool.targets, (sentence.bounds[1:] + sentence.bounds[:-1]) * 100 // sentence.rate
        gaps = mel_cepstra(sentence.samples, sentence.rate)[0][centres] - targets.sound[:, CEPSTRA]
        return np.linalg.norm(gaps[is_spoken(targets.context)], axis=1).mean()

    assert sum(map(distance, smoothed(spoken, target_spectrum=1))) < 0.9 * sum(map(distance, spoken))


def test_psola_closes_pitch_steps(spoken):
    def steps(sentence):
        log_periods, at = np.log(np.diff(sentence.marks)), np.searchsorted(sentence.marks, voiced_joins(sentence))
        return np.abs(log_periods[at + 1] - log_periods[at - 2])

    before, after = (np.concatenate(list(map(steps, each))) for each in (spoken, smoothed(spoken, join_pitch=1)))
    assert np.median(after) < 0.75 * np.median(before)


@pytest.mark.parametrize(
    ("before", "after", "is_closed"),
    [
        ([80] * 8, [88] * 8, True),
        ([80] * 8, [88, 110] * 4, False),
        ([80] * 8, [160] * 8, False),
        (range(60, 84, 3), range(84, 108, 3), False),
    ],
    ids=["a step", "creak", "an octave error", "a glide"],
)
def test_only_a_step_between_regular_periods_is_closed(spoken, before, after, is_closed):
    sentence = spoken[0]
    join = voiced_joins(sentence)[3]
    marks = join + np.cumsum([0, *before, *after]) - sum(before)
    far_apart = np.where(sentence.bounds == join, join, np.where(sentence.bounds < join, 0, 10**6))
    change = pitch_change(sentence.path, far_apart, marks, SmoothingSettings(join_pitch=1))
    assert change.any() == is_closed
    if is_closed:
        assert np.abs(np.diff(change - np.log(np.diff(marks)))).max() < 0.01


def test_the_account_of_changes_shows_only_what_was_on(spoken):
    (filtered,), (moved,) = smoothed(spoken[:1], join_spectrum=1), smoothed(spoken[:1], join_pitch=1)
    assert len(filtered.changes.semitones.values) == len(moved.changes.spectrum_db.values) == 0
    curve, joins = filtered.changes.spectrum_db, spoken[0].pool.columns.first[spoken[0].path.joined]
    assert np.abs(joins - curve.rows[curve.values.argmax()]).min() < 0.5
    assert 0.3 < np.abs(moved.changes.semitones.values).max() < 6


def test_a_cut_that_slides_keeps_the_length(spoken):
    for before, after in zip(spoken, smoothed(spoken, cut_slide_ms=20), strict=True):
        assert not np.array_equal(before.bounds, after.bounds)
        assert after.duration_s == pytest.approx(before.duration_s, abs=0.01)


@pytest.mark.parametrize("name", builtin_names())
def test_every_scheme_can_be_smoothed(voice, name):
    everything = SmoothingSettings(20, 1, 1, 1, 1, 1)
    preset = builtin_preset(name)
    before, after = (speak(voice, Request(TEXTS[2]), each) for each in (preset, replace(preset, smoothing=everything)))
    assert after.duration_s == pytest.approx(before.duration_s, rel=0.03)
    assert 0.5 < after.samples.std() / before.samples.std() < 2
    assert after.bounds[-1] == len(after.samples)


def test_the_predicted_range_is_widened_about_the_same_level(voice):
    flat, wide = (
        make_plan(voice, Request(TEXTS[0]), PLAIN.changed({"prosody.restore_range": share})).sound[1:-1, :, LOG_F0]
        for share in (0, 1)
    )
    assert wide.mean() == pytest.approx(flat.mean(), abs=0.001)
    assert 1.3 < wide.std() / flat.std() <= voice.models.f0_range[0] / voice.models.f0_range[1]
