"""How well a stimulus's cost foretells its score."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.listening.analysis.outcomes import correlation
from workbench.listening.analysis.scoring import sentence_label
from workbench.listening.analysis.summary import Summary
from workbench.listening.model import Kind, ListeningTest, Stimulus

COSTS = {"mean": "Mean cost", "rms": "RMS cost", "largest": "Largest cost"}


@dataclass(frozen=True)
class RatedStimulus:
    stimulus: Stimulus
    text: str
    scale: str
    score: float
    n: int


@dataclass(frozen=True)
class Correlation:
    cost: str
    scale: str
    n: int
    pearson: float | None
    spearman: float | None


def rated_stimuli(test: ListeningTest, summary: Summary) -> Iterator[RatedStimulus]:
    """Those that have costs, worst first on each scale. In ABX no score is good or bad, so it has none."""
    for scale in summary.scales if summary.kind != Kind.ABX else ():
        outcomes = summary.outcomes(scale)
        numbers = {name: number for number, name in enumerate(outcomes.sentence_names)}
        of_system = {system.name: outcomes.systems == system.name for system in test.design.systems}
        rated = []
        for stimulus in test.stimuli:
            own = of_system[stimulus.system] & (
                outcomes.sentences == numbers.get(sentence_label(stimulus.sentence), -1)
            )
            if stimulus.costs and own.any():
                text, score = test.design.sentences[stimulus.sentence], float(outcomes.values[own].mean())
                rated.append(RatedStimulus(stimulus, text, scale, score, int(own.sum())))
        yield from sorted(rated, key=lambda each: each.score, reverse=summary.kind == Kind.TYPING)


def correlations(rated: Sequence[RatedStimulus]) -> Iterator[Correlation]:
    for scale in dict.fromkeys(each.scale for each in rated):
        scores = np.array([each.score for each in rated if each.scale == scale])
        for cost in COSTS:
            costs = np.array([each.stimulus.costs[cost] for each in rated if each.scale == scale])
            pearson, spearman = correlation(costs, scores), correlation(_ranks(costs), _ranks(scores))
            yield Correlation(cost, scale, len(scores), pearson, spearman)


def _ranks(values: Floats) -> Floats:
    """Equal values share their mean rank."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray(np.cumsum(counts) - (counts - 1) / 2)[places]
