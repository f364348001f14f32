"""Measures pace as the length that a text's phones predict, over the time that it took to say without its pauses."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S
from workbench.engine.units.features import ENERGY
from workbench.speech.reading import Break, Word, phones_of

_SPOKEN_DB = -28.0
_SHORTEST_PAUSE = 0.18 * FRAMES_PER_S
"""A shorter silence is the closure of a stop, and so part of the speech."""
_PHRASE_END_PHONES = 3
_SHRINKAGE = 0.5
_WORST_ERROR = 0.4
"""A recording whose text is wrong pulls no harder than one that is too long or short by this share."""


def spoken_s(frames: Floats) -> float:
    steps = np.diff(np.flatnonzero(frames[:, ENERGY] > _SPOKEN_DB))
    return float(steps[steps <= _SHORTEST_PAUSE].sum() + 1) / FRAMES_PER_S


def phone_count(words: Sequence[Word]) -> int:
    """Returns the length of a text in phones. The end of a phrase is drawn out, and so counts as a few more."""
    return sum(len(phones_of(word.pronunciations[0])) for word in words) + _PHRASE_END_PHONES * _phrase_count(words)


@dataclass(frozen=True, eq=False)
class PaceGauge:
    extras: dict[str, float] = field(default_factory=dict)
    """What each phone, syllable, word and phrase adds to `phone_count` for this speaker, in average phones."""

    @staticmethod
    def of(texts: Sequence[Sequence[Word]], spoken: Sequence[float]) -> tuple["PaceGauge", Floats]:
        """Fits a gauge by ridge regression. Also returns each recording's pace as a gauge without it would find it."""
        paces, known = np.full(len(texts), np.nan), [at for at, words in enumerate(texts) if words]
        if not known:
            return PaceGauge(), paces
        tallies, seconds = [_tally(texts[at]) for at in known], np.array(spoken)[known]
        counts, names = np.array([phone_count(texts[at]) for at in known]), sorted(set().union(*tallies))
        terms = np.array([[tally[name] for name in names] for tally in tallies], float)
        errors = counts * np.clip(seconds / counts / np.median(seconds / counts) - 1, -_WORST_ERROR, _WORST_ERROR)
        inverse = np.linalg.inv(terms @ terms.T + np.diag(_SHRINKAGE * counts + 5))
        shares = inverse @ errors
        left_out = errors - shares / np.diag(inverse)
        paces[known] = np.log(_bounded(counts, left_out) / seconds)
        return PaceGauge(dict(zip(names, (terms.T @ shares).tolist(), strict=True))), paces

    def pace(self, frames: Floats, words: Sequence[Word]) -> float:
        """Returns the log of the average phones a second, or NaN without words."""
        if not words:
            return np.nan
        extra = sum(self.extras.get(name, 0) * count for name, count in _tally(words).items())
        return float(np.log(_bounded(np.array(phone_count(words)), np.array(extra)) / spoken_s(frames)))


def _bounded(counts: Floats, extras: Floats) -> Floats:
    return counts * np.clip(1 + extras / counts, 1 - _WORST_ERROR, 1 + _WORST_ERROR)


def _phrase_count(words: Sequence[Word]) -> int:
    return sum(word.break_after != Break.NONE for word in words[:-1]) + bool(words)


def _tally(words: Sequence[Word]) -> Counter[str]:
    """Counts the things that take time. A larger weight lets the fit lean on a count sooner."""
    tally = Counter(phone for word in words for phone in phones_of(word.pronunciations[0]))
    tally["all phones"] = 3 * tally.total()
    tally["all syllables"] = 2 * sum(len(word.pronunciations[0]) for word in words)
    tally["all words"] = len(words)
    tally["content words"] = sum(not word.is_function for word in words)
    tally["all phrases"] = _phrase_count(words)
    tally["the sentence"] = 2
    return tally
