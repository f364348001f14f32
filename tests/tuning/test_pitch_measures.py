import numpy as np
import pytest

from workbench.tuning.pitch_measures import FRAME_S, PitchMeasures, measure_pitch
from workbench.tuning.tracked_pitch import pitch_of

RATE = 16000


def measured(semitones, levels=1.0):
    """Measures a contour with a value for each frame, which is NaN where it is unvoiced."""
    f0_hz = np.nan_to_num(200 * 2 ** (np.asarray(semitones, float) / 12))
    samples = np.repeat(np.ones(len(f0_hz)) * levels, round(RATE * FRAME_S))
    return measure_pitch(samples, RATE, (np.arange(len(f0_hz)) + 0.5) * FRAME_S, f0_hz)


@pytest.mark.parametrize(("size", "steps"), [(0, 0), (1.4, 0), (1.6, 1), (-4, 1), (8.9, 1), (12, 0)])
def test_a_jump_is_one_step_unless_it_is_small_or_an_octave_error(size, steps):
    measures = measured(np.repeat([0, size], 53))
    assert measures.steps_per_minute == pytest.approx(60 * steps)
    assert measures.range_semitones == pytest.approx(abs(size) / 2)


def test_a_glide_is_no_step():
    assert measured(np.linspace(0, 12, 30)).steps == 0


def test_steps_close_together_count_once():
    assert measured(np.repeat([0, 3, 6], [20, 3, 20])).steps == 1
    assert measured(np.repeat([0, 3, 6], [20, 8, 20])).steps == 2


def test_jumps_beside_unvoiced_frames_or_in_quiet_speech_do_not_count():
    assert measured(np.repeat([0, 4, np.nan, 0], [20, 1, 5, 20])).steps == 0
    contour = np.repeat([0, 0, 4], 20)
    assert measured(contour, np.repeat([1, 0.1, 0.1], 20)).steps == 0
    assert measured(contour, np.repeat([1, 0.3, 0.3], 20)).steps == 1


@pytest.mark.parametrize("contour", [[], [0] * 6, [np.nan] * 50])
def test_a_sentence_without_steady_voicing_leaves_the_mean_alone(contour):
    assert measured(contour) == PitchMeasures()
    assert (measured(contour) + measured(np.repeat([0, 4], 53))).range_semitones == pytest.approx(2)


def test_the_tracker_finds_the_steps_and_range_of_a_buzz(voice):
    f0_hz = voice.models.f0_hz[1] * 2 ** (np.repeat([-2, 2, -2, 2], voice.rate // 2) / 12)
    phase = 2 * np.pi * np.cumsum(f0_hz) / voice.rate
    measures = pitch_of(voice, sum(np.sin(k * phase) / k for k in range(1, 9)).astype(np.float32))
    assert measures.steps == 3
    assert measures.range_semitones == pytest.approx(2, abs=0.05)
