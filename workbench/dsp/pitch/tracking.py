"""F0 and voicing: the cheapest path through each frame's candidate periods, and a speaker's range."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Array, Bools, Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.pitch.periodicity import Periodicity, measure_periodicity
from workbench.dsp.quantiles import quantile
from workbench.errors import WorkbenchError

LOWEST_HZ = 20.0
HIGHEST_HZ = 1200.0

# Costs are in units of correlation, per frame.
_VOICING_THRESHOLD = 0.52
_VOICING_CHANGE_COST = 0.5
_COST_PER_OCTAVE_DOWN = 0.06
_COST_PER_OCTAVE_JUMPED = 1.5
_QUIET_DB = -16.0
_COST_PER_QUIET_DB = 0.06
_COST_PER_LOUD_DB = 0.025
_CLEAR_OF_FLOOR_DB = 12.0
_CLEAR_CORRELATION = 0.75
_CREAK_REACH_FRAMES = 20
_STEADY_DB = 3.0
_BACKGROUND_COST = -0.2


@dataclass(frozen=True)
class PitchRange:
    """Where to look for F0. The default covers nearly all speech."""

    low_hz: float = 50.0
    high_hz: float = 600.0

    def __post_init__(self) -> None:
        if not LOWEST_HZ <= self.low_hz < self.high_hz <= HIGHEST_HZ:
            raise WorkbenchError(
                f"The pitch range {self.low_hz:g} to {self.high_hz:g} Hz must rise, "
                f"and lie between {LOWEST_HZ:g} and {HIGHEST_HZ:g} Hz"
            )


WIDE_RANGE = PitchRange()


def track_pitch(samples: Floats, rate: int, pitch_range: PitchRange = WIDE_RANGE) -> Floats:
    """F0 in Hz for each analysis frame, as float32; 0 where unvoiced."""
    found = measure_periodicity(samples, rate, pitch_range.low_hz, pitch_range.high_hz)
    octaves = np.log2(np.maximum(found.hz, 1))
    # The last state of each frame is "unvoiced".
    costs = np.column_stack([_voiced_costs(found, octaves), _unvoiced_costs(found)]).astype(np.float32)
    path = np.zeros(len(costs), np.int64)
    _cheapest_path(costs, octaves, np.zeros(costs.shape, np.int8), path)
    voiced = np.flatnonzero(path < octaves.shape[1])
    f0 = np.zeros(len(costs), np.float32)
    f0[voiced] = np.clip(found.hz[voiced, path[voiced]], pitch_range.low_hz, pitch_range.high_hz)
    return f0


def find_pitch_range(recordings: Iterable[tuple[Floats, int]]) -> PitchRange:
    """One speaker's range, with margins, from (samples, rate) pairs; the wide default if nothing is voiced."""
    tracks = [track_pitch(samples, rate) for samples, rate in recordings]
    f0 = np.concatenate([np.zeros(0, np.float32), *tracks])
    if not f0.any():
        return WIDE_RANGE
    # Quartiles ignore the octave errors and creak that the range is there to keep out.
    lower, upper = np.percentile(f0[f0 > 0], [25, 75])
    return PitchRange(float(round(max(0.55 * lower, 40))), float(round(min(2.0 * upper, 900))))


def _voiced_costs(found: Periodicity, octaves: Floats) -> Floats:
    octaves_down = octaves[:, :1] - octaves
    return np.where(found.hz > 0, 1 - found.correlation + _COST_PER_OCTAVE_DOWN * octaves_down, np.inf)


def _unvoiced_costs(found: Periodicity) -> Floats:
    """Quiet frames must be very periodic to count as voiced, and loud ones, like creak, need be less so."""
    level_db = _decibels(found.power)
    speech_db = _speech_level_db(found)
    steady_db = _decibels(_moving_mean(found.power, 2))
    floor_db, low_db = quantile(steady_db, 0.03), quantile(steady_db, 0.12)
    quiet_db = np.maximum(speech_db + _QUIET_DB - level_db, 0)
    loud_db = np.clip(level_db - max(speech_db + _QUIET_DB, floor_db + _CLEAR_OF_FLOOR_DB), 0, -_QUIET_DB)
    loud_db *= _near_clear_voice(found)
    costs = 1 - _VOICING_THRESHOLD - _COST_PER_QUIET_DB * quiet_db + _COST_PER_LOUD_DB * loud_db
    if low_db - floor_db < _STEADY_DB and low_db < speech_db - _CLEAR_OF_FLOOR_DB:
        # A steady background may be hum, which is as periodic as any voice.
        costs = np.where(steady_db < low_db + _STEADY_DB, np.minimum(costs, _BACKGROUND_COST), costs)
    return np.asarray(costs)


def _near_clear_voice(found: Periodicity) -> Bools:
    """Creak borders on regular voicing; a burst of noise, just as loud, does not."""
    clear = _moving_mean(found.correlation[:, 0], 2) > _CLEAR_CORRELATION
    return _moving_mean(clear, _CREAK_REACH_FRAMES) > 0


def _moving_mean(values: Array, reach: int) -> Floats:
    width = 2 * reach + 1
    return np.convolve(values, np.full(width, 1 / width))[reach:-reach]


def _speech_level_db(found: Periodicity) -> float:
    """The median level, weighted so that neither long pauses nor a bang have much say."""
    order = np.argsort(found.power)
    weights = np.cumsum((np.sqrt(found.power) * found.correlation[:, 0] ** 4)[order], dtype=np.float64)
    return float(_decibels(found.power[order])[np.searchsorted(weights, weights[-1] / 2)])


def _decibels(power: Floats) -> Floats:
    return np.asarray(10 * np.log10(power + 1e-12))


@kernel
def _cheapest_path(costs: Floats, octaves: Floats, came_from: Ints, path: Ints) -> None:
    """Viterbi search. `costs` is overwritten with the totals, each frame's relative to its unvoiced state."""
    frames, states = costs.shape
    unvoiced = states - 1
    for frame in range(1, frames):
        for state in range(states):
            best = np.inf
            for before in range(states):
                total = np.float64(costs[frame - 1, before])
                if state != unvoiced and before != unvoiced:
                    total += _COST_PER_OCTAVE_JUMPED * abs(octaves[frame, state] - octaves[frame - 1, before])
                elif state != before:
                    total += _VOICING_CHANGE_COST
                if total < best:
                    best = total
                    came_from[frame, state] = before
            costs[frame, state] += best
        for state in range(states):
            costs[frame, state] -= costs[frame, unvoiced]
    for state in range(states):
        if costs[frames - 1, state] < costs[frames - 1, path[frames - 1]]:
            path[frames - 1] = state
    for frame in range(frames - 1, 0, -1):
        path[frame - 1] = came_from[frame, path[frame]]
