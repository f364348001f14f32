"""Follows a reader through a chapter, given phone models of that reader. `learning.py` makes the models."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.chapters.pauses import Pauses
from workbench.align.chapters.placing import Placed, place_in_turn
from workbench.align.chapters.spotting import Chain, Speech, Yardstick
from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S
from workbench.progress import Progress, one_blas_thread, silent
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Word

_DOUBTFUL_SHARE = 0.3
_WORST_LOSS, _WORST_LOSS_RATIO = 20.0, 4.0
"""A sentence is misread if its loss is past both this amount and this multiple of the chapter's median."""


@dataclass(frozen=True, eq=False)
class Chapter:
    frames: Floats
    sentences: Sequence[Sequence[Word]]
    """Each has at least one word."""
    phoneset: PhoneSet

    @cached_property
    def pauses(self) -> Pauses:
        return Pauses.of(self.frames)

    @cached_property
    def chains(self) -> list[Chain]:
        return [Chain.of(words, self.phoneset) for words in self.sentences]


@dataclass(frozen=True)
class Span:
    """A stretch of a chapter in seconds, and the number of the sentence that it holds, or None if it is not text."""

    start_s: float
    end_s: float
    sentence: int | None


@dataclass(frozen=True, eq=False)
class Follower:
    """Phone models that can follow one reader through a text."""

    acoustics: Acoustics
    yardstick: Yardstick

    def find(self, chapter: Chapter, stage: str = "", progress: Progress = silent) -> list[Span]:
        """Returns the sentences that were read and the speech between them that is not in the text, in order."""
        pauses, spans, reached = chapter.pauses, [], 0
        with one_blas_thread():
            speech = Speech.of(self.acoustics, chapter.frames, pauses)

        def add(first: int, last: int, sentence: int | None) -> None:
            if sentence is not None or speech.holds_words(first, last):
                start, end = pauses.stretch(first, last)
                spans.append(Span(start / FRAMES_PER_S, end / FRAMES_PER_S, sentence))

        found = place_in_turn(speech, chapter.chains, self.yardstick, stage, progress)
        losses = [self._loss(speech, chapter.chains[placed.sentence], placed) for placed in found]
        limit = max(_WORST_LOSS, _WORST_LOSS_RATIO * float(np.median(losses or 0)))
        for placed, loss in zip(found, losses, strict=True):
            if loss <= limit:
                add(reached, placed.first, None)
                add(placed.first, placed.last, placed.sentence)
                reached = placed.last
        add(reached, len(pauses) - 1, None)
        return spans

    def _loss(self, speech: Speech, chain: Chain, placed: Placed) -> float:
        """Returns how much more the worst part of a sentence costs than a doubtful fit would, in wrong steps.

        This shows words that were added or dropped, which the score of a whole long sentence would hide.
        """
        costs = speech.step_costs(chain.columns, placed.first, placed.last)
        lost = np.cumsum(np.r_[0, costs - self.yardstick.cost_at(_DOUBTFUL_SHARE)]) / self.yardstick.wrong_cost
        return float((lost - np.minimum.accumulate(lost)).max())
