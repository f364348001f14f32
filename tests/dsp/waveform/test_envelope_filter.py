import numpy as np
import pytest

from tests.material import demo_speech
from workbench.dsp.cepstra import CEPSTRUM_ORDER, formant_lowering, mel_cepstra
from workbench.dsp.framing import resample
from workbench.dsp.waveform.envelope_filter import filter_envelope


def noise(rate):
    return (0.1 * np.random.default_rng(0).standard_normal(rate)).astype(np.float32)


def test_no_change_gives_the_same_samples():
    samples, knots = noise(16000), np.array([0, 10, 10, 11, 5000, 16000, 16000])
    filtered = filter_envelope(samples, 16000, knots, np.zeros((7, CEPSTRUM_ORDER)), np.zeros(7))
    assert filtered == pytest.approx(samples, abs=1e-6)


@pytest.mark.parametrize("rate", [16000, 22050, 44100])
def test_analysis_finds_the_change_that_was_asked_for(rate):
    samples, change = noise(rate), np.random.default_rng(1).normal(0, 0.8, CEPSTRUM_ORDER)
    filtered = filter_envelope(samples, rate, np.array([0, rate]), np.tile(change, (2, 1)), np.full(2, -3.0))
    found = mel_cepstra(filtered, rate)[0] - mel_cepstra(samples, rate)[0]
    assert np.linalg.norm(found.mean(axis=0) - change) < 0.2 * np.linalg.norm(change)
    assert 20 * np.log10(filtered.std() / samples.std()) == pytest.approx(-3, abs=0.1)


def test_the_change_fades_from_knot_to_knot_and_moves_no_pulse():
    samples, knots = np.zeros(4000, np.float32), np.array([0, 1000, 3000, 4000])
    samples[[500, 2000, 3500]] = 1
    tilt = np.zeros((4, CEPSTRUM_ORDER))
    faded = filter_envelope(samples, 16000, knots, tilt, np.array([0, 0, -6.02, -6.02]))
    assert faded[[500, 2000, 3500]] == pytest.approx([1, 0.75, 0.5], abs=0.001)
    tilt[:, 0] = 3
    tilted = filter_envelope(samples, 16000, knots, tilt, np.zeros(4))
    assert tilted[1900:2000] == pytest.approx(tilted[2100:2000:-1], abs=0.01)
    assert 0.1 < tilted[2001] < tilted[2000]


def test_lowering_the_formants_undoes_much_of_what_resampling_does():
    speech = demo_speech()
    before, raised = mel_cepstra(speech, 16000)[0], mel_cepstra(resample(speech, 16640, 16000), 16000)[0]
    before = before[np.minimum(np.round(np.arange(len(raised)) * 1.04).astype(int), len(before) - 1)]
    lowered = raised + 0.04 * raised @ formant_lowering()
    assert np.abs(lowered - before).mean() < 0.85 * np.abs(raised - before).mean()
