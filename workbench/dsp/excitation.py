"""What is left of voiced speech once the vocal tract is filtered out: a pulse at each glottal closure."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.dsp.framing import ANALYSIS_RATE, FRAMES_PER_S, resample
from workbench.dsp.highpass import highpass
from workbench.dsp.kernel import kernel

HOP = ANALYSIS_RATE // FRAMES_PER_S
_ORDER = 16
_WINDOW = 400
_PRE_EMPHASIS = 0.97
_NOISE_FLOOR = 1e-4
_RUMBLE_HZ = 50.0
_REACH_FRAMES = 6


@dataclass(frozen=True)
class Excitation:
    """Signals at the analysis rate, `HOP` samples for each frame.

    `speech` is free of rumble and peaks at 1. `flow_slope` is its prediction error in the frames that are
    `near_voice`, and 0 elsewhere.
    """

    speech: Floats
    flow_slope: Floats
    near_voice: Bools


def find_excitation(samples: Floats, rate: int, f0: Floats) -> Excitation:
    speech = highpass(resample(samples, rate, ANALYSIS_RATE), ANALYSIS_RATE, _RUMBLE_HZ)[: len(f0) * HOP]
    if speech.any():
        speech /= max(speech.max(), -speech.min())
    padded = np.zeros(len(f0) * HOP + 2 * _WINDOW, np.float32)
    padded[_WINDOW : _WINDOW + len(speech)] = speech
    near_voice = np.convolve(f0 > 0, np.ones(2 * _REACH_FRAMES + 1))[_REACH_FRAMES:-_REACH_FRAMES] > 0
    flow_slope = np.zeros(len(f0) * HOP, np.float32)
    window = np.hanning(_WINDOW).astype(np.float32)
    _inverse_filter(
        padded, near_voice, window, np.zeros(_WINDOW + _ORDER, np.float32), np.zeros((3, _ORDER + 1)), flow_slope
    )
    return Excitation(padded[_WINDOW:-_WINDOW], flow_slope, near_voice)


@kernel
def _inverse_filter(
    padded: Floats, wanted: Bools, window: Floats, piece: Floats, work: Floats, flow_slope: Floats
) -> None:
    """Fit a predictor to the pre-emphasised speech around each wanted frame, and apply it to the speech itself."""
    autocorrelation, taps, previous = work[0], work[1], work[2]
    for frame in range(len(wanted)):
        if not wanted[frame]:
            continue
        first = _WINDOW + frame * HOP
        if frame % 2 == 0 or not wanted[frame - 1]:
            start = first + HOP - _WINDOW // 2
            for at in range(_WINDOW):
                emphasised = (
                    padded[np.uint64(start + at)] - np.float32(_PRE_EMPHASIS) * padded[np.uint64(start + at - 1)]
                )
                piece[at] = window[at] * emphasised
            for lag in range(_ORDER + 1):
                total = np.float32(0)
                for at in range(_WINDOW):
                    total += piece[at] * piece[np.uint64(at + lag)]
                autocorrelation[lag] = total
            error = autocorrelation[0] * (1 + _NOISE_FLOOR) + 1e-20
            taps[0] = 1.0
            for order in range(1, _ORDER + 1):
                reflection = 0.0
                for tap in range(order):
                    reflection -= taps[tap] * autocorrelation[order - tap]
                    previous[tap] = taps[tap]
                reflection /= error
                for tap in range(1, order):
                    taps[tap] += reflection * previous[order - tap]
                taps[order] = reflection
                error *= 1 - reflection * reflection
        for tap in range(_ORDER + 1):
            weight = np.float32(taps[tap])
            for at in range(HOP):
                flow_slope[np.uint64(frame * HOP + at)] += weight * padded[np.uint64(first + at - tap)]
