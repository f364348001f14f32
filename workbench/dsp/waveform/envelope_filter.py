"""A filter that changes the spectral envelope and the level of speech by amounts that vary with time."""

from functools import cache

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.cepstra import log_power_curves
from workbench.dsp.kernel import kernel, step

LARGEST_GAIN_DB = 15.0
_HALF_LENGTH_S = 0.004
"""Half the length of each impulse response, which is enough for the finest ripple that the cepstra can describe."""
_TAPS_AT_ONCE = 4
_LOG_POWER_PER_DB = float(np.log(10) / 10)


def filter_envelope(samples: Floats, rate: int, knots: Ints, cepstra: Floats, energy_db: Floats) -> Floats:
    """Returns speech whose mel cepstra and energy are changed by the given amounts.

    `knots` are sample positions that never decrease, from 0 to the length of `samples`. At each one, a row of `cepstra`
    is added to the speech's own cepstra, and a value of `energy_db` to its level. Each knot has a zero-phase FIR
    filter, so pitch marks stay where they are, and the output fades from one knot's filter to the next. The power that
    a filter adds or takes is restored first, so that only `energy_db` changes the level.
    """
    curves, to_taps = _design(rate)
    limit = LARGEST_GAIN_DB * _LOG_POWER_PER_DB
    gains = np.exp(0.5 * np.clip(np.asarray(cepstra, np.float32) @ curves, -limit, limit))
    taps, levels = gains @ to_taps, np.exp(0.5 * _LOG_POWER_PER_DB * np.asarray(energy_db, np.float32))
    margin = taps.shape[1] - 1
    silence = np.zeros(margin, np.float32)
    padded, output = np.concatenate((silence, samples, silence), dtype=np.float32), np.zeros(len(samples), np.float32)
    knots = np.maximum.accumulate(np.clip(knots, 0, len(samples))).astype(np.int64)
    room = np.empty((2, 2 * np.diff(knots).max(initial=0)), np.float32)
    _filter(padded, knots, taps, np.asarray(cepstra.any(axis=1)), levels, room[0], room[1], output)
    return output


@cache
def _design(rate: int) -> tuple[Floats, Floats]:
    """Returns the matrices that take cepstra to log power at even frequencies, and gains there to one side's taps."""
    half = -(-round(_HALF_LENGTH_S * rate) // _TAPS_AT_ONCE) * _TAPS_AT_ONCE
    points = np.arange(half + 1)
    to_taps = np.cos(np.pi * np.outer(points, points) / half) / half
    to_taps[[0, -1]] /= 2
    taper = np.sin(np.pi / 2 * np.minimum(3 * (1 - points / (half + 1)), 1)) ** 2
    return log_power_curves(points * rate / (2 * half)), (to_taps * taper).astype(np.float32)


@step
def _convolve(padded: Floats, first: int, taps: Floats, into: Floats) -> None:
    """Applies a symmetric filter, given by its centre tap and one side, to the samples from `first` on."""
    count, centre = len(into), first + len(taps) - 1
    here = padded[centre : centre + count]
    for at in range(count):
        into[at] = taps[0] * here[at]
    for tap in range(1, len(taps), _TAPS_AT_ONCE):
        early, late = padded[centre - tap - 3 :], padded[centre + tap :]
        a, b, c, d = taps[tap], taps[tap + 1], taps[tap + 2], taps[tap + 3]
        for at in range(count):
            into[at] += (
                a * (early[at + 3] + late[at])
                + b * (early[at + 2] + late[at + 1])
                + c * (early[at + 1] + late[at + 2])
                + d * (early[at] + late[at + 3])
            )


@kernel
def _filter(
    padded: Floats,
    knots: Ints,
    taps: Floats,
    is_shaped: Bools,
    levels: Floats,
    filtered_room: Floats,
    weight_room: Floats,
    output: Floats,
) -> None:
    margin, last = taps.shape[1] - 1, len(knots) - 1
    for knot in range(len(knots)):
        first, peak, stop = knots[max(knot - 1, 0)], knots[knot], knots[min(knot + 1, last)]
        count = stop - first
        dry, filtered, weights = padded[margin + first : margin + stop], filtered_room[:count], weight_room[:count]
        rising, falling = weights[: peak - first], weights[peak - first :]
        up, down = np.float32(1 / max(len(rising), 1)), np.float32(1 / max(len(falling), 1))
        for at in range(len(rising)):
            rising[at] = np.float32(np.int32(at)) * up
        for at in range(len(falling)):
            falling[at] = np.float32(1) - np.float32(np.int32(at)) * down
        level = levels[knot]
        if is_shaped[knot]:
            _convolve(padded, first, taps[knot], filtered)
            before = after = np.float32(1e-12)
            for at in range(count):
                before += weights[at] * dry[at] * dry[at]
                after += weights[at] * filtered[at] * filtered[at]
            level *= np.sqrt(before / after)
        else:
            filtered = dry
        into = output[first:stop]
        for at in range(count):
            into[at] += level * weights[at] * filtered[at]
