"""Measures what a boundary model gains on corrections that it was not fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.relearning.boundaries import Lesson, fit_boundaries
from workbench.arrays import Floats
from workbench.progress import Progress, counted

FEWEST_LESSONS = 2
"""One utterance is needed to learn from, and one to hold out."""
_FOLDS = 5
_NEAR_S = 0.02 + 1e-9
_FAR_S = 0.1


@dataclass(frozen=True)
class Closeness:
    """How close automatic boundaries are to a person's."""

    within_20_ms: float
    """The share of boundaries, from 0 to 1."""
    mean_error_ms: float
    """No error counts for more than 100 ms, so that a few gross ones do not decide."""

    @staticmethod
    def of(errors_s: Sequence[Floats], lessons: Sequence[Lesson]) -> "Closeness":
        sizes = np.abs(np.concatenate(errors_s))
        weights = np.repeat([each.weight for each in lessons], [len(each.taught) for each in lessons])
        near, mean_s = (np.average(each, weights=weights) for each in (sizes <= _NEAR_S, sizes.clip(max=_FAR_S)))
        return Closeness(float(near), 1000 * float(mean_s))


@dataclass(frozen=True)
class Trial:
    boundaries: int
    before: Closeness
    after: Closeness

    @property
    def is_gain(self) -> bool:
        before, after = self.before, self.after
        return after.mean_error_ms < before.mean_error_ms and after.within_20_ms >= before.within_20_ms


def cross_validate(lessons: Sequence[Lesson], progress: Progress) -> Trial:
    """Holds out each fifth of the utterances in turn, and relabels it by a model that is fitted to the others."""
    folds, errors_s = min(_FOLDS, len(lessons)), {}
    for fold in counted(range(folds), "Testing on held-out corrections", progress):
        model = fit_boundaries([each for at, each in enumerate(lessons) if at % folds != fold])
        for each in lessons[fold::folds]:
            errors_s[each] = each.errors_s(model.moved(each.labels, each.groups, each.cues, each.rate))
    before = Closeness.of([each.errors_s(each.labels) for each in lessons], lessons)
    after = Closeness.of([errors_s[each] for each in lessons], lessons)
    return Trial(sum(len(each.taught) for each in lessons), before, after)
