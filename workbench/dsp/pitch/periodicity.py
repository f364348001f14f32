"""The periods that each frame might have, from the peaks of its normalised cross-correlation."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S, frame_count
from workbench.dsp.kernel import inlined, kernel
from workbench.dsp.pitch.pass_band import pass_band

# The low harmonics tell the period, and breath and frication lie mostly above them.
_RATE = 4000
_HOP = _RATE // FRAMES_PER_S
_WINDOW = 48
_CANDIDATES = 6
_WEAKEST_PEAK = 0.2
_SHORTEST_LAG = 3
# This rounds the correlation's peaks enough for a parabola to find their height.
_SMOOTHING = np.array([0.25, 0.5, 0.25], np.float32)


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
    band = np.convolve(pass_band(samples, rate, _RATE, low_hz, margin), _SMOOTHING, "same")
    found = Periodicity(
        hz=np.zeros((frames, _CANDIDATES), np.float32),
        correlation=np.zeros((frames, _CANDIDATES), np.float32),
        power=np.zeros(frames, np.float32),
    )
    _find_candidates(band, margin, shortest, np.zeros(longest + 2), found.hz, found.correlation, found.power)
    return found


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


@inlined
def _merit(hz: float, correlation: float) -> float:
    """Multiples of a period correlate as well as it does, and must not crowd it out."""
    return correlation + 0.1 * hz / (hz + 200)


@inlined
def _keep_if_among_best(hz: Floats, correlation: Floats, frame: int, new_hz: float, new_correlation: float) -> None:
    merit = _merit(new_hz, new_correlation)
    for slot in range(_CANDIDATES - 1, -1, -1):
        if _merit(hz[frame, slot], correlation[frame, slot]) >= merit:
            break
        if slot + 1 < _CANDIDATES:
            hz[frame, slot + 1], correlation[frame, slot + 1] = hz[frame, slot], correlation[frame, slot]
        hz[frame, slot], correlation[frame, slot] = new_hz, new_correlation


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
            _keep_if_among_best(hz, correlation, frame, _RATE / (lag + shift), height)
