"""Places the sentences of a text in a long recording, in their order, with gaps in either."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from workbench.align.chapters.spotting import NEVER, STEPS_PER_S, Chain, Speech, Yardstick
from workbench.arrays import Floats, Ints
from workbench.progress import Progress, counted, silent

_GAP_COST = 8.0
_BEHIND_GAIN = 400.0
"""A path that has gained this much less than the best is given up. It is the gain of about half a minute of speech."""
_AHEAD_STEPS = 45 * STEPS_PER_S
_CLEAR_GAIN = 15.0
_PROBE_EVERY = 32
_NONE = -1


@dataclass(frozen=True)
class Placed:
    """A sentence, and the pauses between which it is spoken. All three are given by their numbers."""

    sentence: int
    first: int
    last: int


class _Paths:
    """The best way to reach each pause with the sentences so far, both straight after a sentence and in a gap.

    A gap is any run of speech without text, of text that was not read, or of both. It costs the same however long it
    is. A path is known by its last link, which is an index into the rows of (sentence, first, last, link before).
    """

    def __init__(self, count: int) -> None:
        self.joined, self.in_gap = np.full(count, NEVER), np.full(count, -_GAP_COST)
        self.joined[0] = 0.0
        self.joined_links, self.gap_links = np.full((2, count), _NONE)
        self._rows: list[Ints] = []
        self._row_count = 0

    def copy(self) -> "_Paths":
        other = copy(self)
        other.joined, other.joined_links, other._rows = self.joined.copy(), self.joined_links.copy(), self._rows.copy()
        return other

    def entries(self, window: slice) -> Floats:
        return np.asarray(np.maximum(self.joined[window], self.in_gap[window]))

    def extend(self, sentence: int, window: slice, exits: Floats, origins: Ints) -> None:
        before = np.where(self.joined >= self.in_gap, self.joined_links, self.gap_links)
        is_useful = exits > self.in_gap[window]
        firsts, lasts = origins[is_useful], window.start + np.flatnonzero(is_useful)
        self._rows.append(np.column_stack([np.full(len(lasts), sentence), firsts, lasts, before[firsts]]))
        self.joined[:] = NEVER
        self.joined[lasts], self.joined_links[lasts] = exits[is_useful], self._row_count + np.arange(len(lasts))
        self._row_count += len(lasts)
        opened = np.maximum.accumulate(self.joined) - _GAP_COST
        sources = np.maximum.accumulate(np.where(self.joined - _GAP_COST >= opened, np.arange(len(opened)), 0))
        self.gap_links = np.where(opened > self.in_gap, self.joined_links[sources], self.gap_links)
        self.in_gap = np.maximum(opened, self.in_gap)

    def best(self) -> list[Placed]:
        link = (self.joined_links if self.joined[-1] >= self.in_gap[-1] else self.gap_links)[-1]
        rows, placed = np.concatenate([np.zeros((0, 4), np.int64), *self._rows]), []
        while link != _NONE:
            sentence, first, last, link = rows[link].tolist()
            placed.append(Placed(sentence, first, last))
        return placed[::-1]


def place_anywhere(
    speech: Speech, chains: Sequence[Chain], yardstick: Yardstick, progress: Progress = silent
) -> list[Placed]:
    """Tries every sentence at every pause. This suits rough models, but its time is that of text times speech."""
    paths, window = _Paths(len(speech.pause_steps)), slice(0, len(speech.pause_steps))
    for number, chain in enumerate(counted(chains, "", progress)):
        paths.extend(number, window, *speech.spot(chain, 0, paths.entries(window), yardstick))
    return paths.best()


def place_in_turn(
    speech: Speech, chains: Sequence[Chain], yardstick: Yardstick, stage: str = "", progress: Progress = silent
) -> list[Placed]:
    """Tries each sentence near the end of those before it, so that the time is in proportion to the length.

    When sentences go missing, one is now and then sought in all the rest of the recording. If it is there, the reader
    has said something long that is not in the text, and the search takes up the missing ones again as far as that.
    """
    steps, paths = speech.pause_steps, _Paths(len(speech.pause_steps))
    number = missing = reach = 0
    last_sure = paths.copy()
    while number < len(chains):
        progress(stage, number, len(chains))
        chain, top = chains[number], paths.in_gap[-1]
        rear, front = np.searchsorted(paths.in_gap, [top - _BEHIND_GAIN, top])
        ahead = steps[max(front, reach)] + _AHEAD_STEPS + 2 * yardstick.steps_per_phone * chain.phone_count
        window = slice(int(rear), int(np.searchsorted(steps, ahead)) + 1)
        paths.extend(number, window, *speech.spot(chain, window.start, paths.entries(window), yardstick))
        missing = 0 if paths.in_gap[-1] > top + _CLEAR_GAIN else missing + 1
        number += 1
        if not missing:
            last_sure = paths.copy()
        elif missing > 2 and (missing.bit_count() <= 2 if missing < _PROBE_EVERY else missing % _PROBE_EVERY == 0):
            gains = speech.spot(chain, int(front), np.zeros(len(steps) - front), yardstick)[0]
            if gains.max() > _CLEAR_GAIN + _GAP_COST and (found := int(front + gains.argmax())) >= window.stop:
                paths, number, missing, reach = last_sure.copy(), number - missing, 0, found
    progress(stage, len(chains), len(chains))
    return paths.best()
