"""Sudden steps in pitch, and pitch range, as Praat's F0 shows them."""

import numpy as np
import parselmouth

from workbench.tuning.pitch_measures import PitchMeasures, measure_pitch


def praat_pitch(sounds):
    """Returns the pitch measures of (samples, rate) pairs, from Praat's F0 every 10 ms between 70 and 400 Hz."""
    measures = PitchMeasures()
    for samples, rate in sounds:
        track = parselmouth.Sound(np.asarray(samples, np.float64), rate).to_pitch(0.01, 70, 400)
        measures += measure_pitch(samples, rate, track.xs(), track.selected_array["frequency"])
    return measures
