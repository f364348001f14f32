"""Counts the sudden steps in the pitch of speech, and measures its range."""

from dataclasses import astuple, dataclass

import numpy as np

from workbench.arrays import Floats

FRAME_S = 0.01
_STEADY_FRAMES = 7
_LOUDNESS_RANGE_DB = 15.0
_LOUDNESS_WINDOW_S = 0.025
_SMALLEST_STEP, _LARGEST_STEP = 1.5, 9.0
"""In semitones. A larger step is more likely an octave error of the pitch tracker."""
_SAME_STEP_FRAMES = 3


@dataclass(frozen=True)
class PitchMeasures:
    """Sums over sentences, which can be added to one another."""

    steps: int = 0
    frames: int = 0
    range_sum: float = 0.0
    sentences: int = 0

    def __add__(self, other: "PitchMeasures") -> "PitchMeasures":
        return PitchMeasures(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def steps_per_minute(self) -> float:
        """Per minute of the frames that count, not of all speech."""
        return self.steps / max(self.frames * FRAME_S / 60, 1e-9)

    @property
    def range_semitones(self) -> float:
        """The standard deviation of F0 within a sentence, averaged over the sentences."""
        return self.range_sum / max(self.sentences, 1)


def measure_pitch(samples: Floats, rate: int, times_s: Floats, f0_hz: Floats) -> PitchMeasures:
    """Returns the measures of one sentence, whose F0 is given every 10 ms and is 0 where it is unvoiced.

    A frame counts if it lies amid seven that are all voiced and within 15 dB of the loudest. A step is a change of 1.5
    to 9 semitones from the frame before such a frame to the one after. Steps within 30 ms of each other count once.
    """
    if len(f0_hz) < _STEADY_FRAMES:
        return PitchMeasures()
    energy = np.append(0, np.cumsum(np.square(samples, dtype=np.float64)))
    first, stop = (
        np.clip(np.round((times_s + side * _LOUDNESS_WINDOW_S / 2) * rate).astype(np.int64), 0, len(samples))
        for side in (-1, 1)
    )
    power = energy[stop] - energy[first]
    is_clear = (f0_hz > 0) & (power >= power.max() * 10 ** (-_LOUDNESS_RANGE_DB / 10))
    counted = np.flatnonzero(np.convolve(is_clear, np.ones(_STEADY_FRAMES, int), "same") == _STEADY_FRAMES)
    if not len(counted):
        return PitchMeasures()
    semitones = 12 * np.log2(np.maximum(f0_hz, 1))
    change = np.abs(semitones[counted + 1] - semitones[counted - 1])
    stepping = counted[(change >= _SMALLEST_STEP) & (change <= _LARGEST_STEP)]
    steps = int(np.sum(np.diff(stepping, prepend=-2 * _SAME_STEP_FRAMES) > _SAME_STEP_FRAMES))
    return PitchMeasures(steps, len(counted), float(semitones[counted].std()), 1)
