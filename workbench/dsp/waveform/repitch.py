"""TD-PSOLA for local changes of F0, which leaves every period that it is not asked to change as it is.

It differs from `psola` in three ways, each of which keeps the harmonics of a clean voice sharp. Pulses are placed to a
fraction of a sample. The first few per cent of a change come from resampling, which needs no overlap but moves the
formants by as much. And timing may drift by up to a period in each voiced stretch, so that a period is seldom repeated
or left out.
"""

from functools import cache

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import inlined, kernel
from workbench.dsp.lanes import LANES, load, total
from workbench.dsp.pitch.marks_f0 import LONGEST_PERIOD_S, is_period

LOWEST_RATIO, HIGHEST_RATIO = 0.5, 2.5
MOST_RESAMPLED = 1.06
"""The largest ratio that is reached by resampling alone, which is a semitone."""
_TAPS, _PHASE_BITS = LANES, 7
_PHASES = 1 << _PHASE_BITS


def repitch(samples: Floats, rate: int, marks: Ints, f0_ratios: Floats) -> tuple[Floats, Ints, Ints]:
    """Returns speech in which the F0 between each pitch mark and the next is multiplied by its ratio.

    Also returns the new pitch marks, and for each the old mark whose pulse it holds. The result is a few milliseconds
    longer or shorter than the input. Speech whose marks are out of order, or outside it, is returned as it is.
    """
    if len(marks) < 2 or marks[0] < 0 or marks[-1] > len(samples) or (np.diff(marks) <= 0).any():
        return samples, marks, marks
    marks, voiced = np.asarray(marks, np.int64), is_period(marks, rate)
    # A changed period reads a little beyond its neighbours, so those at the very ends stay as they are.
    margin = _TAPS + 2 * LONGEST_PERIOD_S * rate
    is_inside = (marks[:-1] >= margin) & (marks[1:] + margin <= len(samples))
    ratios = np.where(voiced & is_inside, np.clip(f0_ratios, LOWEST_RATIO, HIGHEST_RATIO), 1).astype(np.float64)
    chosen, places = _place(marks, voiced, ratios)
    samples = np.ascontiguousarray(samples, np.float32)
    output = np.empty(int(places[-1]) + len(samples) - marks[-1], np.float32)
    output[: marks[0]], output[int(places[-1]) :] = samples[: marks[0]], samples[marks[-1] :]
    _overlap_add(samples, marks, voiced, chosen, places, _interpolators(), MOST_RESAMPLED, output)
    return output, np.round(places).astype(np.int64), marks[chosen]


@cache
def _interpolators() -> Floats:
    """Returns windowed sinc filters, with a row for each fraction of a sample."""
    offsets = np.arange(_TAPS) - (_TAPS // 2 - 1) - np.arange(_PHASES)[:, None] / _PHASES
    filters = np.sinc(offsets) * np.i0(5 * np.sqrt(np.maximum(1 - (2 * offsets / _TAPS) ** 2, 0)))
    return np.asarray(filters / filters.sum(axis=1, keepdims=True), np.float32)


def _place(marks: Ints, voiced: Bools, ratios: Floats) -> tuple[Ints, Floats]:
    """Returns, for each pulse of the output, the number of the mark that it copies and its position."""
    chosen, places = np.empty(4 * len(marks), np.int64), np.empty(4 * len(marks))
    count = _fill_places(marks, voiced, ratios, chosen, places)
    return chosen[:count], places[:count]


@kernel
def _fill_places(marks: Ints, voiced: Bools, ratios: Floats, chosen: Ints, places: Floats) -> int:
    mark, position, lag, count, last = 0, float(marks[0]), 0.0, 0, len(marks) - 1
    while mark < last:
        # A period that stays as it is begins on a whole sample, so that it can be copied.
        position = np.floor(position + 0.5) if ratios[mark] == 1 else position
        chosen[count], places[count] = mark, position
        count += 1
        own = marks[mark + 1] - marks[mark]
        period = max(own / ratios[mark], 1.0)
        position += period
        lag = lag + period - own if voiced[mark] else 0.0
        if period < own and lag < -own and count + last - mark < len(chosen) - 1:
            lag += own
        elif period > own and lag > own and mark + 1 < last and voiced[mark + 1]:
            lag -= marks[mark + 2] - marks[mark + 1]
            mark += 2
        else:
            mark += 1
    chosen[count], places[count] = last, np.floor(position + 0.5)
    return count + 1


@inlined
def _between(samples: Floats, position: float, interpolators: Floats) -> float:
    """Returns the value of the signal at a position that need not be a whole sample."""
    steps = int(position * _PHASES + 0.5)
    first, phase = (steps >> _PHASE_BITS) - (_TAPS // 2 - 1), steps & (_PHASES - 1)
    value: float = total(load(samples, first) * load(interpolators, phase * _TAPS))
    return value


@inlined
def _match_mean(source: Floats, period: Floats) -> None:
    """Gives a period the mean of its source, by a change that is 0 at both ends.

    Windows that are shorter than the source's period cut its swings unevenly, which would be heard as a thump.
    """
    excess = 0.0
    for at in range(len(period)):
        excess += period[at] / len(period)
    for at in range(len(source)):
        excess -= source[at] / len(source)
    for at in range(len(period)):
        place = (at + 0.5) / len(period)
        period[at] -= excess * 6 * place * (1 - place)


@kernel
def _overlap_add(
    samples: Floats,
    marks: Ints,
    voiced: Bools,
    chosen: Ints,
    places: Floats,
    sincs: Floats,
    most: float,
    output: Floats,
) -> None:
    for number in range(len(chosen) - 1):
        this, following, start, end = chosen[number], chosen[number + 1], places[number], places[number + 1]
        first, own, length = int(np.ceil(start)), marks[this + 1] - marks[this], end - start
        into, lead = output[first : int(np.ceil(end))], first - start
        if following == this + 1 and length == own and lead == 0:
            source = samples[marks[this] :]
            for at in range(len(into)):
                into[at] = source[at]
            continue
        speed = min(max(own / max(length, 0.5), 1 / most), most)
        if following == this + 1 and speed == own / length:
            for at in range(len(into)):
                into[at] = _between(samples, marks[this] + (at + lead) * speed, sincs)
            continue
        # The window of a pulse never reaches the next pulse, which would be heard as a second voice.
        before = marks[following] - marks[following - 1] if following > 0 and voiced[following - 1] else own
        fall, rise = min(own / speed, length), min(before / speed, length)
        for at in range(len(into)):
            since, until, into[at] = at + lead, length - at - lead, 0
            if since < fall:
                near = 1 - since / fall
                into[at] += _between(samples, marks[this] + since * speed, sincs) * near * near * (3 - 2 * near)
            if until < rise:
                near = 1 - until / rise
                into[at] += _between(samples, marks[following] - until * speed, sincs) * near * near * (3 - 2 * near)
        _match_mean(samples[marks[this] : marks[this + 1]], into)
