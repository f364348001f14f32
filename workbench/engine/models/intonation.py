"""Predicts log F0 as a level baseline for each accent phrase, plus a parabola over each phone.

An accent phrase, called a group in the code, is a run of words that share one accent.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.models.regression import FactorModel, fit_factors
from workbench.engine.units.context import Context as C
from workbench.engine.units.context import has_tones, is_spoken
from workbench.speech.phoneset import PhoneSet

POINTS = np.linspace(0, 1, 5)
"""The five places in a phone at which F0 is given: start, first half, centre, second half and end."""
_POWERS = np.vander(POINTS, 3, increasing=True)
_BASELINE_FACTORS = ((C.GROUP,), (C.GROUPS_LEFT,), (C.GROUP_LENGTH,), (C.ENDING, C.GROUPS_LEFT), (C.FROM_ACCENT,))
_SHAPE_FACTORS = (
    (C.FROM_ACCENT,),
    (C.STRESS,),
    (C.ENDING, C.TO_PHRASE_END),
    (C.FROM_PHRASE_START, C.STRESS),
    (C.IN_GROUP, C.GROUP_LENGTH),
    (C.IN_GROUP, C.FROM_ACCENT),
    (C.FROM_ACCENT, C.GROUPS_LEFT),
    (C.FROM_ACCENT, C.IN_SYLLABLE),
    (C.TO_PHRASE_END, C.IN_SYLLABLE),
    (C.FUNCTION_WORD,),
    (C.PHONE,),
    (C.LEFT,),
    (C.KIND, C.RIGHT_KIND),
)
_TONE_FACTORS = (
    (C.TONE, C.IN_SYLLABLE),
    (C.TONE, C.KIND),
    (C.TONE, C.TONE_BEFORE),
    (C.TONE, C.TONE_AFTER),
    (C.TONE, C.TO_PHRASE_END),
)


@dataclass(frozen=True)
class IntonationModel:
    baseline: FactorModel
    shape: FactorModel

    def predict(self, context: Ints) -> Floats:
        """Returns log F0 at the `POINTS` of each phone, as (phones, 5). It is continuous between pauses."""
        leaders, group = _groups(context)
        baseline = self.baseline.predict(context[leaders])[group]
        contour = baseline + self.shape.predict(context) @ _POWERS.T
        spoken = is_spoken(context)
        step = (contour[1:, :1] - contour[:-1, -1:]) * (spoken[1:] & spoken[:-1])[:, None]
        contour[:-1] += step / 2 * POINTS
        contour[1:] -= step / 2 * (1 - POINTS)
        return np.asarray(contour)


def fit_intonation(context: Ints, log_f0: Floats, phoneset: PhoneSet) -> IntonationModel:
    """Returns a model fitted to the phones of many utterances, given their log F0 at the `POINTS` as (phones, 5)."""
    spoken = is_spoken(context)
    rows = context[spoken]
    contour = np.clip(log_f0[spoken], *np.percentile(log_f0[spoken], [0.5, 99.5]))
    leaders, group = _groups(rows)
    weight = phoneset.voiced[rows[:, C.PHONE]] + 0.01
    level = np.bincount(group, contour.mean(axis=1) * weight) / np.bincount(group, weight)
    baseline = fit_factors(rows[leaders], level[:, None], _BASELINE_FACTORS, phoneset, shrinkage=5)
    factors = (*_TONE_FACTORS, *_SHAPE_FACTORS) if has_tones(rows) else _SHAPE_FACTORS
    parabolas = (contour - baseline.predict(rows[leaders])[group]) @ np.linalg.pinv(_POWERS).T
    return IntonationModel(baseline, fit_factors(rows, parabolas, factors, phoneset, shrinkage=15))


def _groups(context: Ints) -> tuple[Ints, Ints]:
    """Returns the first phone of each accent phrase, and the number of the accent phrase that each phone is in."""
    starts = context[:, C.STARTS] > 1
    starts[0] = True
    return np.flatnonzero(starts), np.cumsum(starts) - 1
