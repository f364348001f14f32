import json

import numpy as np
import pytest

from workbench.engine.models.duration import fit_durations
from workbench.engine.models.intonation import POINTS, fit_intonation
from workbench.engine.targets.plan import parse_phones
from workbench.engine.units.context import TONES, Context, describe
from workbench.errors import WorkbenchError
from workbench.speech.reading import Syllable, checked_pronunciation, pronunciation_to_json
from workbench.text.languages.english import ENGLISH
from workbench.text.lexicon import format_pronunciation, parse_pronunciation

PHONES = ENGLISH.standard_phoneset


def context_of(phones):
    return describe(parse_phones(phones, PHONES), PHONES)


def test_each_phone_knows_the_tones_of_its_syllable_and_of_its_neighbours():
    rows = context_of("m aa^1 m aa1^4 pau aa^2")[:, TONES].tolist()
    assert [rows[at] for at in (1, 2, 3, 4, 6)] == [[1, 0, 4], [1, 0, 4], [4, 1, 0], [4, 1, 0], [2, 0, 0]]


def test_tones_are_typed_shown_and_stored_only_where_there_are_any():
    entry = parse_pronunciation("m aa^3 m aa", ENGLISH, PHONES)
    assert entry == (Syllable(("m", "aa"), 1, 3), Syllable(("m", "aa")))
    assert parse_pronunciation(format_pronunciation(entry, ENGLISH, PHONES), ENGLISH, PHONES) == entry
    stored = json.dumps(pronunciation_to_json(entry))
    assert stored == '[[["m", "aa"], 1, 3], [["m", "aa"], 0]]'
    assert checked_pronunciation(json.loads(stored)) == entry
    with pytest.raises(WorkbenchError, match="from 1 to 15"):
        parse_pronunciation("aa^55", ENGLISH, PHONES)


def test_the_models_learn_a_simulated_rising_and_falling_tone():
    rng = np.random.default_rng(0)
    context = np.vstack([context_of(" ".join(f"m aa^{tone}" for tone in rng.integers(1, 3, 6))) for _ in range(80)])
    slope = np.array([0, 0.2, -0.2])[context[:, Context.TONE]] * PHONES.nuclei[context[:, Context.PHONE]]
    intonation = fit_intonation(context, 5 + slope[:, None] * (POINTS - 0.5), PHONES)
    durations = fit_durations(context, 0.1 + slope / 10, PHONES)
    asked = context_of("m aa^1 m aa^2")
    contour, seconds = intonation.predict(asked), durations.predict(asked)
    assert contour[2, 3] - contour[2, 1] > 0.03
    assert contour[4, 3] - contour[4, 1] < -0.03
    assert seconds[2] > seconds[4] + 0.02


def test_a_voice_without_tones_has_no_factors_for_them(built_small_project):
    models = built_small_project.voice().models
    assert not models.intonation.shape.strides[list(TONES)].any()
    assert not models.duration.phones.strides[list(TONES)].any()
