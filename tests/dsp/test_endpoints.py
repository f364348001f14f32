import numpy as np
import pytest

from workbench.dsp.condition.damage import dropouts_s, is_clipped
from workbench.dsp.condition.endpoints import find_endpoints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.dsp.pitch.tracking import track_pitch

RATE = 16000


def vowel(seconds=0.5):
    time_s = np.arange(round(seconds * RATE)) / RATE
    phase = 2 * np.pi * (130 * time_s - 12 * time_s**2)
    return 0.15 * sum(np.sin(k * phase) / k for k in range(1, 20)) * np.sin(np.pi * time_s / seconds) ** 0.5


def fricative(seconds, level_db):
    hiss = np.diff(np.random.default_rng(1).normal(size=round(seconds * RATE) + 1))
    return hiss / hiss.std() * vowel().std() * 10 ** (level_db / 20)


def knock(level_db=-8):
    return fricative(0.03, level_db) * np.exp(-np.arange(480) / 60)


def gap(seconds):
    return np.zeros(round(seconds * RATE))


def in_a_room(*parts):
    sound = np.concatenate(parts)
    return (sound + np.random.default_rng(2).normal(0, 2e-4, len(sound))).astype(np.float32)


def endpoints(sound, *options):
    return find_endpoints(sound, RATE, track_pitch(sound, RATE), *options)


def kept_s(sound, *options):
    return [frame / FRAMES_PER_S for frame in endpoints(sound, *options).kept]


def test_weak_fricatives_at_both_ends_are_kept_with_100_to_200_ms_of_silence():
    weak = fricative(0.2, -38)
    start, end = kept_s(in_a_room(gap(1), weak, vowel(), weak, gap(1)))
    assert 0.8 <= start <= 0.9
    assert 2.0 <= end <= 2.1


def test_a_fricative_before_a_closure_and_a_burst_after_one_are_kept():
    start, end = kept_s(in_a_room(gap(1), fricative(0.1, -15), gap(0.1), vowel(), gap(0.15), knock(-20), gap(1)))
    assert start <= 0.9
    assert end >= 1.95


@pytest.mark.parametrize(("keys_s", "may_end_in_stop"), [((0.92, 1.67), True), ((), False)])
def test_clicks_within_the_margins_are_cut_away(keys_s, may_end_in_stop):
    sound = in_a_room(gap(0.9), knock(), gap(0.07), vowel(), gap(0.15), knock(), gap(0.3))
    start, end = kept_s(sound, keys_s, may_end_in_stop)
    assert 0.92 <= start <= 1.0
    assert 1.55 <= end <= 1.65


def test_a_burst_that_falls_on_a_silent_key_is_kept():
    sound = in_a_room(gap(1), vowel(), gap(0.1), knock(-15), gap(0.4))
    assert kept_s(sound, (0.5, 1.62))[1] >= 1.7
    assert not endpoints(sound, (0.5, 1.62)).has_click


@pytest.mark.parametrize("key_s", [1.3, 1.58])
def test_a_key_that_clicks_within_the_speech_or_in_place_of_its_last_burst_is_reported(key_s):
    sound = in_a_room(gap(0.5), knock(), gap(0.47), vowel(), gap(0.5))
    sound[round(key_s * RATE) :][:480] += knock()
    assert endpoints(sound, (0.5, key_s)).has_click


def test_clicks_and_hum_are_not_speech():
    sound = in_a_room(gap(0.5), knock(0), gap(1), knock(0), gap(0.3))
    assert endpoints(sound) is None
    assert endpoints(sound + np.float32(0.02) * np.sin(np.arange(len(sound), dtype=np.float32) * 0.039)) is None


def test_flat_tops_are_clipping_at_any_level_and_are_not_dropouts():
    flat = np.clip(20 * vowel(), -1, 1)
    assert is_clipped(flat)
    assert is_clipped(0.3 * flat)
    assert not is_clipped(vowel())
    assert dropouts_s(flat, RATE) == []


def test_a_lost_buffer_is_a_dropout_but_a_gated_pause_is_not():
    sound = np.concatenate([in_a_room(vowel(), gap(0.05)), gap(0.3), in_a_room(gap(0.05), vowel())])
    assert dropouts_s(sound, RATE) == []
    sound[4000:4064] = 0
    assert dropouts_s(sound, RATE) == [0.25]
