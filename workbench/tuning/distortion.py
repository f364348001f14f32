"""Measures how unlike its speaker a spoken sentence sounds, without reading the preset that spoke it.

The rendered waveform is analysed as a recording would be, so anything that is done to the audio after the search
counts. Every difference is given in standard deviations of the speaker's own speech.
"""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0, measure_frames
from workbench.engine.voice import Voice
from workbench.engine.waveform.synthesis import Synthesis
from workbench.tuning.tracked_pitch import at_standard_level, track_speaker

_STEP_REACH = 2
"""A step is measured between the frames that lie this far on each side of a join, as the speaker's slopes are."""
_USUAL_STEP = 1.0
"""Speech changes by about one standard deviation where there is no join, so only what exceeds that counts."""
_USUAL_DISTANCES = (0.5, 1.0, 1.0, 1.0)
"""So much distance from the models is free, in spectrum, energy, F0 and duration.

The speaker does not follow the models exactly either. Without this allowance, a preset that imposes the predicted
prosody would gain on every phone. That of the spectrum is smaller because a mean over many coefficients varies less.
"""
_LARGEST = 6.0
"""No single difference counts for more than this, lest one error of the pitch tracker decide a sentence."""


def phone_distortions(sentence: Synthesis) -> Floats:
    """Returns the distortion of each phone that is not a pause.

    It is the phone's distance from what the speaker's models expect, plus the largest step at a join within it.
    """
    f0_hz, median_hz = track_speaker(sentence.voice, sentence.samples), float(sentence.voice.models.f0_hz[1])
    frames = measure_frames(at_standard_level(sentence.samples), sentence.rate, f0_hz, median_hz).features
    bounds = np.minimum(_frames_at(sentence.phone_bounds_s), len(frames) - 1)
    distortions = _distances(sentence, frames, bounds) + _steps(sentence, frames, f0_hz > 0, bounds)
    return np.asarray(distortions[is_spoken(sentence.plan.context)])


def _distances(sentence: Synthesis, frames: Floats, bounds: Ints) -> Floats:
    """Returns how far each phone is from the predicted one, as the mean over spectrum, energy, F0 and duration."""
    # The plan's own targets will not do, because a preset's settings shape them.
    voice, models, context = sentence.voice, sentence.voice.models, sentence.plan.context
    expected = models.sound(context)
    expected[:, :, LOG_F0] = models.intonation.predict(context)
    sums = np.cumsum(np.vstack([np.zeros_like(frames[:1]), frames]), axis=0, dtype=np.float64)
    means = (sums[bounds[1:] + 1] - sums[bounds[:-1]]) / (np.diff(bounds) + 1)[:, None]
    halves = expected[:, [1, 3]].mean(axis=1)
    sound = _sizes((means - halves) / models.spread, voice.phoneset.voiced[context[:, Context.PHONE]])
    durations_s = np.maximum(np.diff(sentence.phone_bounds_s), 1 / FRAMES_PER_S)
    stretch = np.abs(np.log(durations_s / models.duration.predict(context)))
    duration = stretch / voice.remember(_log_duration_spread, lambda: _log_duration_spread(voice))
    return np.asarray(np.clip(np.column_stack([sound, duration]) - _USUAL_DISTANCES, 0, _LARGEST).mean(axis=1))


def _log_duration_spread(voice: Voice) -> float:
    """Returns the standard deviation of the logarithm of the durations of the speaker's phones."""
    recordings = map(voice.rows_of, range(len(voice.names)))
    rows = np.concatenate([np.arange(each.start, each.stop - 2, 2) for each in recordings])
    rows = rows[is_spoken(voice.units.context[rows])]
    durations_s = (voice.units.start[rows + 2] - voice.units.start[rows]) / voice.rate
    return max(float(np.log(np.maximum(durations_s, 1 / FRAMES_PER_S)).std()), 0.1)


def _steps(sentence: Synthesis, frames: Floats, is_voiced: Bools, bounds: Ints) -> Floats:
    """Returns the largest step at a join in each phone, as the mean over spectrum, energy and F0."""
    joins = _frames_at(sentence.unit_bounds_s[:-1][sentence.path.joined])
    before, after = (np.clip(joins + reach, 0, len(frames) - 1) for reach in (-_STEP_REACH, _STEP_REACH))
    slopes = (frames[after] - frames[before]) / (2 * _STEP_REACH) / sentence.voice.models.slope_spread
    steps = np.clip(_sizes(slopes, is_voiced[before] & is_voiced[after]) - _USUAL_STEP, 0, _LARGEST).mean(axis=1)
    largest = np.zeros(len(bounds) - 1)
    np.maximum.at(largest, np.searchsorted(bounds[1:-1], joins, side="right"), steps)
    return largest


def _sizes(differences: Floats, has_f0: Bools) -> Floats:
    """Returns the size of each row of differences in spectrum, in energy and in F0, as (rows, 3)."""
    spectrum = np.sqrt(np.mean(differences[:, CEPSTRA] ** 2, axis=1))
    return np.column_stack([spectrum, np.abs(differences[:, ENERGY]), np.abs(differences[:, LOG_F0]) * has_f0])


def _frames_at(times_s: Floats) -> Ints:
    return np.asarray(np.round(times_s * FRAMES_PER_S), np.int64)
