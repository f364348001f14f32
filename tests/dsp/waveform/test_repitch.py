import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from workbench.dsp.pitch.tracking import PitchRange, track_pitch
from workbench.dsp.waveform.cut_points import best_cuts
from workbench.dsp.waveform.repitch import repitch

RATE = 16000
MARKS = np.arange(1000, 15000, 100)


def vowel(formant_hz=900):
    pulses = np.zeros(RATE)
    pulses[MARKS] = 0.1
    return lfilter([1], [1, -2 * 0.95 * np.cos(2 * np.pi * formant_hz / RATE), 0.95**2], pulses).astype(np.float32)


def test_periods_that_are_not_to_change_are_copied():
    ratios = np.ones(len(MARKS) - 1)
    assert np.array_equal(repitch(vowel(), RATE, MARKS, ratios)[0], vowel())
    ratios[60:70] = 1.03
    changed, marks, _ = repitch(vowel(), RATE, MARKS, ratios)
    assert np.array_equal(changed[:7000], vowel()[:7000])
    assert np.array_equal(changed[marks[70] :], vowel()[MARKS[70] :])
    assert marks[70] - marks[60] == round(1000 / 1.03)


@pytest.mark.parametrize("ratio", [0.7, 0.97, 1.02, 1.5])
def test_f0_changes_while_length_and_formant_stay(ratio):
    changed, marks, sources = repitch(vowel(), RATE, MARKS, np.full(len(MARKS) - 1, ratio))
    f0_hz = track_pitch(changed, RATE, PitchRange(80, 320))
    assert np.median(f0_hz[f0_hz > 0]) == pytest.approx(160 * ratio, rel=0.005)
    assert np.abs(marks - sources).max() <= 150
    power = np.abs(np.fft.rfft(changed, RATE))[500:1400] ** 2
    assert np.average(np.arange(500, 1400), weights=power) == pytest.approx(900, rel=0.08)


def test_a_large_rise_adds_no_offset():
    tone = np.cos(2 * np.pi * np.arange(RATE) / 100).astype(np.float32)
    assert abs(repitch(tone, RATE, MARKS, np.full(len(MARKS) - 1, 1.6))[0][2000:14000].mean()) < 0.01


@given(st.lists(st.integers(-50, 4050), max_size=60), st.floats(0.01, 10), st.booleans())
def test_any_marks_give_sound_of_about_the_same_level(marks, ratio, in_order):
    marks = np.unique(marks).astype(int) if in_order else np.array(marks, int)
    samples = np.full(4000, 0.5, np.float32)
    changed = repitch(samples, RATE, marks, np.full(max(len(marks) - 1, 0), ratio))[0]
    assert np.all((changed > -0.1) & (changed < 0.9))


@pytest.mark.parametrize(("reach", "sign", "move"), [(350, 1, 200), (150, 1, 100), (50, 1, 0), (350, -1, 0)])
def test_a_cut_moves_to_where_the_two_sides_agree(reach, sign, move):
    left, right = vowel(), vowel(2000)
    right[8100:8300] = left[8100:8300]
    audio = (10000 * np.append(left, right)).astype(np.int16)
    sides = np.array([[[0, 8000, 0, len(MARKS)], [RATE, 8000, 0, len(MARKS)]]])
    moves = best_cuts(audio, MARKS, sides, np.array([sign]), np.array([[0, reach]]), 100)
    assert moves.tolist() == [[move, move]]
