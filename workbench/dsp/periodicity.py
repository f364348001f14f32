"""The periods that each frame might have, from the peaks of its normalised cross-correlation."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S, frame_count, resample
from workbench.dsp.highpass import highpass
from workbench.dsp.kernel import inlined, kernel

# The low harmonics tell the period, and breath and frication lie mostly above them.
_RATE = 4000
_HOP = _RATE // FRAMES_PER_S
_WINDOW = 48
_CANDIDATES = 6
_WEAKEST_PEAK = 0.2
_SHORTEST_LAG = 3


@dataclass(frozen=True)
class Periodicity:
    """Candidates as (frames, candidates) arrays, best first and padded with zeros, and each frame's power."""

    hz: Floats
    correlation: Floats
    power: Floats


def measure_periodicity(samples: Floats, rate: int, low_hz: float, high_hz: float) -> Periodicity:
    frames = frame_count(len(samples), rate)
    shortest = max(int(_RATE / high_hz), _SHORTEST_LAG)
    longest = max(math.ceil(_RATE / low_hz), shortest)
    margin = longest + _WINDOW + 2 * _HOP
    band = np.pad(_low_band(samples, rate, low_hz), margin)
    found = Periodicity(
        hz=np.zeros((frames, _CANDIDATES), np.float32),
        correlation=np.zeros((frames, _CANDIDATES), np.float32),
        power=np.zeros(frames, np.float32),
    )
    _find_candidates(band, margin, shortest, np.zeros(longest + 2), found.hz, found.correlation, found.power)
    return found


def _low_band(samples: Floats, rate: int, low_hz: float) -> Floats:
    if not len(samples):
        return np.zeros(0, np.float32)
    if not np.isfinite(samples).all():
        samples = np.nan_to_num(samples, posinf=0, neginf=0)
    band = highpass(resample(samples - samples.mean(), rate, _RATE), _RATE, low_hz)
    if not band.any():
        return band
    # Smoothing rounds the correlation's peaks enough for a parabola to find their height.
    smoothing = np.array([0.25, 0.5, 0.25], np.float32) / np.abs(band).max()
    return np.convolve(band, smoothing)[1:-1]


@inlined
def _correlate(band: Floats, centre: int, lag: int) -> float:
    """The likeness of two stretches `lag` apart that straddle `centre`, so that no lag looks ahead of another."""
    start = centre - (lag + _WINDOW) // 2
    cross = early_energy = late_energy = np.float32(0)
    for step in range(_WINDOW):
        # Unsigned indices spare the check for negative ones, which would keep the loop from being vectorised.
        early, late = band[np.uint64(start + step)], band[np.uint64(start + lag + step)]
        cross += early * late
        early_energy += early * early
        late_energy += late * late
    return float(cross / math.sqrt(early_energy * late_energy + np.float32(1e-20)))


@kernel
def _find_candidates(
    band: Floats, margin: int, shortest: int, by_lag: Floats, hz: Floats, correlation: Floats, power: Floats
) -> None:
    for frame in range(len(power)):
        centre = margin + frame * _HOP
        energy = 0.0
        for at in range(centre - _WINDOW // 2, centre + _WINDOW // 2):
            energy += band[at] * band[at]
        power[frame] = energy / _WINDOW
        for lag in range(shortest - 1, len(by_lag)):
            by_lag[lag] = _correlate(band, centre, lag)
        for lag in range(shortest, len(by_lag) - 1):
            before, peak, after = by_lag[lag - 1], by_lag[lag], by_lag[lag + 1]
            if peak < _WEAKEST_PEAK or peak <= before or peak < after:
                continue
            shift = 0.5 * (before - after) / (before - 2 * peak + after)
            height = min(peak - 0.25 * (before - after) * shift, 1.0)
            peak_hz = _RATE / (lag + shift)
            # Multiples of a period correlate as well as it does, and must not crowd it out.
            rank = height + 0.1 * peak_hz / (peak_hz + 200)
            slot = _CANDIDATES
            while slot > 0:
                held_hz, held = hz[frame, slot - 1], correlation[frame, slot - 1]
                if held + 0.1 * held_hz / (held_hz + 200) >= rank:
                    break
                if slot < _CANDIDATES:
                    hz[frame, slot], correlation[frame, slot] = held_hz, held
                slot -= 1
            if slot < _CANDIDATES:
                hz[frame, slot], correlation[frame, slot] = peak_hz, height
