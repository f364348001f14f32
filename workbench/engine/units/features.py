"""The 16 numbers that describe a moment of speech. Frames, units, boundaries and targets all use them."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.cepstra import CEPSTRUM_ORDER, mel_cepstra, speech_level_db

CEPSTRA = slice(0, CEPSTRUM_ORDER)
ENERGY = CEPSTRUM_ORDER
"""The column of the energy, which is in dB relative to the recording's speech level."""
LOG_F0 = CEPSTRUM_ORDER + 1
"""The column of the natural logarithm of F0 in Hz, which is interpolated across unvoiced stretches."""
FEATURE_COUNT = CEPSTRUM_ORDER + 2
SEMITONES_PER_LOG = 12 / float(np.log(2))
_QUIETEST_DB = -65.0


@dataclass(frozen=True)
class Frames:
    """The features of every 5 ms frame of a recording, and the speech level that its energies are relative to."""

    features: Floats
    """(frames, FEATURE_COUNT) of float32."""
    level_db: float


def measure_frames(samples: Floats, rate: int, f0_hz: Floats, fallback_hz: float) -> Frames:
    """Returns the features of each frame of a recording.

    `f0_hz` has one value for each frame, which is 0 where it is unvoiced. If no frame is voiced, F0 is `fallback_hz`.
    """
    cepstra, energy_db = mel_cepstra(samples, rate)
    level_db = speech_level_db(energy_db)
    features = np.empty((len(cepstra), FEATURE_COUNT), np.float32)
    features[:, CEPSTRA] = cepstra
    features[:, ENERGY] = np.maximum(energy_db - level_db, _QUIETEST_DB)
    voiced = np.flatnonzero(f0_hz > 0)
    if len(voiced):
        features[:, LOG_F0] = np.interp(np.arange(len(features)), voiced, np.log(f0_hz[voiced]))
    else:
        features[:, LOG_F0] = np.log(fallback_hz)
    return Frames(features, level_db)
