"""Predicts pauses where the text has no punctuation.

A *stretch* is the words between two punctuation marks. One that is too long for a breath is parted at its best
juncture, and so are its parts in turn. The best juncture is of a kind at which the speaker often pauses, and is near
the middle. Lengths are counted in phones, which take about the same time in every language.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import log

import numpy as np

from workbench.arrays import Floats
from workbench.engine.units.table import LabelledSpeech
from workbench.speech.phrasing import Juncture, split_after
from workbench.speech.reading import Break, Word
from workbench.text.languages.base import Language

SHORTEST_BREATH, LONGEST_BREATH = 48, 72
_SHORTEST_PART = 12
_SHORTEST_PAUSE_S = 0.08
"""A shorter silence in a recording is more likely the closure of a stop."""
_BALANCE = 2.0
"""How strongly a juncture near the middle is preferred."""
_RULE_JUNCTURES = 30
"""The rule counts for as much as this many junctures of each kind in the corpus."""
_RULE_STRETCHES = 2.0
"""How much it counts against a length, in wrongly predicted stretches, to lie as far from the rule's as it can."""


@dataclass(frozen=True)
class PhrasingModel:
    pause_shares: Floats
    """For each kind of `Juncture`, the share of those in long stretches at which the speaker pauses."""
    breath: Floats
    """One number: the most phones that are spoken without a pause."""

    def with_breaks(self, words: Sequence[Word], language: Language, joined: Iterable[int] = ()) -> list[Word]:
        """Returns the words with a phrase break after each one at which the speaker would pause.

        No break comes before a word whose number is in `joined`.
        """
        lengths = _lengths(words)
        if sum(lengths) <= self.breath[0]:
            return list(words)
        starts, parted = [0, *accumulate(lengths)], list(words)
        pending = list(split_after(words, Break.PHRASE))
        scores = dict.fromkeys(joined, -np.inf)
        while pending:
            stretch = pending.pop()
            first, end = starts[stretch.start], starts[stretch.stop]
            if end - first <= self.breath[0]:
                continue
            # Only the first few breaths of an endless stretch are weighed at a time, which keeps the work linear.
            end, ranked = min(end, first + 4 * LONGEST_BREATH), []
            for at in stretch[1:]:
                before, after = starts[at] - first, end - starts[at]
                if after < _SHORTEST_PART:
                    break
                if at not in scores:
                    kind = language.juncture(words, at)
                    scores[at] = -np.inf if kind == Juncture.BOUND else log(self.pause_shares[kind])
                if before >= _SHORTEST_PART and scores[at] > -np.inf:
                    ranked.append((scores[at] + _BALANCE * log(before * after), at))
            if ranked:
                at = max(ranked)[1]
                parted[at - 1] = replace(words[at - 1], break_after=Break.PHRASE)
                pending += [range(stretch.start, at), range(at, stretch.stop)]
        return parted


PHRASING_RULE = PhrasingModel(np.array([0.005, 0.02, 0.08, 0.25, 0.5]), np.array([54.0]))
"""The model of a speaker about whose pauses nothing is known."""


def recorded_pauses(speech: LabelledSpeech, rate: int) -> set[int]:
    """Returns the numbers of the words in a recording that a pause parts from the word before."""
    return {
        word
        for (_, _, stop), (word, first, _) in pairwise(speech.transcription.word_spans())
        if speech.bounds[first] - speech.bounds[stop] >= _SHORTEST_PAUSE_S * rate
    }


def fit_phrasing(recordings: Iterable[LabelledSpeech], rate: int, language: Language) -> PhrasingModel:
    """Returns the rule, moved towards the speaker's own habits as far as the recordings give evidence of them."""
    seen, paused = np.zeros((2, len(Juncture)))
    breaths = np.arange(SHORTEST_BREATH, LONGEST_BREATH + 1.0)
    errors = _RULE_STRETCHES * np.abs(breaths - PHRASING_RULE.breath) / (LONGEST_BREATH - SHORTEST_BREATH)
    for speech in recordings:
        words, pauses = speech.transcription.words, recorded_pauses(speech, rate)
        for stretch, length in _long_stretches(words):
            errors += (length > breaths) == pauses.isdisjoint(stretch[1:])
            for at in stretch[1:]:
                kind = language.juncture(words, at)
                seen[kind] += 1
                paused[kind] += at in pauses
    # The rule is scaled to this speaker's readiness to pause, so that a kind that was seldom seen keeps its rank.
    readiness = (paused.sum() + 1) / (seen @ PHRASING_RULE.pause_shares + 1)
    expected = np.minimum(readiness * PHRASING_RULE.pause_shares, 1)
    return PhrasingModel((paused + _RULE_JUNCTURES * expected) / (seen + _RULE_JUNCTURES), breaths[[errors.argmin()]])


def _lengths(words: Sequence[Word]) -> list[int]:
    return [sum(len(syllable.phones) for syllable in word.pronunciations[0]) for word in words]


def _long_stretches(words: Sequence[Word]) -> Iterator[tuple[range, int]]:
    """Returns each stretch that some speaker might part, with its length."""
    lengths = _lengths(words)
    for stretch in split_after(words, Break.PHRASE):
        if (length := sum(lengths[stretch.start : stretch.stop])) > SHORTEST_BREATH:
            yield stretch, length
