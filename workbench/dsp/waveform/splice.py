"""Joins pieces of recordings with cross-fades."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel, step


@dataclass(frozen=True)
class Pieces:
    """Stretches of 16-bit audio and where they go, in output order. Positions are in samples."""

    source: Ints
    length: Ints
    destination: Ints
    gain: Floats
    floor: Ints
    """With `ceiling`, the limits of each piece's recording: a fade reads silence beyond them."""
    ceiling: Ints


def splice(
    audio: Ints, pieces: Pieces, total: int, fade: int, reach: int = 0, threshold: float = 0.0
) -> tuple[Floats, Ints]:
    """The spliced samples, and how far each piece's source was shifted.

    Each join is a cross-fade of `fade` samples. A piece slides by up to `reach` samples to where it best matches
    what it follows, if the correlation there passes `threshold`.
    """
    half = max(fade // 2, 1)
    table = np.array([pieces.source, pieces.length, pieces.destination, pieces.floor, pieces.ceiling], np.int64)
    output, shifts = np.zeros(total + 2 * half, np.float32), np.zeros(len(pieces.source), np.int64)
    rise = np.sin((np.arange(2 * half) + 0.5) * np.pi / (4 * half)).astype(np.float32) ** 2
    gain = np.asarray(pieces.gain / 32768, np.float32)
    span, tail = np.empty(len(rise) + 2 * int(reach), np.float32), np.empty_like(rise)
    _splice(audio, table, gain, rise, int(reach), float(threshold), span, tail, output, shifts)
    return output[half : half + total], shifts


@step
def _read(audio: Ints, start: int, floor: int, ceiling: int, gain: float, into: Floats) -> None:
    first = min(max(floor - start, 0), len(into))
    last = max(min(ceiling - start, len(into)), first)
    for at in range(first):
        into[at] = 0
    for at in range(last, len(into)):
        into[at] = 0
    source, target = audio[start + first : start + last], into[first:last]
    for at in range(len(source)):
        target[at] = source[at] * gain


@step
def _best_lag(tail: Floats, span: Floats, threshold: float) -> int:
    """Where in `span` the `tail` fits best; the middle if it fits nowhere."""
    width = len(tail)
    tail_power = power = 1e-12
    for at in range(width):
        tail_power += tail[at] * tail[at]
        power += span[at] * span[at]
    best, best_lag = threshold, (len(span) - width) // 2
    for lag in range(len(span) - width + 1):
        window = span[lag : lag + width]
        product = np.float32(0)
        for at in range(width):
            product += tail[at] * window[at]
        correlation = product / np.sqrt(tail_power * max(power, 1e-12))
        if correlation > best:
            best, best_lag = correlation, lag
        if lag + width < len(span):
            power += span[lag + width] * span[lag + width] - span[lag] * span[lag]
    return best_lag


@kernel
def _splice(
    audio: Ints,
    table: Ints,
    gain: Floats,
    rise: Floats,
    reach: int,
    threshold: float,
    span: Floats,
    tail: Floats,
    output: Floats,
    shifts: Ints,
) -> None:
    fade, count = len(rise), table.shape[1]
    for piece in range(count):
        source, length, at = table[0, piece] - fade // 2, table[1, piece], table[2, piece]
        floor, ceiling = table[3, piece], table[4, piece]
        for sample in range(fade):
            tail[sample] = output[at + sample]
        if reach > 0 and piece > 0 and table[2, piece - 1] + table[1, piece - 1] == at:
            _read(audio, source - reach, floor, ceiling, gain[piece], span)
            shifts[piece] = _best_lag(tail, span, threshold) - reach
        _read(audio, source + shifts[piece], floor, ceiling, gain[piece], output[at : at + length + fade])
        for sample in range(fade):
            output[at + sample] = tail[sample] + rise[sample] * (output[at + sample] - tail[sample])
        if piece == count - 1 or table[2, piece + 1] > at + length:
            for sample in range(fade):
                output[at + length + sample] *= 1 - rise[sample]
