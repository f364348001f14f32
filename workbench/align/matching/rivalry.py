"""Scores many texts against one recording quickly, so that its own text can be compared with rivals.

Forced alignment lays any text over any sound, and models that were trained on wrong texts find those texts plausible.
So a text is never scored by models that learned from its recording, and its score is read between two anchors: the best
that any string of phones could do, and what unrelated text of the same length does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.observations import spliced
from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.kernel import kernel
from workbench.dsp.quantiles import median
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.reading import Word, phones_of

_FRAME_STEP = 2
_WORST = -12.0
"""The lowest log-likelihood of a frame, relative to its best state. One odd sound then cannot condemn a text."""
_PAUSE_COST = 8.0
_DECOYS = 7
_LEAST_SPAN = 40.0
"""Where the decoys cost hardly more than the best string, as when every recording says the same, nothing is blamed."""
LONGEST_FRAMES = 60 * FRAMES_PER_S
"""The work grows with the square of a recording's length, so longer ones are not scored."""


def phone_string(words: Sequence[Word], phoneset: PhoneSet) -> Ints:
    """Returns the phones of each word's first pronunciation, with a pause around every word."""
    numbers = [SILENCE_NUMBER]
    for word in words:
        numbers += [phoneset.numbers.get(name, SILENCE_NUMBER) for name in phones_of(word.pronunciations[0])]
        numbers.append(SILENCE_NUMBER)
    return padded(np.array(numbers))


def padded(phones: Ints) -> Ints:
    """Returns the phones with a pause at each end, and never two pauses in a row."""
    phones = np.concatenate([[SILENCE_NUMBER], phones, [SILENCE_NUMBER]]).astype(np.int64)
    return np.asarray(phones[np.append(True, (phones[1:] != SILENCE_NUMBER) | (phones[:-1] != SILENCE_NUMBER))])


def most_misfit(phones: Ints) -> float:
    """Returns the highest `Scale.misfit` that a right text is expected to have. A short one varies more by chance."""
    return float(0.4 + 1.1 / max(int(np.count_nonzero(phones != SILENCE_NUMBER)), 1) ** 0.5)


def excerpts(stream: Ints, spoken: Ints, like: Ints, seed: int) -> list[Ints]:
    """Returns decoys for a string: random stretches of `stream` with as many spoken phones.

    `spoken` holds the positions in `stream` that are not pauses.
    """
    count = int(np.clip(np.count_nonzero(like != SILENCE_NUMBER), 1, len(spoken)))
    starts = np.random.default_rng(seed).integers(0, len(spoken) - count + 1, _DECOYS)
    return [padded(stream[spoken[start] : spoken[start + count - 1] + 1]) for start in starts]


def scrambles(phones: Ints) -> list[Ints]:
    """Returns decoys that are made from the string itself, by reading it backwards from different places."""
    return [padded(np.roll(phones[::-1], turn * len(phones) // _DECOYS)) for turn in range(_DECOYS)]


@dataclass(frozen=True, eq=False)
class Hearing:
    """A recording as some models hear it."""

    scores: Floats
    """With shape (frames, 3 * phones): each state's log-likelihood, relative to that of the frame's best state."""

    @staticmethod
    def of(acoustics: Acoustics, frames: Floats) -> "Hearing":
        observed = spliced(frames, np.arange(0, len(frames), _FRAME_STEP)) @ acoustics.projection
        plain = acoustics.plain
        weighted = plain.means * plain.precisions
        scores = observed @ weighted.T - 0.5 * np.square(observed) @ plain.precisions.T
        scores += plain.log_peaks - 0.5 * (weighted * plain.means).sum(axis=1)
        pause = slice(3 * SILENCE_NUMBER, 3 * SILENCE_NUMBER + 3)
        scores[:, pause] = np.maximum(scores[:, pause].max(axis=1), acoustics.pauses.best(observed)[0])[:, None]
        scores -= scores.max(axis=1, keepdims=True)
        return Hearing(np.maximum(scores, _WORST, out=scores))

    def cost(self, phones: Ints) -> float:
        """Returns the negative log-likelihood of the best way to lay a `padded` string over the recording.

        Each pause in the string may be left out. A string that is too long for the recording has the highest cost.
        """
        is_spoken = phones != SILENCE_NUMBER
        states = (3 * phones[:, None] + np.arange(3))[is_spoken[:, None] | (np.arange(3) == 0)]
        scratch = np.full(4 * (len(states) + 2), -np.inf)
        return -max(_best_total(self.scores, states, scratch), _WORST * len(self.scores))

    @property
    def least_cost(self) -> float:
        """The cost of the best string of all, in which any phone may follow any other."""
        return -_free_total(self.scores, np.full(self.scores.shape[1], -np.inf))


@dataclass(frozen=True, eq=False)
class Scale:
    """A recording with the two anchors between which the cost of a text is read."""

    hearing: Hearing
    least: float
    unrelated: float

    @staticmethod
    def of(acoustics: Acoustics, frames: Floats, decoys: Sequence[Ints]) -> "Scale":
        hearing = Hearing.of(acoustics, frames)
        return Scale(hearing, hearing.least_cost, float(median(np.array([hearing.cost(each) for each in decoys]))))

    def misfit(self, phones: Ints) -> float:
        """Returns 0 for a string that no other could better, and about 1 for one that is no better than the decoys."""
        return (self.hearing.cost(phones) - self.least) / max(self.unrelated - self.least, _LEAST_SPAN)


@kernel
def _best_total(scores: Floats, states: Ints, scratch: Floats) -> float:
    """`scratch` holds four rows of minus infinity, each two longer than `states`.

    Two rows take turns to hold the totals, and two hold the prices of arriving from one and from two nodes back. The
    inner loop then has no branches, so it runs on vector instructions.
    """
    count, pause = len(states), 3 * SILENCE_NUMBER
    width = count + 2
    old, new, steps, skips = scratch[:width], scratch[width:], scratch[2 * width :], scratch[3 * width :]
    for node in range(1, count):
        is_inner_pause = states[node] == pause and node < count - 1
        steps[node] = -_PAUSE_COST if is_inner_pause else 0.0
        if not is_inner_pause and node > 1 and states[node - 1] == pause:
            skips[node] = 0.0
    old[2] = 0.0
    for frame in range(len(scores)):
        heard = scores[frame]
        for node in range(min(count, 2 * frame + 2)):
            best, stepping, skipping = old[node + 2], old[node + 1] + steps[node], old[node] + skips[node]
            best = stepping if stepping > best else best
            new[node + 2] = skipping if skipping > best else best
        for node in range(min(count, 2 * frame + 2)):
            new[node + 2] += heard[np.uint64(states[node])]
        old, new = new, old
    return float(max(old[count + 1], old[count]))


@kernel
def _free_total(scores: Floats, totals: Floats) -> float:
    finished = 0.0
    for frame in range(len(scores)):
        entering, finished = finished, -np.inf
        for onset in range(0, len(totals), 3):
            totals[onset + 2] = max(totals[onset + 2], totals[onset + 1]) + scores[frame, onset + 2]
            totals[onset + 1] = max(totals[onset + 1], totals[onset]) + scores[frame, onset + 1]
            totals[onset] = max(totals[onset], entering) + scores[frame, onset]
            finished = max(finished, totals[onset + 2])
    return float(finished)
