"""Speech at 4 bits a sample: a second-order predictor and a residual codebook, both fixed for one short unit.

Decoding is in integers, so every machine gets the samples that the encoder saw.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import inlined, kernel
from workbench.dsp.lpc import predictors

LEVELS = 16
FRACTION_BITS = 14
"""Of the predictor's coefficients, which lie between -2 and 2."""
_LLOYD_ROUNDS = 12
_CLOSED_LOOP_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class CodedUnit:
    predictor: Ints
    """(2,) of int16."""
    codebook: Ints
    """(LEVELS,) of int16."""
    codes: Ints
    """One uint8 for each sample."""


def encode(samples: Ints) -> CodedUnit:
    """Code 16-bit samples.

    The codebook is trained on the residual of the true samples. The coder predicts from decoded ones, whose residual
    is wider, so the codebook is then moved towards that, and the best round is kept.
    """
    signal = samples.astype(np.int64)
    if not signal.any():
        return CodedUnit(np.zeros(2, np.int16), np.zeros(LEVELS, np.int16), np.zeros(len(signal), np.uint8))
    a = _predictor(signal.astype(np.float64))
    predictor = _int16(a * (1 << FRACTION_BITS))
    levels = lbg(np.convolve(signal, np.append(1, -a))[: len(signal)].astype(np.float64), LEVELS)
    tries: list[tuple[float, CodedUnit]] = []
    for _ in range(_CLOSED_LOOP_ROUNDS):
        unit, residual = CodedUnit(predictor, _int16(levels), np.empty(len(signal), np.uint8)), np.empty(len(signal))
        tries.append((_encode(signal, predictor, unit.codebook, unit.codes, residual), unit))
        levels = _lloyd(np.sort(residual), levels, 2)
    return min(tries, key=lambda attempt: attempt[0])[1]


def decode(nibbles: Ints, lengths: Ints, predictors: Ints, codebooks: Ints) -> Ints:
    """The int16 samples of many units, end to end. Raises `ValueError` if the arrays do not fit together."""
    count = lengths.size
    layout = (
        (nibbles, np.uint8, (nibbles.size,)),
        (lengths, np.int32, (count,)),
        (predictors, np.int16, (count, 2)),
        (codebooks, np.int16, (count, LEVELS)),
    )
    if any(array.dtype != kind or array.shape != shape for array, kind, shape in layout):
        raise ValueError("the coded audio has arrays of the wrong type or shape")
    total = int(lengths.sum(dtype=np.int64))
    if lengths.min(initial=0) < 0 or (total + 1) // 2 != len(nibbles):
        raise ValueError("the lengths of the coded units do not add up")
    samples = np.empty(total, np.int16)
    _decode(np.array(nibbles), np.array(lengths), np.array(predictors), np.array(codebooks), samples)
    return samples


def to_nibbles(codes: Ints) -> Ints:
    """Two codes to a byte, the first in its low half."""
    even = np.append(codes, np.zeros(len(codes) % 2, np.uint8))
    return np.asarray(even[0::2] | even[1::2] << 4)


def lbg(values: Floats, size: int) -> Floats:
    """A sorted scalar codebook, by splitting every entry and refining until there are `size`, a power of two."""
    ordered = np.sort(values)
    levels, nudge = np.array([ordered.mean()]), 0.01 * ordered.std()
    while len(levels) < size:
        levels = _lloyd(ordered, np.sort(np.append(levels - nudge, levels + nudge)), _LLOYD_ROUNDS)
    return levels


def _lloyd(ordered: Floats, levels: Floats, rounds: int) -> Floats:
    """Move each level to the mean of the sorted values nearest it."""
    sums, cuts = np.append(0, np.cumsum(ordered)), np.full(len(levels) + 1, len(ordered))
    cuts[0] = 0
    for _ in range(rounds):
        cuts[1:-1] = ordered.searchsorted((levels[:-1] + levels[1:]) / 2)
        counts = cuts[1:] - cuts[:-1]
        levels = np.where(counts > 0, (sums[cuts[1:]] - sums[cuts[:-1]]) / np.maximum(counts, 1), levels)
    return levels


def _predictor(signal: Floats) -> Floats:
    # A unit is cut out of running speech, and its abrupt ends would pass for treble.
    from_edge = np.minimum(np.arange(len(signal)), np.arange(len(signal))[::-1]) + 1
    return np.asarray(predictors((signal * np.minimum(from_edge / 32, 1))[None], 2)[0])


def _int16(values: Floats) -> Ints:
    return np.asarray(np.clip(np.round(values), -32768, 32767), np.int16)


@inlined
def _predicted(a1: int, a2: int, last: int, before_last: int) -> int:
    # Numba widens 16-bit integers by itself. With the compiler off they would overflow without `int`.
    return (int(a1) * last + int(a2) * before_last + (1 << FRACTION_BITS - 1)) >> FRACTION_BITS


@kernel
def _encode(signal: Ints, predictor: Ints, codebook: Ints, codes: Ints, residual: Floats) -> float:
    """Returns the squared error."""
    last, before_last, error = 0, 0, 0.0
    for at in range(len(signal)):
        predicted = _predicted(predictor[0], predictor[1], last, before_last)
        wanted, code = int(signal[at]) - predicted, 0
        for entry in range(1, LEVELS):
            if abs(wanted - int(codebook[entry])) < abs(wanted - int(codebook[code])):
                code = entry
        before_last, last = last, min(max(predicted + int(codebook[code]), -32768), 32767)
        codes[at], residual[at] = code, wanted
        error += (int(signal[at]) - last) ** 2
    return error


@kernel
def _decode(nibbles: Ints, lengths: Ints, predictors: Ints, codebooks: Ints, samples: Ints) -> None:
    first = 0
    for unit in range(len(lengths)):
        a1, a2, last, before_last = predictors[unit, 0], predictors[unit, 1], 0, 0
        for at in range(first, first + int(lengths[unit])):
            step = int(codebooks[unit, nibbles[at >> 1] >> 4 * (at & 1) & 15])
            before_last, last = last, min(max(_predicted(a1, a2, last, before_last) + step, -32768), 32767)
            samples[at] = last
        first += int(lengths[unit])
