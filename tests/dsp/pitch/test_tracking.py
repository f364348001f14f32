import numpy as np
import pytest

from tests.material import demo_speech
from workbench.dsp.framing import frame_count
from workbench.dsp.pitch.pass_band import pass_band
from workbench.dsp.pitch.periodicity import measure_periodicity
from workbench.dsp.pitch.tracking import PitchRange, find_pitch_range, track_pitch
from workbench.errors import WorkbenchError


def buzz(hz, rate=16000, seconds=1.0):
    """Five harmonics of a steady or changing frequency."""
    phase = 2 * np.pi * np.cumsum(np.broadcast_to(hz, int(rate * seconds))) / rate
    return sum(0.2 * np.sin(k * phase) / k for k in range(1, 6)).astype(np.float32)


@pytest.mark.parametrize("rate", [8000, 22050, 96000])
@pytest.mark.parametrize("hz", [55, 110, 233, 410, 580])
def test_a_steady_pitch_is_found(rate, hz):
    f0 = track_pitch(buzz(hz, rate), rate)
    assert f0.dtype == np.float32
    assert len(f0) == frame_count(rate, rate)
    np.testing.assert_allclose(f0[8:-8], hz, rtol=0.015)


def test_a_glide_is_followed_without_delay():
    f0 = track_pitch(buzz(np.linspace(100, 300, 16000)), 16000)
    error_hz = (f0 - np.linspace(100, 300, 201))[8:-8]
    assert abs(error_hz.mean()) < 0.3
    assert np.abs(error_hz).max() < 2


def test_a_missing_fundamental_is_still_the_pitch():
    times = np.arange(16000) / 16000
    samples = sum(np.sin(2 * np.pi * 120 * k * times) for k in range(3, 9)).astype(np.float32)
    np.testing.assert_allclose(track_pitch(samples, 16000)[8:-8], 120, rtol=0.01)


@pytest.mark.parametrize("value", [0, 0.3, np.nan])
def test_a_constant_is_unvoiced(value):
    assert not track_pitch(np.full(9000, value, np.float32), 44100).any()


@pytest.mark.parametrize("burst_samples", [6000, 16000])
def test_noise_is_unvoiced(burst_samples):
    noise = np.random.default_rng(0).normal(0, 0.1, 80000).astype(np.float32)
    noise[np.arange(80000) % 16000 >= burst_samples] = 0
    assert not track_pitch(noise, 16000).any()


@pytest.mark.parametrize("hum_hz", [50, 60, 120])
def test_hum_in_the_pauses_is_unvoiced(hum_hz):
    samples = np.pad(buzz(190), 16000) + 0.1 * buzz(hum_hz, seconds=3)
    f0 = track_pitch(samples, 16000)
    assert not f0[:190].any()
    assert not f0[410:].any()
    np.testing.assert_allclose(f0[210:390], 190, rtol=0.03)


def test_a_bang_does_not_hide_quiet_speech():
    speech = np.pad(0.01 * demo_speech(), (0, 8000))
    with_bang = speech.copy()
    with_bang[-4000:-3500] = np.random.default_rng(0).uniform(-1, 1, 500)
    assert np.mean((track_pitch(speech, 16000) > 0) == (track_pitch(with_bang, 16000) > 0)) > 0.97


def test_the_range_surrounds_the_speaker():
    found = find_pitch_range((buzz(hz), 16000) for hz in (170, 200, 240))
    assert 80 < found.low_hz < 130
    assert 350 < found.high_hz < 550


def test_the_range_is_wide_when_nothing_is_voiced():
    assert find_pitch_range([]) == find_pitch_range([(np.zeros(800, np.float32), 8000)]) == PitchRange()


@pytest.mark.parametrize("limits", [(0, 100), (200, 100), (50, 1e6), (np.nan, 300)])
def test_an_impossible_range_is_refused(limits):
    with pytest.raises(WorkbenchError, match="pitch range"):
        PitchRange(*limits)


def test_candidates_are_the_period_and_its_multiples():
    found = measure_periodicity(buzz(200), 16000, 60, 600)
    np.testing.assert_allclose(found.hz[100, :3], [200, 100, 200 / 3], rtol=0.01)
    np.testing.assert_allclose(found.correlation[100, :3], 1, atol=0.01)


def test_the_pass_band_keeps_phase_across_blocks_and_drops_rumble():
    times = np.arange(70 * 16000) / 16000
    samples = 0.1 * np.sin(2 * np.pi * 500 * times) + 0.1 * np.sin(2 * np.pi * 3 * times) + 0.4
    band = pass_band(samples.astype(np.float32), 16000, 4000, 50, 0)[400:-400]
    np.testing.assert_allclose(band / band.max(), np.sin(2 * np.pi * 500 * times[::4])[400:-400], atol=2e-3)
