"""Pitch marks: the glottal closures of voiced speech."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import ANALYSIS_RATE
from workbench.dsp.pitch.excitation import HOP, Excitation, find_excitation
from workbench.dsp.pitch.mark_phase import steady_marks
from workbench.dsp.pitch.polarity import decide_polarity
from workbench.dsp.pitch.pulse_chains import choose_pulses
from workbench.dsp.pitch.pulses import Pulses, find_pulses
from workbench.dsp.pitch.tracking import HIGHEST_HZ, LOWEST_HZ, PitchRange, find_pitch_range, track_pitch
from workbench.dsp.quantiles import median

# Pulses just outside the voiced frames earn something too: the first and last cycles are seldom periodic.
_VOICED_REWARD = 1.55
_UNVOICED_REWARD = 0.92
_WEAKNESS_COST = 0.4
_COST_PER_FAINT_DB = 0.04
_FAINT_DB = -5.0
_FAINTEST_DB = -25.0


@dataclass(frozen=True)
class PitchMarks:
    """Glottal closures in voiced speech, as strictly increasing int64 sample positions, and the polarity used."""

    samples: Ints
    polarity: int


def detect_marks(
    samples: Floats, rate: int, pitch_range: PitchRange | None = None, polarity: int | None = None
) -> PitchMarks:
    """Mark a lone recording, finding its pitch range and polarity unless they are given."""
    pitch_range = pitch_range or find_pitch_range([(samples, rate)])
    return find_marks(samples, rate, track_pitch(samples, rate, pitch_range), polarity)


def find_marks(samples: Floats, rate: int, f0: Floats, polarity: int | None = None) -> PitchMarks:
    """Mark a recording whose F0 track is known. Its polarity, +1 or -1, is found unless it is given."""
    if not f0.any():
        return PitchMarks(np.zeros(0, np.int64), polarity or 1)
    excitation = find_excitation(samples, rate, f0)
    polarity = polarity or decide_polarity(excitation, f0)
    closures = _find_closures(excitation, f0, polarity)
    positions = np.unique(np.rint(closures * (rate / ANALYSIS_RATE)).astype(np.int64))
    return PitchMarks(positions[(positions >= 0) & (positions < len(samples))], polarity)


def _find_closures(excitation: Excitation, f0: Floats, polarity: int) -> Floats:
    """Fractional positions at the analysis rate."""
    periods = _expected_periods(f0)
    pulses = find_pulses(excitation.flow_slope, polarity, periods)
    frames = np.minimum((pulses.positions + HOP // 2) // HOP, len(f0) - 1)
    voiced = f0[frames] > 0
    if not voiced.any():
        return np.zeros(0)
    marks = choose_pulses(excitation.speech, pulses.positions, periods[frames], _rewards(pulses, voiced))
    return steady_marks(excitation.speech, marks, periods[marks // HOP])


def _expected_periods(f0: Floats) -> Floats:
    """Each frame's period in samples; an unvoiced frame takes that of the nearest voiced one."""
    voiced = np.flatnonzero(f0 > 0)
    nearest = voiced[np.searchsorted((voiced[:-1] + voiced[1:]) / 2, np.arange(len(f0)))]
    return np.asarray(ANALYSIS_RATE / np.clip(f0[nearest], LOWEST_HZ, HIGHEST_HZ), np.float32)


def _rewards(pulses: Pulses, voiced: Bools) -> Floats:
    """What each pulse is worth as a mark: less if a neighbour is stronger, or if it is faint for this recording."""
    strengths = pulses.strengths[voiced]
    typical_height = median(pulses.heights[voiced][strengths == strengths.max()])
    level_db = np.clip(20 * np.log10(pulses.heights / typical_height), _FAINTEST_DB, _FAINT_DB)
    costs = _WEAKNESS_COST * (1 - pulses.strengths) + _COST_PER_FAINT_DB * (_FAINT_DB - level_db)
    return np.asarray(np.where(voiced, _VOICED_REWARD, _UNVOICED_REWARD) - costs)
