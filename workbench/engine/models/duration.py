"""Duration in two stages: a length for each phrase, shared out among its phones by how much each varies."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.models.regression import FactorModel, fit_factors
from workbench.engine.units.context import Context as C
from workbench.engine.units.context import is_spoken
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
    """Of the phone model's error, by phone number."""
    rate: Floats
    """The speaking rate in syllables a second: a constant, then terms for group count, syllable count, the rate that
    the phone model implies, and each phone but the pause."""
    rate_limits: Floats

    def predict(self, context: Ints, two_stage: bool = True) -> Floats:
        """Seconds for each phone's row of `context`."""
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
    return _PHONE_MODEL_TERM + len(phoneset)


def fit_durations(context: Ints, durations_s: Floats, phoneset: PhoneSet) -> DurationModel:
    """Fit on the phones of many utterances, end to end with their pauses."""
    spoken = is_spoken(context)
    rows, seconds = context[spoken], np.minimum(durations_s[spoken], _LONGEST_S)
    phones = fit_factors(rows, seconds[:, None], _FACTORS, phoneset, shrinkage=12)
    first_guess = np.clip(phones.predict(rows)[:, 0], _SHORTEST_S, _LONGEST_S)
    errors = (seconds - first_guess) ** 2
    counts = np.bincount(rows[:, C.PHONE], minlength=len(phoneset))
    variance = (np.bincount(rows[:, C.PHONE], errors, len(phoneset)) + 5 * errors.mean() + 1e-8) / (counts + 5)

    phrase, terms, syllables = _phrases(context, first_guess, len(phoneset))
    lengths = np.maximum(np.bincount(phrase, seconds), _SHORTEST_S)
    rates = syllables / lengths
    return DurationModel(phones, variance, _fit_rate(terms, lengths, syllables), np.array([rates.min(), rates.max()]))


def _fit_rate(terms: Floats, lengths_s: Floats, syllables: Floats) -> Floats:
    """Fit a correction to the phone model's rate. On its own, a rate regression knows less than that model does."""
    guessed_s = syllables / terms[:, _PHONE_MODEL_TERM]
    # Linear in the length's error: the mean of the rates themselves would make phrases too short.
    shortfall = terms[:, _PHONE_MODEL_TERM] * (1 - lengths_s / guessed_s)
    # A long phrase's rate is known better and matters more.
    weighted = terms * guessed_s[:, None]
    ridge = np.diag(np.r_[1e-6, np.full(terms.shape[1] - 1, _RATE_SHRINKAGE_S)])
    rate = np.linalg.solve(weighted.T @ terms + ridge, weighted.T @ shortfall)
    rate[_PHONE_MODEL_TERM] += 1
    return np.asarray(rate)


def _phrases(context: Ints, first_guess_s: Floats, phone_count: int) -> tuple[Ints, Floats, Floats]:
    """Each spoken phone's phrase; each phrase's terms of the rate regression; and its number of syllables."""
    spoken = is_spoken(context)
    phrase = np.cumsum(spoken & ~np.append(False, spoken[:-1]))[spoken] - 1
    starts, count = context[spoken, C.STARTS], int(phrase[-1]) + 1
    syllables, groups = np.bincount(phrase, starts > 0), np.bincount(phrase, starts > 1)
    terms = np.zeros((count, _PHONE_MODEL_TERM + phone_count))
    terms[:, 0] = 1
    terms[np.arange(count), np.minimum(groups, _MOST_GROUPS).astype(int)] = 1
    terms[np.arange(count), _MOST_GROUPS + np.minimum(syllables, _MOST_SYLLABLES).astype(int)] = 1
    # Phones count by their share of the phrase: on held-out speech, plain counts do no better.
    tally = np.bincount(phrase * phone_count + context[spoken, C.PHONE], minlength=count * phone_count)
    terms[:, -phone_count:] = tally.reshape(count, phone_count) * (4 / syllables[:, None])
    terms[:, _PHONE_MODEL_TERM] = syllables / np.bincount(phrase, first_guess_s)
    return phrase, terms, syllables.astype(np.float64)
