"""Finds the pitch marks near a join at which the waveforms of its two sides agree best."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import inlined, kernel

LEAST_GAIN = 0.1
"""By how much a cut must raise the correlation for each period that it moves."""


def best_cuts(audio: Ints, marks: Ints, sides: Ints, signs: Floats, reaches: Ints, period: int) -> Ints:
    """Returns, as (joins, 2), how many samples later the outgoing side should end and the incoming side should begin.

    `sides` is (joins, 2, 4). For each side it gives where the recording begins in `audio`, where the cut is within
    the recording, and the first and the end of the recording's `marks`. `signs` is -1 for a join between recordings of
    opposite polarity. `reaches` is (joins, 2), and gives how many samples the cut may move earlier and later.

    Both sides move by the same number of pitch periods, so the speech keeps its length and its phase. A cut that is not
    on a pitch mark on both sides stays where it is. Waveforms are compared for one `period` on each side of the cut.
    """
    moves = np.zeros((len(sides), 2), np.int64)
    _search(
        audio, marks, np.asarray(sides, np.int64), np.asarray(signs, np.float64), reaches, period, LEAST_GAIN, moves
    )
    return moves


@inlined
def _mark_at(marks: Ints, cut: int, first: int, stop: int) -> int:
    """Returns the number of the mark that is exactly at the cut, or -1."""
    found = first + int(np.searchsorted(marks[first:stop], cut))
    return found if found < stop and marks[found] == cut else -1


@inlined
def _correlation(audio: Ints, one: int, other: int, reach: int) -> float:
    if min(one, other) < reach or max(one, other) + reach > len(audio):
        return 0.0
    ones, others = audio[one - reach : one + reach], audio[other - reach : other + reach]
    product, power, other_power = np.float32(0), np.float32(1), np.float32(1)
    for at in range(len(ones)):
        a, b = np.float32(ones[at]), np.float32(others[at])
        product, power, other_power = product + a * b, power + a * a, other_power + b * b
    return float(product / np.sqrt(power * other_power))


@kernel
def _search(
    audio: Ints, marks: Ints, sides: Ints, signs: Floats, reaches: Ints, period: int, price: float, moves: Ints
) -> None:
    for join in range(len(sides)):
        left, right = sides[join, 0], sides[join, 1]
        end, start = _mark_at(marks, left[1], left[2], left[3]), _mark_at(marks, right[1], right[2], right[3])
        if end < 0 or start < 0:
            continue
        best = signs[join] * _correlation(audio, left[0] + left[1], right[0] + right[1], period)
        for direction in (-1, 1):
            step, reach = direction, reaches[join, (direction + 1) // 2]
            while left[2] <= end + step < left[3] and right[2] <= start + step < right[3]:
                new_end, new_start = marks[end + step], marks[start + step]
                if max(abs(new_end - left[1]), abs(new_start - right[1])) > reach:
                    break
                agreement = signs[join] * _correlation(audio, left[0] + new_end, right[0] + new_start, period)
                if agreement - price * abs(step) > best:
                    best = agreement - price * abs(step)
                    moves[join, 0], moves[join, 1] = new_end - left[1], new_start - right[1]
                step += direction
