"""Estimates whose uncertainty respects that answers share listeners and share sentences.

An estimate is a weighted sum of scores. Its variance is that among listeners, plus whatever the variance among
sentences holds beyond noise. In a complete design these are the mean squares of a two-way analysis of variance.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from workbench.arrays import Floats, Ints

ALPHA = 0.05
FEWEST_SENTENCES = 5
"""With fewer, their spread cannot be estimated usefully, and a result holds for those sentences only."""
_MOST_DESIGN_CELLS = 10_000_000
_TINY = 1e-9


@dataclass(frozen=True)
class Scores:
    """Three columns of equal length. Listeners and sentences are numbered."""

    values: Floats
    listeners: Ints
    sentences: Ints


@dataclass(frozen=True)
class Estimate:
    value: float
    listeners: int
    error: float | None = None
    """The standard error; None if there are too few listeners to have one."""
    freedom: float = 1.0

    def interval(self) -> tuple[float, float] | tuple[None, None]:
        from scipy.special import stdtrit

        if self.error is None:
            return None, None
        reach = float(stdtrit(self.freedom, 1 - ALPHA / 2)) * self.error
        return self.value - reach, self.value + reach

    def p(self, null: float = 0.0, one_sided: bool = False) -> float | None:
        from scipy.special import stdtr

        if self.error is None:
            return None
        if not self.error:
            return 1.0
        t = (self.value - null) / self.error
        return float(stdtr(self.freedom, -t) if one_sided else 2 * stdtr(self.freedom, -abs(t)))


@dataclass(frozen=True)
class _Fit:
    scores: Scores
    weights: Floats
    residuals: Floats
    groups: Ints
    """The model has a mean for each group, and a coefficient for each column of `basis`."""
    basis: Floats
    """(ratings, columns), orthonormal, and orthogonal to the groups."""

    def leverages(self, clusters: Ints) -> Floats:
        """The share of each cluster's noise that the model absorbed, and that its residuals therefore lack."""
        firsts, shared = _crossed(clusters, self.groups)
        by_group = np.bincount(shared, self.weights) ** 2 / np.bincount(self.groups)[self.groups[firsts]]
        absorbed = np.bincount(clusters[firsts], by_group)
        for column in self.basis.T:
            absorbed += np.bincount(clusters, self.weights * column) ** 2
        sizes = np.bincount(clusters, self.weights**2)
        return np.asarray(absorbed / np.maximum(sizes, _TINY * sizes.max()))


def mean(scores: Scores, step: float = 0.0) -> Estimate:
    """`step` is the smallest amount by which one answer could have differed."""
    count = len(scores.values)
    residuals = scores.values - scores.values.mean()
    return _estimate(
        _Fit(scores, np.full(count, 1 / count), residuals, np.zeros(count, int), np.zeros((count, 0))), step
    )


def difference(first: Scores, second: Scores, step: float) -> Estimate | None:
    """First minus second, allowing for each listener's bias and each sentence's difficulty. None if unknowable."""
    listeners, sentences = (
        _numbered(np.concatenate(parts))
        for parts in ((first.listeners, second.listeners), (first.sentences, second.sentences))
    )
    both = Scores(np.concatenate([first.values, second.values]), listeners, sentences)
    is_first = (np.arange(len(listeners)) < len(first.values)).astype(float)
    nobody = np.zeros_like(listeners)
    # If each system has its own listeners or sentences, those cannot be allowed for, and count as noise instead.
    for factors in ((listeners, sentences), (listeners, nobody), (nobody, sentences), (nobody, nobody)):
        if fit := _contrast(both, is_first, *factors):
            estimate = _estimate(fit, step)
            is_lone = min(len(np.unique(side.listeners)) for side in (first, second)) < 2
            return Estimate(estimate.value, 1) if is_lone else estimate
    return None


def _numbered(labels: Ints) -> Ints:
    return np.unique(labels, return_inverse=True)[1]


def _crossed(one: Ints, other: Ints) -> tuple[Ints, Ints]:
    """The first rating in each combination of two factors, and each rating's combination."""
    _, firsts, combinations = np.unique(one * (other.max() + 1) + other, return_index=True, return_inverse=True)
    return firsts, combinations


def _centred(values: Floats, groups: Ints) -> Floats:
    return values - (np.bincount(groups, values) / np.bincount(groups))[groups]


def _contrast(scores: Scores, is_first: Floats, one: Ints, other: Ints) -> _Fit | None:
    """Least squares with two factors. The one with more levels is centred away, which needs no matrix."""
    groups, levels = (one, other) if one.max() >= other.max() else (other, one)
    if len(levels) * int(levels.max()) > _MOST_DESIGN_CELLS:
        return None
    design = np.column_stack([_centred((levels == level).astype(float), groups) for level in range(levels.max() + 1)])
    sizes, directions = np.linalg.eigh(design.T @ design)
    basis = design @ (directions[:, sizes > 1e-7] / np.sqrt(sizes[sizes > 1e-7]))

    def unexplained(values: Floats) -> Floats:
        centred = _centred(values, groups)
        return np.asarray(centred - basis @ (basis.T @ centred))

    contrast, rest = unexplained(is_first), unexplained(scores.values)
    size = float(contrast @ contrast)
    if size < 1e-6:
        return None
    residuals = rest - contrast * (contrast @ rest) / size
    return _Fit(scores, contrast / size, residuals, groups, np.column_stack([basis, contrast / sqrt(size)]))


def _estimate(fit: _Fit, step: float) -> Estimate:
    value = float(fit.weights @ fit.scores.values)
    listeners, sentences = _numbered(fit.scores.listeners), _numbered(fit.scores.sentences)
    variance, freedom, listener_count = _among(fit, listeners)
    if listener_count < 2 or freedom == 0:
        return Estimate(value, listener_count)
    negligible = (_TINY * float(np.abs(fit.scores.values).max())) ** 2
    noise = _noise(fit, listeners, sentences)
    if variance <= negligible:
        # Listeners who happen to agree exactly are not infinitely sure: one answer could have gone the other way.
        variance = max(noise or 0.0, (step * float(np.abs(fit.weights).max())) ** 2)
    by_sentence, sentence_freedom, sentence_count = _among(fit, sentences)
    if noise is not None and sentence_count >= FEWEST_SENTENCES and by_sentence > noise + negligible:
        extra = by_sentence - noise
        sentence_freedom = max(sentence_freedom, 1)
        pooled = (variance + extra) ** 2 / (variance**2 / freedom + by_sentence**2 / sentence_freedom)
        # Where the noise cancels most of both variances, that would fall to nearly 0 and the interval would burst.
        freedom = max(pooled, min(freedom, sentence_freedom))
        variance += extra
    return Estimate(value, listener_count, sqrt(variance) if variance > negligible else 0.0, freedom)


def _among(fit: _Fit, clusters: Ints) -> tuple[float, float, int]:
    """The estimate's variance with clusters as the unit, its degrees of freedom, and how many clusters have a say."""
    sizes, leverages = np.bincount(clusters, fit.weights**2), fit.leverages(clusters)
    has_say = sizes > _TINY * sizes.max()
    usable = has_say & (leverages < 1 - 1e-6)
    if not usable.any():
        return 0.0, 0.0, int(has_say.sum())
    pulls = np.bincount(clusters, fit.weights * fit.residuals)
    variance = float((pulls[usable] ** 2 / (1 - leverages[usable])).sum())
    effective_count = float(sizes.sum() ** 2 / (sizes**2).sum())
    return variance, max(effective_count - float(leverages[has_say].sum()), 1.0), int(has_say.sum())


def _noise(fit: _Fit, listeners: Ints, sentences: Ints) -> float | None:
    """The part of the variance that belongs to no listener and no sentence, and so is in both of theirs."""
    firsts, cells = _crossed(listeners, sentences)
    freedom = len(firsts) - int(listeners.max()) - int(sentences.max()) - float(fit.leverages(cells).sum())
    if freedom < 0.5:
        return None
    pulls: Floats = np.asarray(np.bincount(cells, fit.weights * fit.residuals), float)
    # One sweep removes both factors from a complete design. An incomplete one takes a few.
    is_complete = len(firsts) == (listeners.max() + 1) * (sentences.max() + 1)
    for _ in range(1 if is_complete else 8):
        pulls = _centred(_centred(pulls, listeners[firsts]), sentences[firsts])
    return float(pulls @ pulls) * len(firsts) / freedom
