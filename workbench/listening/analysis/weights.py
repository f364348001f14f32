"""Weights from listeners: those under which the stimulus that they preferred is the cheaper one.

The chance that one stimulus is preferred to another is a logistic function of the gap between their costs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.preset import Preset, all_settings, builtin_preset
from workbench.errors import WorkbenchError
from workbench.listening.analysis.outcomes import PAIRED, Outcomes
from workbench.listening.analysis.scoring import sentence_label
from workbench.listening.analysis.summary import Summary
from workbench.listening.model import Kind, ListeningTest, Stimulus
from workbench.progress import Progress, counted, silent

FEWEST_SENTENCES = 8
FEWEST_PREFERENCES = 40
_FOLDS = 8
_PULL = 4.0
"""Towards the present weights: a prior of half a logit for a typical gap in one sub-cost."""
_LIKENESS = 0.2
"""The assumed correlation among answers about the same two stimuli, which share all that the sub-costs miss."""


@dataclass(frozen=True)
class WeightFit:
    preset: Preset
    start: Preset
    keys: tuple[str, ...]
    """Of the weights that could be fitted."""
    preferences: int
    sentences: int
    agreement: float
    """The share of preferences foretold by weights that were fitted without their sentence."""
    present_agreement: float

    def findings(self) -> str:
        text = (
            f"Fitted to {self.preferences:,} preferences on {self.sentences} sentences. On sentences held out, the new "
            f"weights agree with {self.agreement:.0%} of them; those of {self.start.name} agree with "
            f"{self.present_agreement:.0%}, and chance is 50%."
        )
        if self.agreement <= max(self.present_agreement, 0.5) + 0.01:
            return f"{text} The new weights are no improvement."
        return f"{text} Confirm them with a new test, on other sentences."


@dataclass(frozen=True)
class _Contests:
    """A row for each two stimuli of one sentence."""

    sentences: Ints
    gaps: Floats
    """(contests, sub-costs): the second's sub-costs minus the first's."""
    wins: Floats
    """Of the first."""
    losses: Floats

    def where(self, chosen: Bools) -> "_Contests":
        return _Contests(self.sentences[chosen], self.gaps[chosen], self.wins[chosen], self.losses[chosen])

    def foretold(self, weights: Floats) -> float:
        for_first = (np.sign(self.gaps @ weights) + 1) / 2
        return float(for_first @ self.wins + (1 - for_first) @ self.losses)


def fit_listener_weights(test: ListeningTest, summary: Summary, scale: str, progress: Progress = silent) -> WeightFit:
    if summary.kind == Kind.ABX:
        raise WorkbenchError("an ABX test does not say which stimulus is better, so it cannot give weights")
    stimuli, start = [each for each in test.stimuli if each.sub_costs], builtin_preset("default")
    keys = [key for key in all_settings() if all(key in each.sub_costs for each in stimuli)]
    if len({each.system for each in stimuli}) < 2 or not keys:
        raise WorkbenchError("weights need a test of at least two presets that have sub-costs in common")
    contests = _contests(stimuli, keys, summary, scale)
    total = float((contests.wins + contests.losses).sum())
    count, sentences = round(total), np.unique(contests.sentences)
    if count < FEWEST_PREFERENCES or len(sentences) < FEWEST_SENTENCES:
        raise WorkbenchError(
            f"too few answers to fit weights: {count} preferences between presets on {len(sentences)} sentences, "
            f"where it takes {FEWEST_PREFERENCES} on {FEWEST_SENTENCES}"
        )
    present = np.array([float(start.get(key)) for key in keys])
    folds = np.searchsorted(sentences, contests.sentences) % _FOLDS
    foretold = sum(
        contests.where(folds == fold).foretold(_fit(contests.where(folds != fold), present))
        for fold in counted(range(_FOLDS), "Fitting weights", progress)
    )
    varies = np.asarray(contests.gaps.any(axis=0))
    typical = np.array([np.mean([each.sub_costs[key] for each in stimuli]) for key in keys]) * varies
    weights = _scaled_like(present, _fit(contests, present), typical)
    fitted = {key: float(weight) for key, weight, is_known in zip(keys, weights, varies, strict=True) if is_known}
    description = f"Weights fitted to the answers in the listening test {test.design.name}."
    preset = replace(start.changed(fitted), name="listeners", description=description)
    agreements = foretold / total, contests.foretold(present) / total
    return WeightFit(preset, start, tuple(fitted), count, len(sentences), *agreements)


def _contests(stimuli: list[Stimulus], keys: list[str], summary: Summary, scale: str) -> _Contests:
    rows = list(_meetings(stimuli, keys, summary.outcomes(scale), summary.kind)) if summary.counted else []
    table = np.array(rows).reshape(-1, 3 + len(keys))
    contests = _Contests(table[:, 0].astype(int), table[:, 3:], table[:, 1], table[:, 2])
    return contests.where(np.asarray(contests.gaps.any(axis=1) & (contests.wins + contests.losses > 0)))


def _meetings(stimuli: list[Stimulus], keys: list[str], outcomes: Outcomes, kind: str) -> Iterator[list[float]]:
    """The sentence, wins, losses and gaps of each contest."""
    merits = outcomes.values - (50 if kind == Kind.PREFERENCE else 0) if kind in PAIRED else outcomes.centred()
    merits = -merits if kind == Kind.TYPING else merits
    for number, label in enumerate(outcomes.sentence_names):
        rows = np.flatnonzero(outcomes.sentences == number)
        for one, other in combinations([each for each in stimuli if sentence_label(each.sentence) == label], 2):
            first, second = (rows[outcomes.systems[rows] == each.system] for each in (one, other))
            if kind in PAIRED:
                leads, worth = merits[first[outcomes.opponents[first] == other.system]], 1.0
            else:
                leads, worth = _implied_leads(merits, outcomes.listeners, first, second)
            gaps = [other.sub_costs[key] - one.sub_costs[key] for key in keys]
            yield [one.sentence, worth * (leads > 1e-9).sum(), worth * (leads < -1e-9).sum(), *gaps]


def _implied_leads(merits: Floats, listeners: Ints, first: Ints, second: Ints) -> tuple[Floats, float]:
    """Differences of scores within listeners, or else between them, and how much of an answer each is worth."""
    leads, is_own = merits[first, None] - merits[second], listeners[first, None] == listeners[second]
    return (leads[is_own], 1.0) if is_own.any() else (leads.ravel(), 1 / max(len(first), len(second), 1))


def _fit(contests: _Contests, present: Floats) -> Floats:
    from scipy.optimize import minimize
    from scipy.special import expit

    spreads = np.sqrt((contests.gaps**2).mean(axis=0))
    spreads[spreads == 0] = 1
    gaps, prior = contests.gaps / spreads, present * spreads * contests.gaps.any(axis=0)
    prior /= np.linalg.norm(prior) or 1
    worth = 1 / (1 + _LIKENESS * np.maximum(contests.wins + contests.losses - 1, 0))
    wins, losses = worth * contests.wins, worth * contests.losses

    def loss(weights: Floats) -> tuple[float, Floats]:
        leads = gaps @ weights
        # The present weights' proportions are the prior. Their overall size is left almost free.
        strayed = weights - 0.98 * prior * (prior @ weights)
        misfit = wins @ np.logaddexp(0, -leads) + losses @ np.logaddexp(0, leads)
        slope = gaps.T @ (losses * expit(leads) - wins * expit(-leads))
        return float(misfit + _PULL / 2 * (weights @ strayed)), slope + _PULL * strayed

    return np.asarray(minimize(loss, prior, jac=True, method="L-BFGS-B", bounds=[(0, None)] * len(prior)).x / spreads)


def _scaled_like(present: Floats, weights: Floats, typical: Floats) -> Floats:
    """So that a typical stimulus costs what it did, which keeps pruning and bonuses in proportion."""
    if (total := float(weights @ typical)) <= 0:
        raise WorkbenchError("the listeners did not prefer a lower value of any sub-cost, so no weights fit them")
    scaled = weights * (float(present @ typical) or 1.0) / total
    return np.minimum(scaled, all_settings()["join.f0"].high).round(3)
