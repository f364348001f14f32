"""Predicts phone durations in two stages.

The phone model first guesses each phone's duration from its context. A second model then predicts each phrase's
speaking rate, and so its length. The difference between that length and the sum of the guesses is shared among the
phones in proportion to the variance of each. A phrase runs from one pause to the next.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.models.regression import FactorModel, fit_factors
from workbench.engine.units.context import Context as C
from workbench.engine.units.context import has_tones, is_spoken
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Break

_FACTORS = (
    (C.PHONE,),
    (C.KIND, C.TO_PHRASE_END),
    (C.KIND, C.STRESS),
    (C.KIND, C.RIGHT_KIND),
    (C.KIND, C.LEFT_KIND),
    (C.KIND, C.IN_WORD),
    (C.KIND, C.IN_SYLLABLE),
    (C.KIND, C.SYLLABLE_IN_WORD),
    (C.KIND, C.FUNCTION_WORD),
    (C.FROM_PHRASE_START,),
    (C.GROUP_LENGTH,),
    (C.GROUPS_LEFT,),
    (C.FROM_ACCENT,),
    (C.LEFT,),
    (C.RIGHT,),
    (C.PHONE, C.STRESS),
    (C.PHONE, C.TO_PHRASE_END),
    (C.PHONE, C.RIGHT),
    (C.PHONE, C.LEFT),
)
_TONE_FACTORS = ((C.KIND, C.TONE), (C.TONE, C.TO_PHRASE_END))
_MOST_GROUPS, _MOST_SYLLABLES = 8, 24
_PHONE_MODEL_TERM = 1 + _MOST_GROUPS + _MOST_SYLLABLES
_RATE_SHRINKAGE_S = 50.0
_SHORTEST_S, _LONGEST_S = 0.02, 0.5
_PAUSES_S = {Break.NONE: 0.08, Break.PHRASE: 0.2, Break.SENTENCE: 0.45, Break.QUESTION: 0.45}
_FINAL_PAUSE_S = 0.25


@dataclass(frozen=True)
class DurationModel:
    phones: FactorModel
    variance: Floats
    """The variance of the phone model's error, by phone number."""
    rate: Floats
    """The coefficients of the regression that predicts a phrase's rate in syllables per second.

    They are a constant, then the terms for the number of accent phrases, for the number of syllables, for the rate that
    the phone model implies, and for each phone except the pause.
    """
    rate_limits: Floats
    """The lowest and the highest rate in the training data. Predicted rates are kept between them."""

    def predict(self, context: Ints, two_stage: bool = True) -> Floats:
        """Returns the duration in seconds of each phone in `context`. Pauses have fixed lengths, set by punctuation."""
        durations = np.clip(self.phones.predict(context)[:, 0], _SHORTEST_S, _LONGEST_S).astype(np.float64)
        spoken = is_spoken(context)
        if two_stage and spoken.any():
            first_guess, variance = durations[spoken], self.variance[context[spoken, C.PHONE]]
            phrase, terms, syllables = _phrases(context, first_guess, len(self.variance))
            lengths = syllables / np.clip(terms @ self.rate, *self.rate_limits)
            stretch = (lengths - np.bincount(phrase, first_guess)) / np.bincount(phrase, variance)
            durations[spoken] = np.maximum(first_guess + stretch[phrase] * variance, _SHORTEST_S / 2)
        durations[~spoken] = [_PAUSES_S[Break(ending)] for ending in context[~spoken, C.ENDING]]
        if not spoken[-1]:
            durations[-1] = _FINAL_PAUSE_S
        return durations


def rate_term_count(phoneset: PhoneSet) -> int:
    """Returns the length that `DurationModel.rate` has for a phone set."""
    return _PHONE_MODEL_TERM + len(phoneset)


def fit_durations(context: Ints, durations_s: Floats, phoneset: PhoneSet) -> DurationModel:
    """Returns a model fitted to the phones of many utterances, which are given end to end with their pauses."""
    spoken = is_spoken(context)
    rows, seconds = context[spoken], np.minimum(durations_s[spoken], _LONGEST_S)
    factors = (*_FACTORS, *_TONE_FACTORS) if has_tones(rows) else _FACTORS
    phones = fit_factors(rows, seconds[:, None], factors, phoneset, shrinkage=12)
    first_guess = np.clip(phones.predict(rows)[:, 0], _SHORTEST_S, _LONGEST_S)
    errors = (seconds - first_guess) ** 2
    counts = np.bincount(rows[:, C.PHONE], minlength=len(phoneset))
    variance = (np.bincount(rows[:, C.PHONE], errors, len(phoneset)) + 5 * errors.mean() + 1e-8) / (counts + 5)

    phrase, terms, syllables = _phrases(context, first_guess, len(phoneset))
    lengths = np.maximum(np.bincount(phrase, seconds), _SHORTEST_S)
    rates = syllables / lengths
    return DurationModel(phones, variance, _fit_rate(terms, lengths, syllables), np.array([rates.min(), rates.max()]))


def _fit_rate(terms: Floats, lengths_s: Floats, syllables: Floats) -> Floats:
    """Returns the coefficients for the speaking rate, fitted as a correction to the rate that the phone model implies.

    A regression that started from nothing would predict less well than the phone model does alone.
    """
    guessed_s = syllables / terms[:, _PHONE_MODEL_TERM]
    # The fitted value is linear in the error of the length. Fitting the rates themselves would make phrases too short.
    shortfall = terms[:, _PHONE_MODEL_TERM] * (1 - lengths_s / guessed_s)
    # A long phrase's rate is known better and matters more.
    weighted = terms * guessed_s[:, None]
    ridge = np.diag(np.r_[1e-6, np.full(terms.shape[1] - 1, _RATE_SHRINKAGE_S)])
    rate = np.linalg.solve(weighted.T @ terms + ridge, weighted.T @ shortfall)
    rate[_PHONE_MODEL_TERM] += 1
    return np.asarray(rate)


def _phrases(context: Ints, first_guess_s: Floats, phone_count: int) -> tuple[Ints, Floats, Floats]:
    """Returns the phrase number of each spoken phone, and each phrase's regression terms and number of syllables."""
    spoken = is_spoken(context)
    phrase = np.cumsum(spoken & ~np.append(False, spoken[:-1]))[spoken] - 1
    starts, count = context[spoken, C.STARTS], int(phrase[-1]) + 1
    syllables, groups = np.bincount(phrase, starts > 0), np.bincount(phrase, starts > 1)
    terms = np.zeros((count, _PHONE_MODEL_TERM + phone_count))
    terms[:, 0] = 1
    terms[np.arange(count), np.minimum(groups, _MOST_GROUPS).astype(int)] = 1
    terms[np.arange(count), _MOST_GROUPS + np.minimum(syllables, _MOST_SYLLABLES).astype(int)] = 1
    # Each phone's count is divided by the number of syllables, so that it does not grow with the phrase's length.
    tally = np.bincount(phrase * phone_count + context[spoken, C.PHONE], minlength=count * phone_count)
    terms[:, -phone_count:] = tally.reshape(count, phone_count) * (4 / syllables[:, None])
    terms[:, _PHONE_MODEL_TERM] = syllables / np.bincount(phrase, first_guess_s)
    return phrase, terms, syllables.astype(np.float64)
