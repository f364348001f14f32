"""Ratings as columns, with one outcome for each system that an answer was about."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Array, Bools, Floats, Ints
from workbench.formats.ratings import Rating
from workbench.listening.analysis.crossed import Scores
from workbench.listening.model import Kind

PAIRED = (Kind.PREFERENCE, Kind.COMPARISON, Kind.ABX)
SHARES = (Kind.PREFERENCE, Kind.ABX)
"""The kinds whose outcomes are percentages, with 50 as chance."""


@dataclass(frozen=True)
class Outcomes:
    values: Floats
    listeners: Ints
    sentences: Ints
    systems: Array
    opponents: Array
    listener_names: list[str]
    sentence_names: list[str]

    def where(self, chosen: Bools, values: Floats | None = None) -> Scores:
        return Scores(
            (self.values if values is None else values)[chosen], self.listeners[chosen], self.sentences[chosen]
        )

    def centred(self) -> Floats:
        """Without each listener's bias."""
        return self.values - self._listener_means(self.values)

    def z_scores(self) -> Floats:
        """Zero for a listener who always gave the same score."""
        centred, counts = self.centred(), np.bincount(self.listeners)[self.listeners]
        spread = np.sqrt(self._listener_means(centred**2) * counts / np.maximum(counts - 1, 1))
        return np.asarray(np.divide(centred, spread, out=np.zeros_like(centred), where=spread > 1e-9))

    def _listener_means(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.listeners, values) / np.bincount(self.listeners))[self.listeners]


def outcomes_of(rows: Sequence[Rating], kind: str) -> Outcomes:
    """Of one or more ratings on one scale."""
    values = np.array([each.score for each in rows], float)
    systems, opponents = [each.system for each in rows], [each.versus for each in rows]
    if kind in PAIRED:
        values = np.concatenate([values, values if kind == Kind.ABX else -values])
        rows, systems, opponents = [*rows, *rows], systems + opponents, opponents + systems
    if kind in SHARES:
        values = 100 * values if kind == Kind.ABX else 50 + 50 * values
    listener_names, listeners = _numbered([each.listener for each in rows])
    sentence_names, sentences = _numbered([each.sentence for each in rows])
    names = np.array(systems, object), np.array(opponents, object)
    return Outcomes(values, listeners, sentences, *names, listener_names, sentence_names)


def _numbered(names: Sequence[str]) -> tuple[list[str], Ints]:
    numbers = {name: number for number, name in enumerate(sorted(set(names)))}
    return list(numbers), np.array([numbers[name] for name in names])


def correlation(xs: Floats, ys: Floats) -> float | None:
    """Pearson's. None for fewer than three points, or if either side never varies."""
    if len(xs) < 3 or min(np.ptp(xs), np.ptp(ys)) < 1e-9:
        return None
    return float(np.corrcoef(xs, ys)[0, 1])
