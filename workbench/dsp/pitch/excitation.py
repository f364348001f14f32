"""The slope of the glottal flow: what is left of voiced speech once the vocal tract is filtered out."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.dsp.framing import ANALYSIS_RATE, FRAMES_PER_S, frame_count
from workbench.dsp.kernel import inlined, kernel
from workbench.dsp.pitch.pass_band import pass_band

HOP = ANALYSIS_RATE // FRAMES_PER_S
_ORDER = 16
_WINDOW = 400
_PRE_EMPHASIS = 0.97
_NOISE_FLOOR = 1e-3
_RUMBLE_HZ = 50.0
_REACH_FRAMES = 6
_TAPER = np.hanning(_WINDOW).astype(np.float32)
# Blurring the spectrum keeps the predictor from fitting a high voice's harmonics, which would shift their phase.
_BLUR_HZ = 130.0
_LAG_TAPER = np.exp(-0.5 * (2 * np.pi * _BLUR_HZ / ANALYSIS_RATE * np.arange(_ORDER + 1)) ** 2)


@dataclass(frozen=True)
class Excitation:
    """Signals at the analysis rate, `HOP` samples for each frame.

    `speech` is free of rumble and peaks at 1. `flow_slope` is 0 away from the voiced frames.
    """

    speech: Floats
    flow_slope: Floats


def find_excitation(samples: Floats, rate: int, f0: Floats) -> Excitation:
    if len(f0) != frame_count(len(samples), rate):
        raise ValueError(f"{len(samples)} samples at {rate} Hz do not make {len(f0)} frames")
    padded = pass_band(samples, rate, ANALYSIS_RATE, _RUMBLE_HZ, _WINDOW)
    near_voice = np.convolve(f0 > 0, np.ones(2 * _REACH_FRAMES + 1))[_REACH_FRAMES:-_REACH_FRAMES] > 0
    flow_slope = np.zeros(len(f0) * HOP, np.float32)
    _inverse_filter(padded, near_voice, np.zeros(_WINDOW + _ORDER, np.float32), np.zeros((2, _ORDER + 1)), flow_slope)
    return Excitation(padded[_WINDOW : _WINDOW + len(flow_slope)], flow_slope)


@inlined
def _autocorrelate(padded: Floats, start: int, piece: Floats, autocorrelation: Floats) -> None:
    for at in range(_WINDOW):
        now, before = padded[np.uint64(start + at)], padded[np.uint64(start + at - 1)]
        piece[at] = _TAPER[at] * (now - np.float32(_PRE_EMPHASIS) * before)
    for lag in range(_ORDER + 1):
        total = np.float32(0)
        for at in range(_WINDOW):
            total += piece[at] * piece[np.uint64(at + lag)]
        autocorrelation[lag] = total * _LAG_TAPER[lag]


@inlined
def _fit_predictor(autocorrelation: Floats, taps: Floats) -> None:
    """The Levinson-Durbin recursion."""
    error = autocorrelation[0] * (1 + _NOISE_FLOOR) + 1e-20
    taps[0] = 1.0
    for order in range(1, _ORDER + 1):
        reflection = 0.0
        for tap in range(order):
            reflection -= taps[tap] * autocorrelation[order - tap] / error
        taps[order] = 0.0
        for tap in range(order // 2 + 1):
            low, high = taps[tap], taps[order - tap]
            taps[tap], taps[order - tap] = low + reflection * high, high + reflection * low
        error *= 1 - reflection * reflection


@kernel
def _inverse_filter(padded: Floats, wanted: Bools, piece: Floats, work: Floats, flow_slope: Floats) -> None:
    """Fit a predictor to the pre-emphasised speech every other frame, and apply it to the speech itself."""
    autocorrelation, taps = work[0], work[1]
    for frame in range(len(wanted)):
        if not wanted[frame]:
            continue
        first = _WINDOW + frame * HOP
        if frame % 2 == 0 or not wanted[frame - 1]:
            _autocorrelate(padded, first + HOP - _WINDOW // 2, piece, autocorrelation)
            _fit_predictor(autocorrelation, taps)
        for tap in range(_ORDER + 1):
            weight = np.float32(taps[tap])
            for at in range(HOP):
                flow_slope[np.uint64(frame * HOP + at)] += weight * padded[np.uint64(first + at - tap)]
