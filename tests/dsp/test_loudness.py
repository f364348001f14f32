import numpy as np
import pytest

from workbench.dsp.loudness import loudness_lufs


def tone(hz, rate, seconds=3.0):
    return np.sin(2 * np.pi * hz * np.arange(round(seconds * rate)) / rate)


@pytest.mark.parametrize(("rate", "tolerance"), [(48000, 0.01), (44100, 0.02), (16000, 0.1), (8000, 0.3)])
def test_a_full_scale_tone_at_997_hz_reads_as_the_standard_says(rate, tolerance):
    assert loudness_lufs(tone(997, rate), rate) == pytest.approx(-3.01, abs=tolerance)


def test_treble_counts_four_decibels_more_and_rumble_less():
    assert loudness_lufs(tone(10000, 48000), 48000) == pytest.approx(-3.01 - 0.691 + 4.04, abs=0.05)
    assert loudness_lufs(tone(20, 48000), 48000) < -15


def test_pauses_are_gated_out():
    loud = 0.1 * tone(997, 16000, 10)
    with_pause = np.concatenate([loud, 0.01 * loud])
    assert loudness_lufs(with_pause, 16000) == pytest.approx(loudness_lufs(loud, 16000), abs=0.1)
    assert loudness_lufs(loud[:1600], 16000) == pytest.approx(loudness_lufs(loud, 16000), abs=0.1)
    assert loudness_lufs(0 * loud, 16000) == loudness_lufs(loud[:0], 16000) == -np.inf
