import numpy as np
import pytest

from workbench.engine.models.regression import fit_factors
from workbench.engine.pipeline import Request, make_plan
from workbench.engine.preset import builtin_preset
from workbench.engine.units.context import CONTEXT_WIDTH, Context, Place, describe
from workbench.engine.units.table import LabelledSpeech, cut_units
from workbench.formats.phoneset_file import builtin_phoneset
from workbench.speech.transcription import transcribe, without_words
from workbench.text import english

ENGLISH = builtin_phoneset("en")


def test_backfitting_solves_the_ridge_equations():
    rng = np.random.default_rng(0)
    context = np.zeros((400, CONTEXT_WIDTH), np.uint8)
    context[:, [Context.STRESS, Context.GROUP]] = rng.integers(0, 8, (400, 2))
    values = rng.normal(size=(400, 2)) + context[:, [Context.STRESS, Context.GROUP]]
    model = fit_factors(context, values, [(Context.STRESS,), (Context.GROUP,)], ENGLISH, shrinkage=5, rounds=60)
    design = np.hstack([np.eye(8)[context[:, Context.STRESS]], np.eye(8)[context[:, Context.GROUP]]])
    effects = np.linalg.solve(design.T @ design + 5 * np.eye(16), design.T @ (values - values.mean(axis=0)))
    assert model.predict(context) == pytest.approx(values.mean(axis=0) + design @ effects, abs=1e-3)


def test_context_of_a_known_phrase():
    transcription = transcribe(english.read("A banana, please?").words)
    assert " ".join(transcription.phones) == "pau ax b ax n ae n ax pau p l iy z pau"
    context = describe(transcription, ENGLISH)
    assert context[1:8, Context.STRESS].tolist() == [0, 0, 0, 1, 1, 0, 0]
    assert context[1:8, Context.TO_PHRASE_END].tolist() == [3, 2, 2, 1, 1, 0, 0]
    assert context[1:8, Context.FROM_ACCENT].tolist() == [1, 2, 2, 3, 3, 4, 4]
    assert context[[1, 2, 3, 7], Context.IN_WORD].tolist() == [Place.ALONE, Place.FIRST, Place.INSIDE, Place.LAST]
    assert context[[1, 9], Context.ENDING].tolist() == [1, 3]


def test_cuts_fall_on_marks_and_in_a_stop_s_closure():
    frames = np.zeros((61, 16), np.float32)
    frames[:, 0], frames[26, 14] = np.arange(61), -40
    marks = np.arange(30, 1500, 100)
    speech = LabelledSpeech(without_words(["aa", "t", "s"], ENGLISH), np.array([0, 1600, 3200, 4800]), marks, frames)
    units = cut_units(speech, 16000, ENGLISH)
    assert units.start.tolist() == [0, 0, 30, 830, 1600, 2080, 3200, 4000, 4800, 4800, 4800, 4800]
    assert units.edge[4:8, 0].tolist() == [20, 26, 40, 50]
    assert units.sound[6, 0] == 45
    assert units.slope[6, 0] == 1
    assert np.exp(units.sound[2, 15]) == pytest.approx(160)


def test_the_speaker_s_prosody_is_learned(voice):
    plan = make_plan(voice, Request("Please press the number, then press the number."), builtin_preset("default"))
    phones, durations = np.array(plan.transcription.phones), plan.durations_s.sum(axis=1)
    assert durations[phones == "er"].min() > 1.5 * durations[phones == "ax"].max()
    hz = np.exp(plan.sound[phones != "pau", :, 15])
    assert voice.models.f0_hz[0] * 0.8 < hz.min() < hz.max() < voice.models.f0_hz[2] * 1.2
    assert hz[-1].mean() < hz[:4].mean()
    assert plan.sound[1, 4, 15] == pytest.approx(plan.sound[2, 0, 15])
