"""Each system's mean and each pair's test, from the listeners who count."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from workbench.formats.ratings import Rating, Ratings
from workbench.listening.analysis import crossed
from workbench.listening.analysis.crossed import ALPHA, Estimate, Scores
from workbench.listening.analysis.exact import binomial_interval, binomial_p, holm
from workbench.listening.analysis.outcomes import PAIRED, SHARES, Outcomes, outcomes_of
from workbench.listening.analysis.screening import Standing, screen
from workbench.listening.model import Kind
from workbench.progress import Progress, counted, silent


@dataclass(frozen=True)
class SystemMean:
    system: str
    scale: str
    n: int
    listeners: int
    mean: float
    low: float | None
    high: float | None
    z_mean: float | None = None
    z_low: float | None = None
    z_high: float | None = None


@dataclass(frozen=True)
class Pair:
    a: str
    b: str
    scale: str
    n: int
    listeners: int
    estimate: float
    """`a` minus `b`; or the percentage that preferred `a`; or in ABX the percentage of right answers."""
    low: float | None
    high: float | None
    p_uncorrected: float | None
    p: float | None = None
    wins: int | None = None
    """Answers for `a`, or right answers."""
    ties: int | None = None
    losses: int | None = None
    p_binomial: float | None = None
    """The exact test of all answers pooled, uncorrected. It speaks only of these listeners and sentences."""

    @property
    def differs(self) -> bool:
        return self.p is not None and self.p < ALPHA


@dataclass(frozen=True)
class Summary:
    ratings: Ratings
    listeners: tuple[Standing, ...]
    counted: tuple[Rating, ...]
    """The ratings of the listeners who are included."""
    systems: tuple[SystemMean, ...]
    pairs: tuple[Pair, ...]

    @property
    def kind(self) -> str:
        return self.ratings.kind

    @property
    def scales(self) -> list[str]:
        return list(dict.fromkeys(each.scale for each in self.systems))

    def outcomes(self, scale: str) -> Outcomes:
        return outcomes_of([each for each in self.counted if each.scale == scale], self.kind)


def summarise(ratings: Ratings, progress: Progress = silent, keep_all: bool = False) -> Summary:
    if keep_all:
        ratings = replace(ratings, decisions={each.listener: True for each in ratings.rows})
    standings = screen(ratings)
    included = {each.listener for each in standings if each.included}
    rows = tuple(each for each in ratings.rows if each.listener in included)
    systems: list[SystemMean] = []
    pairs: list[Pair] = []
    for scale in dict.fromkeys(each.scale for each in rows):
        outcomes = outcomes_of([each for each in rows if each.scale == scale], ratings.kind)
        names = sorted(set(outcomes.systems), key=lambda name: (name.casefold(), name))
        systems += _means(outcomes, names, scale, ratings.kind)
        tested = list(_pairs(outcomes, names, scale, ratings.kind, progress))
        corrected = holm([pair.p_uncorrected for pair in tested])
        pairs += [replace(pair, p=p) for pair, p in zip(tested, corrected, strict=True)]
    return Summary(ratings, tuple(standings), rows, tuple(systems), tuple(pairs))


def _means(outcomes: Outcomes, names: Sequence[str], scale: str, kind: str) -> Iterator[SystemMean]:
    z_scores = outcomes.z_scores()
    for name in names:
        own = outcomes.systems == name
        scores = outcomes.where(own)
        raw = crossed.mean(scores, 100 if kind in SHARES else 0)
        low, high = _interval(raw, scores, kind)
        result = SystemMean(name, scale, int(own.sum()), raw.listeners, float(scores.values.mean()), low, high)
        if kind not in SHARES:
            z = crossed.mean(outcomes.where(own, z_scores))
            result = replace(result, z_mean=z.value, z_low=z.interval()[0], z_high=z.interval()[1])
        yield result


def _interval(estimate: Estimate, scores: Scores, kind: str) -> tuple[float | None, float | None]:
    low, high = estimate.interval()
    if low is None or high is None or kind not in (*SHARES, Kind.TYPING):
        return low, high
    if kind in SHARES and not (scores.values == 50).any():
        exact = binomial_interval(int((scores.values > 50).sum()), len(scores.values))
        low, high = min(low, 100 * exact[0]), max(high, 100 * exact[1])
    return max(low, 0.0), min(high, 100.0)


def _pairs(outcomes: Outcomes, names: Sequence[str], scale: str, kind: str, progress: Progress) -> Iterator[Pair]:
    own = {name: outcomes.systems == name for name in names}
    gaps = np.diff(np.unique(outcomes.values.round(9)))
    step = float(gaps.min()) if len(gaps) else 1.0
    for a, b in counted(list(combinations(names, 2)), "Comparing systems", progress):
        if kind in PAIRED:
            if (met := own[a] & (outcomes.opponents == b)).any():
                yield _head_to_head(a, b, scale, outcomes.where(met), kind)
        elif found := crossed.difference(outcomes.where(own[a]), outcomes.where(own[b]), step):
            count, (low, high) = int((own[a] | own[b]).sum()), found.interval()
            yield Pair(a, b, scale, count, found.listeners, found.value, low, high, found.p())


def _head_to_head(a: str, b: str, scale: str, scores: Scores, kind: str) -> Pair:
    chance, step = (50, 100) if kind in SHARES else (0, 1)
    found, count = crossed.mean(scores, step), len(scores.values)
    wins, losses = int((scores.values > chance).sum()), int((scores.values < chance).sum())
    p, exact = found.p(chance, one_sided=kind == Kind.ABX), None
    if kind in SHARES:
        # Dependence among answers can only take evidence away, so the exact test is a floor.
        exact = binomial_p(wins, wins + losses, one_sided=kind == Kind.ABX)
        p = None if p is None else max(p, exact)
    low, high = _interval(found, scores, kind)
    pair = Pair(a, b, scale, count, found.listeners, found.value, low, high, p)
    return replace(pair, wins=wins, ties=count - wins - losses, losses=losses, p_binomial=exact)
