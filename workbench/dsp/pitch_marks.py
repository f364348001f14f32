"""Pitch marks: the chains of excitation pulses that best fit the F0 track and the waveform."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.excitation import HOP, find_excitation
from workbench.dsp.framing import ANALYSIS_RATE
from workbench.dsp.pitch import PitchRange, find_pitch_range, track_pitch
from workbench.dsp.polarity import excitation_evidence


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
    """Mark a recording whose F0 track is known."""
    excitation = find_excitation(samples, rate, f0)
    if polarity is None:
        polarity = 1 if excitation_evidence(excitation, f0) >= 0 else -1
    marks, at = [], 0
    pulses = polarity * excitation.residual
    while at < len(f0) * HOP:
        hz = f0[at // HOP]
        if hz:
            period = int(ANALYSIS_RATE / hz)
            start = at + period // 2
            if start >= len(pulses):
                break
            at = start + int(pulses[start : start + period].argmax())
            marks.append(at)
        else:
            at += HOP
    positions = np.unique(np.array(marks, np.int64) * rate // ANALYSIS_RATE)
    return PitchMarks(positions[positions < len(samples)], polarity)
