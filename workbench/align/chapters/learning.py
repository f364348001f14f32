"""Learns phone models from chapters whose sentences have not been found yet.

The first models know only what holds for any speaker. They place the sentences of the first few minutes, better models
are trained on what they placed, and so on in turn until the places stay the same.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.chapters.following import Chapter, Follower
from workbench.align.chapters.placing import Placed, place_anywhere
from workbench.align.chapters.spotting import STEPS_PER_S, Speech, Yardstick
from workbench.align.flat_start import Transcribed, first_guess, train_from_text
from workbench.align.network import word_network
from workbench.dsp.framing import FRAMES_PER_S
from workbench.progress import Progress, one_blas_thread, silent

LEARNED_FRAMES = 360 * FRAMES_PER_S
"""How much of the chapters the models learn from."""
_STAGE = "Learning to follow the reader"
_MOST_ROUNDS = 6
_FOLDS = 4
_DOUBTED_SHARE = 1 / 6
_FAST_PHONE_S, _SLOW_PHONE_S = 0.065, 0.095
_MOST_PHONES = 200_000
_DECOYS = 60
_DECOY_STEPS = 3 * STEPS_PER_S
_CONVINCING = 0.65
"""The models have learned the speaker once the right text costs less than this share of what a wrong one does."""
_SETTLED = 0.9

_Found = tuple[int, Placed]
"""The number of a chapter, and a sentence that was placed in it."""


def learn_to_follow(chapters: Sequence[Chapter], progress: Progress = silent) -> Follower | None:
    """Returns models learned from the openings of the chapters, or None if their text does not seem to be spoken."""
    lengths = [min(len(each.frames), LEARNED_FRAMES) for each in chapters]
    share = min(LEARNED_FRAMES / sum(lengths), 1)
    openings = [_opening(each, round(length * share)) for each, length in zip(chapters, lengths, strict=True)]
    if not (openings := [each for each in openings if len(each.pauses) > 1]):
        return None
    phoneset, steps_per_phone = openings[0].phoneset, _likely_pace(chapters)
    acoustics, follower = first_guess([each.frames for each in openings], phoneset), None
    found: list[_Found] = []
    held_out: list[_Found] = []

    def report(*_: object) -> None:
        progress(_STAGE, done, _MOST_ROUNDS)

    with one_blas_thread():
        for done in range(_MOST_ROUNDS):
            report()
            heard = _Round.of(acoustics, openings)
            wrong = heard.wrong_cost(steps_per_phone)
            # Models fit whatever they are trained on, so they are judged on sentences that they have not seen.
            right = min(float(np.median([heard.cost(each) for each in held_out])), wrong) if held_out else wrong
            yardstick = Yardstick(steps_per_phone, right, wrong)
            follower = Follower(acoustics, yardstick) if right < _CONVINCING * wrong else None
            before, found = set(found), heard.placed(yardstick, report)
            is_settled = follower and len(before.intersection(found)) >= _SETTLED * len(found)
            if is_settled or len(found) < 2 or done == _MOST_ROUNDS - 1:
                break
            steps_per_phone = float(np.median([heard.pace(each) for each in found]))
            held_out = found[done % min(_FOLDS, len(found)) :: _FOLDS]
            ranked = sorted((each for each in found if each not in held_out), key=heard.cost)
            trusted = ranked[: len(ranked) - int(_DOUBTED_SHARE * len(ranked))]
            acoustics = train_from_text([heard.example(each) for each in trusted], [], phoneset, report)
    progress(_STAGE, _MOST_ROUNDS, _MOST_ROUNDS)
    return follower


def _opening(chapter: Chapter, frame_count: int) -> Chapter:
    """Returns the first frames of a chapter, without the text that the rest must hold even at a slow pace."""
    margin_s = 2 * frame_count / FRAMES_PER_S
    later_phones = max(len(chapter.frames) / FRAMES_PER_S - margin_s, 0) / _SLOW_PHONE_S
    phones = np.cumsum([chain.phone_count for chain in chapter.chains])
    most = min(max(phones[-1] - later_phones, margin_s / _FAST_PHONE_S), _MOST_PHONES)
    sentences = chapter.sentences[: int(np.searchsorted(phones, most)) + 1]
    return Chapter(chapter.frames[:frame_count], sentences, chapter.phoneset)


def _likely_pace(chapters: Sequence[Chapter]) -> float:
    """Returns the steps per phone if all the text is read and nothing else, within the range of usual speech."""
    speech_s = sum((each.pauses.starts[1:] - each.pauses.ends[:-1]).sum() for each in chapters) / FRAMES_PER_S
    phones = sum(chain.phone_count for each in chapters for chain in each.chains)
    return float(np.clip(speech_s / phones, _FAST_PHONE_S, _SLOW_PHONE_S)) * STEPS_PER_S


@dataclass(frozen=True)
class _Round:
    """The chapters as one set of models hears them."""

    chapters: Sequence[Chapter]
    speech: Sequence[Speech]

    @staticmethod
    def of(acoustics: Acoustics, chapters: Sequence[Chapter]) -> "_Round":
        return _Round(chapters, [Speech.of(acoustics, each.frames, each.pauses) for each in chapters])

    def placed(self, yardstick: Yardstick, progress: Progress) -> list[_Found]:
        return [
            (at, placed)
            for at, chapter in enumerate(self.chapters)
            for placed in place_anywhere(self.speech[at], chapter.chains, yardstick, progress)
        ]

    def cost(self, found: _Found) -> float:
        at, placed = found
        columns = self.chapters[at].chains[placed.sentence].columns
        return float(self.speech[at].step_costs(columns, placed.first, placed.last).mean())

    def pace(self, found: _Found) -> float:
        at, placed = found
        first, last = self.speech[at].pause_steps[[placed.first, placed.last]]
        return float((last - first) / (self.chapters[at].chains[placed.sentence].phone_count + 2))

    def example(self, found: _Found) -> Transcribed:
        chapter, placed = self.chapters[found[0]], found[1]
        start, end = chapter.pauses.stretch(placed.first, placed.last)
        words = chapter.sentences[placed.sentence]
        return Transcribed(chapter.frames[start:end], word_network(words, chapter.phoneset))

    def wrong_cost(self, steps_per_phone: float) -> float:
        """Returns the usual cost per step of decoys, which are pieces of the text laid over speech chosen at random."""
        columns = np.concatenate([chain.columns[1:-1] for each in self.chapters for chain in each.chains])
        silence, random, costs = self.chapters[0].chains[0].columns[:1], np.random.default_rng(0), []
        for number in range(_DECOYS):
            speech = self.speech[number % len(self.speech)]
            steps = speech.pause_steps
            first = int(random.integers(max(np.searchsorted(steps, steps[-1] - _DECOY_STEPS), 1)))
            last = min(int(np.searchsorted(steps, steps[first] + _DECOY_STEPS)), len(steps) - 1)
            count = int(2 * min(steps[last] - steps[first], 10 * _DECOY_STEPS) / steps_per_phone)
            decoy = columns.take(random.integers(len(columns)) + np.arange(count), mode="wrap")
            costs.append(speech.step_costs(np.r_[silence, decoy, silence], first, last).mean())
        return max(float(np.median(costs)), 1e-3)
