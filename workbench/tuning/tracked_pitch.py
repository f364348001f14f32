"""Measures pitch steps and range with the program's own pitch tracker, in synthetic speech and in the recordings."""

import numpy as np
from scipy.ndimage import convolve1d

from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.tracking import HIGHEST_HZ, LOWEST_HZ, PitchRange, track_pitch
from workbench.engine.voice import Voice
from workbench.progress import Progress, counted, silent
from workbench.tuning.pitch_measures import FRAME_S, PitchMeasures, measure_pitch

_PITCH_MARGIN = 1.5
_AVERAGING = (0.5, 1.0, 1.0, 1.0, 0.5)
"""F0 is averaged over 20 ms. The tracker follows single periods more closely than Praat does, and would otherwise count
jitter as steps."""
_SAMPLE_S = 240
"""The speaker is measured on about this much of the recordings."""
_DICTIONARY_ENTRY_ROWS = 6
"""An entry of a diphone dictionary has this many rows of units. A whole recording has more."""


def at_standard_level(samples: Floats) -> Floats:
    """Returns the samples at one level for all sentences, because the analysis has a fixed noise floor."""
    return samples * np.float32(0.1 / max(float(samples.std()), 1e-9))


def track_speaker(voice: Voice, samples: Floats) -> Floats:
    """Returns the F0 of each analysis frame of speech in this voice, or 0 where it is unvoiced."""
    low_hz, _, high_hz = map(float, voice.models.f0_hz)
    limits = PitchRange(max(low_hz / _PITCH_MARGIN, LOWEST_HZ), min(high_hz * _PITCH_MARGIN, HIGHEST_HZ))
    return track_pitch(at_standard_level(samples), voice.rate, limits)


def pitch_of(voice: Voice, samples: Floats) -> PitchMeasures:
    """Returns the pitch measures of one sentence in this voice."""
    tracked = track_speaker(voice, samples)
    log_sums, weights = (convolve1d(each, _AVERAGING) for each in (np.log(np.maximum(tracked, 1)), 1.0 * (tracked > 0)))
    averaged = np.exp(log_sums / np.maximum(weights, 1)) * (tracked > 0)
    f0_hz = averaged[:: round(FRAME_S * FRAMES_PER_S)]
    return measure_pitch(samples, voice.rate, np.arange(len(f0_hz)) * FRAME_S, f0_hz)


def whole_recordings(voice: Voice) -> Ints:
    """Returns the numbers of the recordings that the voice uses and holds whole. A diphone dictionary has none."""
    return np.flatnonzero(voice.recordings["row_count"] > _DICTIONARY_ENTRY_ROWS)


def speakers_pitch(voice: Voice, progress: Progress = silent) -> PitchMeasures | None:
    """Returns the pitch measures of a seeded sample of the voice's recordings, or None if it has no whole ones."""

    def measure() -> PitchMeasures | None:
        whole = np.random.default_rng(0).permutation(whole_recordings(voice))
        lengths_s = voice.recordings["sample_count"][whole] / voice.rate
        sample = whole[np.cumsum(lengths_s) - lengths_s < _SAMPLE_S].tolist()
        each = [pitch_of(voice, voice.samples_of(at)) for at in counted(sample, "Measuring the speaker", progress)]
        return sum(each, PitchMeasures()) if each else None

    return voice.remember(speakers_pitch, measure)
