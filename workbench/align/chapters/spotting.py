"""Scores a sentence wherever it might lie between two pauses of a long recording.

The search is coarser than forced alignment, so that it can try many places. Time moves in steps of 20 ms, the pauses
are cut out, and each phone is two nodes. Scores are gains over the garbage model, which stands for speech that is not
in the text: it takes the same cost at every step, whatever is said.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.chapters.pauses import Pauses
from workbench.align.observations import spliced
from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.kernel import kernel
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.reading import Break, Word, phones_of

_STEP_FRAMES = 4
STEPS_PER_S = FRAMES_PER_S // _STEP_FRAMES
_BLOCK_STEPS = 4096
_FIRST_HALF, _SECOND_HALF, _WORD_END = range(3)
"""A phone's columns in the table of costs. The end of a word may also take a breath."""
_WORST_COST = 25.0
_BREATH_COST = 2.0
_GARBAGE_SHARE = 0.6
_SHORTEST_WORD_STEPS = 8
_IN_WORD, _BETWEEN_WORDS, _AT_PUNCTUATION = 1.0, 0.5, 0.1
"""The share of a pause's cost that a sentence pays for running on through it."""
# The costs below are in units of what one step of a wrong text costs.
_RUN_ON_COST_PER_S, _FREE_PAUSE_S, _DEAREST_PAUSE_S = 30.0, 0.12, 1.5
_CUT_COST_PER_S, _CLEAR_PAUSE_S = 20.0, 0.3
_PACE_VARIANCE, _PHONE_VARIANCE = 0.02, 0.5
"""How the logarithm of duration varies from sentence to sentence, and from phone to phone."""
NEVER = -1e30


@dataclass(frozen=True, eq=False)
class Chain:
    """A sentence as a row of nodes, with one for silence at each end."""

    columns: Ints
    pause_shares: Floats

    @staticmethod
    def of(words: Sequence[Word], phoneset: PhoneSet) -> "Chain":
        columns, shares = [3 * SILENCE_NUMBER], [_AT_PUNCTUATION]
        for word in words:
            for name in phones_of(word.pronunciations[0]):
                columns += [3 * phoneset.numbers[name] + half for half in (_FIRST_HALF, _SECOND_HALF)]
                shares += [_IN_WORD, _IN_WORD]
            columns[-1] += _WORD_END - columns[-1] % 3
            shares[-1] = _BETWEEN_WORDS if word.break_after == Break.NONE else _AT_PUNCTUATION
        return Chain(np.array([*columns, columns[0]], np.uint32), np.array([*shares, shares[0]], np.float32))

    @property
    def phone_count(self) -> int:
        return len(self.columns) // 2 - 1


@dataclass(frozen=True)
class Yardstick:
    """What is expected of this speaker under one set of phone models."""

    steps_per_phone: float
    right_cost: float
    """The mean cost of a step when the text is what was said."""
    wrong_cost: float
    """The same when it is not."""

    def cost_at(self, share: float) -> float:
        """Returns the cost that lies a share of the way from that of the right text to that of a wrong one."""
        return self.right_cost + share * (self.wrong_cost - self.right_cost)


@dataclass(frozen=True, eq=False)
class Speech:
    """A recording without its pauses, as the cost of each step under each half phone."""

    costs: Floats
    """(steps, 3 * phones): how far the log-likelihood is below that of the state which suits the step best."""
    pause_steps: Ints
    """The step before which each pause lay."""
    pauses_s: Floats

    @staticmethod
    def of(acoustics: Acoustics, frames: Floats, pauses: Pauses) -> "Speech":
        # One step of silence is kept on each side of a pause, for the nodes at the ends of a sentence.
        runs = [
            np.arange(start - _STEP_FRAMES, end + _STEP_FRAMES, _STEP_FRAMES)
            for start, end in zip(pauses.ends[:-1], pauses.starts[1:], strict=True)
        ]
        at = np.clip(np.concatenate([np.zeros(0, np.int64), *runs]), 0, len(frames) - 1)
        costs = np.empty((len(at), 3 * acoustics.phone_count), np.float32)
        for first in range(0, len(at), _BLOCK_STEPS):
            block = slice(first, first + _BLOCK_STEPS)
            costs[block] = _costs(acoustics, spliced(frames, at[block]) @ acoustics.projection)
        return Speech(costs, np.cumsum([0, *map(len, runs)]), pauses.lengths_s)

    def holds_words(self, first: int, last: int) -> bool:
        """Says whether there is more between two pauses than a breath or a click."""
        silence_costs = self.costs[self.pause_steps[first] : self.pause_steps[last], 3 * SILENCE_NUMBER]
        return bool(np.count_nonzero(silence_costs > _BREATH_COST) >= _SHORTEST_WORD_STEPS)

    def step_costs(self, columns: Ints, first: int, last: int) -> Floats:
        """Returns the cost of each step when a chain with these columns fills the speech between two pauses."""
        costs = self.costs[self.pause_steps[first] : self.pause_steps[last]]
        along = np.empty(len(costs), np.float32)
        _trace(costs, columns, along)
        return along

    def spot(self, chain: Chain, first: int, entries: Floats, yardstick: Yardstick) -> tuple[Floats, Ints]:
        """Returns the best score with which a sentence ends at each pause from `first` on, and where it then began.

        `entries` holds the score with which it may begin at each of those pauses. A sentence pays for running on
        through a long pause, for beginning or ending at a short one, and for an unusual pace.
        """
        window, unit = slice(first, first + len(entries)), yardstick.wrong_cost
        steps, pauses_s = self.pause_steps[window], self.pauses_s[window]
        costs = self.costs[steps[0] : steps[-1]]
        garbage = np.minimum(costs[:, 3 * SILENCE_NUMBER], np.float32(yardstick.cost_at(_GARBAGE_SHARE)))
        run_on = unit * _RUN_ON_COST_PER_S * (np.clip(pauses_s, _FREE_PAUSE_S, _DEAREST_PAUSE_S) - _FREE_PAUSE_S)
        cut = _CUT_COST_PER_S / 2 * np.maximum(_CLEAR_PAUSE_S - pauses_s, 0)
        exits, origins, top = np.full(len(steps), NEVER), np.zeros(len(steps), np.int64), entries.max()
        arguments = chain.columns, chain.pause_shares, (entries - top - cut) * unit, exits, origins
        _spot(costs, garbage, steps - steps[0], run_on.astype(np.float32), *arguments)
        pace = np.log(np.maximum(steps - steps[origins], 1) / (yardstick.steps_per_phone * (chain.phone_count + 2)))
        pace_cost = pace**2 / (_PACE_VARIANCE + _PHONE_VARIANCE / chain.phone_count)
        return exits / unit + top - cut - pace_cost, origins + first


def _costs(acoustics: Acoustics, observed: Floats) -> Floats:
    plain = acoustics.plain
    weighted = plain.means * plain.precisions
    scores = observed @ weighted.T - 0.5 * np.square(observed) @ plain.precisions.T
    scores += plain.log_peaks - 0.5 * (weighted * plain.means).sum(axis=1)
    states = scores.reshape(len(observed), -1, 3)
    states[:, SILENCE_NUMBER] = acoustics.pauses.best(observed)[0][:, None]
    halves = np.empty_like(states)
    halves[..., _FIRST_HALF] = np.maximum(states[..., 0], states[..., 1])
    halves[..., _SECOND_HALF] = np.maximum(states[..., 1], states[..., 2])
    halves[..., _WORD_END] = np.maximum(halves[..., _SECOND_HALF], states[:, SILENCE_NUMBER, :1] - _BREATH_COST)
    return np.asarray(np.minimum(scores.max(axis=1)[:, None] - halves.reshape(scores.shape), _WORST_COST))


@kernel
def _spot(
    costs: Floats,
    garbage: Floats,
    pause_steps: Ints,
    run_on_costs: Floats,
    columns: Ints,
    pause_shares: Floats,
    entries: Floats,
    exits: Floats,
    origins: Ints,
) -> None:
    """A Viterbi search in which each path carries the pause where it began. Place 0 stands before the first node."""
    count = len(columns)
    scores, fresh = np.full(count + 1, NEVER, np.float32), np.full(count + 1, NEVER, np.float32)
    began, fresh_began = np.zeros(count + 1, np.int32), np.zeros(count + 1, np.int32)
    for pause in range(len(pause_steps) - 1):
        for node in range(count):
            scores[node + 1] -= run_on_costs[pause] * pause_shares[node]
        scores[0], began[0] = entries[pause], pause
        for step in range(pause_steps[pause], pause_steps[pause + 1]):
            gain = garbage[step]
            for node in range(count):
                arriving, staying, theirs, ours = scores[node], scores[node + 1], began[node], began[node + 1]
                fresh[node + 1] = max(arriving, staying) + gain
                fresh_began[node + 1] = theirs if arriving > staying else ours
            for node in range(count):
                scores[node + 1] = fresh[node + 1] - costs[step, columns[node]]
            for node in range(count):
                began[node + 1] = fresh_began[node + 1]
            scores[0] = NEVER
        exits[pause + 1], origins[pause + 1] = scores[count], began[count]


@kernel
def _trace(costs: Floats, columns: Ints, along: Floats) -> None:
    """A Viterbi search from the first node to the last, which fills in what each step of the best path costs."""
    totals, arrived = np.full(len(columns) + 1, -NEVER), np.zeros((len(costs), len(columns)), np.bool_)
    totals[0] = 0.0
    for step in range(len(costs)):
        for node in range(len(columns) - 1, -1, -1):
            arrived[step, node] = totals[node] < totals[node + 1]
            totals[node + 1] = min(totals[node], totals[node + 1]) + costs[step, columns[node]]
        totals[0] = -NEVER
    node = len(columns) - 1
    for step in range(len(costs) - 1, -1, -1):
        along[step] = costs[step, columns[node]]
        node -= int(arrived[step, node])
