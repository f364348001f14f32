"""TD-PSOLA: new pitch and timing for speech whose pitch marks are known."""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.kernel import kernel
from workbench.dsp.pitch.marks_f0 import is_period

_UNVOICED_GRAIN_S = 0.005


def psola(
    samples: Floats,
    rate: int,
    marks: Ints,
    old_knots: Ints,
    new_knots: Ints,
    f0_hz: Floats | None = None,
    f0_ratio: Floats | None = None,
) -> tuple[Floats, Ints]:
    """The changed speech and its pitch marks.

    Time is bent so that each of `old_knots` lands on its `new_knots`; the last of those is the length of the result.
    Voiced speech takes `f0_hz`, or else its own F0 times `f0_ratio`, both given per 5 ms frame of the result.
    """
    total = int(new_knots[-1])
    marks = marks[(marks > 0) & (marks < len(samples))]
    if not len(samples) or not total:
        return np.zeros(total, np.float32), marks[:0]
    grains, voiced = _grains(marks, len(samples), rate)
    frames = np.arange(total * FRAMES_PER_S // rate + 2)
    source_at = np.interp(frames * rate / FRAMES_PER_S, new_knots, old_knots)
    period, ratio = np.zeros(len(frames)), np.ones(len(frames))
    if f0_hz is not None:
        period = rate / np.interp(frames, np.arange(len(f0_hz)), np.clip(f0_hz, 30, 1200))
    elif f0_ratio is not None:
        ratio = np.interp(frames, np.arange(len(f0_ratio)), np.clip(f0_ratio, 0.2, 5))
    output, new_marks = np.zeros(total, np.float32), np.empty(total // 4 + 2, np.int64)
    signal = np.array(samples, np.float32)
    count = _overlap_add(signal, grains, voiced, source_at, period, ratio, rate / FRAMES_PER_S, output, new_marks)
    return output, new_marks[:count].copy()


def stretch(samples: Floats, rate: int, marks: Ints, factor: float) -> Floats:
    """The speech `factor` times as long, at its own pitch."""
    length = len(samples)
    return psola(samples, rate, marks, np.array([0, length]), np.array([0, round(length * factor)]))[0]


def _grains(marks: Ints, length: int, rate: int) -> tuple[Ints, Bools]:
    """Grain centres: the marks, and evenly spaced ones elsewhere. Also whether a pitch period follows each."""
    anchors = np.concatenate([[0], marks, [length]]).astype(np.int64)
    periodic = np.zeros(len(anchors) - 1, bool)
    periodic[1:-1] = is_period(marks, rate)
    gaps = np.diff(anchors)
    parts = np.where(periodic, 1, np.maximum(np.round(gaps / (_UNVOICED_GRAIN_S * rate)), 1)).astype(np.int64)
    gap = np.repeat(np.arange(len(gaps)), parts)
    step = np.arange(len(gap)) - np.repeat(np.cumsum(parts) - parts, parts)
    return np.append(anchors[gap] + gaps[gap] * step // parts[gap], length), np.append(periodic[gap], False)


@kernel
def _overlap_add(
    samples: Floats,
    grains: Ints,
    voiced: Bools,
    source_at: Floats,
    period: Floats,
    ratio: Floats,
    hop: float,
    output: Floats,
    new_marks: Ints,
) -> int:
    position, grain, count = 0.0, 0, 0
    last_grain, last_centre, direction = -1, -1, 1
    while last_centre < len(output):
        frame = min(int(position / hop), len(source_at) - 2)
        wanted = source_at[frame] + (source_at[frame + 1] - source_at[frame]) * (position / hop - frame)
        while grain < len(grains) - 1 and wanted - grains[grain] > grains[grain + 1] - wanted:
            grain += 1
        after = grains[grain + 1] - grains[grain] if grain < len(grains) - 1 else int(hop)
        before = grains[grain] - grains[grain - 1] if grain > 0 else after
        step = float(after)
        if voiced[grain]:
            step = period[frame] if period[frame] > 0 else after / ratio[frame]
        step = max(step, 4.0)
        is_pulse = voiced[grain] or (grain > 0 and voiced[grain - 1])
        # Noise repeated as it is would buzz, so every other repeat runs backwards.
        direction = -direction if grain == last_grain and not is_pulse else 1
        centre = int(position + 0.5)
        left, right = min(before, centre - last_centre), min(after, int(position + step + 0.5) - centre)
        for offset in range(max(1 - left, -centre), min(right, len(output) - centre)):
            at = grains[grain] + direction * offset
            if 0 <= at < len(samples):
                near = 1 + offset / left if offset < 0 else 1 - offset / right
                output[centre + offset] += samples[at] * near * near * (3 - 2 * near)
        if is_pulse and centre < len(output):
            new_marks[count] = centre
            count += 1
        last_grain, last_centre = grain, centre
        position += step
    return count
