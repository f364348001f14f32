"""Finds out how far a speaker's right texts stray under the challenges of `slips.py`, and so where a slip begins.

Each trial is of a recording that the models did not learn from, as a new take is. Trials with one word changed then
show how far the models can be trusted, whatever the language and however few the recordings.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from workbench.align.matching.slips import Challenge, WordModels
from workbench.align.network import AlignmentFailed
from workbench.align.training import Labelled
from workbench.dsp.framing import FRAMES_PER_S
from workbench.progress import Progress, counted, silent
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word

_FEWEST_TRIALS, _MOST_TRIALS, _PLANTED_TRIALS = 12, 64, 24
_LONGEST_TRIAL = 12 * FRAMES_PER_S
_FOLDS = 4
_LEAST_LIMIT, _SPREADS = 300.0, 2.0
_OMISSION_SHARE = 0.2
_USELESS = 0.3


@dataclass(frozen=True, eq=False)
class Example:
    labelled: Labelled
    words: Sequence[Word]


@dataclass(frozen=True, eq=False)
class SlipFinder:
    models: WordModels
    limit: float
    """The highest misfit that a right text is expected to have."""
    reliability: float = 0.0
    """The share of planted wrong words that were caught."""

    @staticmethod
    def of(examples: Sequence[Example], phoneset: PhoneSet, progress: Progress = silent) -> "SlipFinder | None":
        """Returns None if the examples are too few, or give models that cannot tell a wrong word."""
        fitting = [each for each in examples if each.words and len(each.labelled.frames) <= _LONGEST_TRIAL]
        if len(fitting) < _FEWEST_TRIALS:
            return None
        random, vocabulary = np.random.default_rng(0), [word for each in fitting for word in each.words]
        # A long text strays further by chance, and prompts are whole sentences, so short texts are drawn less often.
        weights = np.array([min(len(each.words), 8) ** 2 for each in fitting], float)
        count = min(len(fitting), _MOST_TRIALS)
        trials = [fitting[at] for at in random.choice(len(fitting), count, replace=False, p=weights / weights.sum())]
        folds, right, wrong = [], [], []
        for at in counted(range(count), "Learning to check words", progress):
            if at < _FOLDS:
                folds.append(_models([each for each in examples if each not in trials[at::_FOLDS]], phoneset))
            frames, words = trials[at].labelled.frames, list(trials[at].words)
            with suppress(AlignmentFailed):
                right.append(folds[at % _FOLDS].challenge(frames, words).misfit)
                place, other = random.integers(len(words)), vocabulary[random.integers(len(vocabulary))]
                if at < _PLANTED_TRIALS and other.pronunciations[0] not in words[place].pronunciations:
                    words[place] = other
                    wrong.append(folds[at % _FOLDS].challenge(frames, words))
        if not wrong:
            return None
        lower, upper = np.quantile(right, [0.25, 0.75]).tolist()
        finder = SlipFinder(_models(examples, phoneset), max(upper + _SPREADS * (upper - lower), _LEAST_LIMIT))
        reliability = float(np.mean([finder.strength(each) >= 1 for each in wrong]))
        return replace(finder, reliability=reliability) if reliability > _USELESS else None

    def strength(self, challenge: Challenge) -> float:
        """Returns 1 or more if the recording seems not to say its text."""
        return max(challenge.misfit, challenge.omission / _OMISSION_SHARE) / self.limit


def _models(examples: Sequence[Example], phoneset: PhoneSet) -> WordModels:
    return WordModels.of([each.labelled for each in examples], [each.words for each in examples], phoneset)
