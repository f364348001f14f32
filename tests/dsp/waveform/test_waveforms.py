import numpy as np
import parselmouth
import pytest

from tests.material import demo_speech
from workbench.dsp.cepstra import mel_cepstra
from workbench.dsp.pitch.marks import detect_marks
from workbench.dsp.pitch.marks_f0 import log_f0_frames, voiced_frames
from workbench.dsp.spectrogram import spectra_db
from workbench.dsp.waveform.psola import psola, stretch
from workbench.dsp.waveform.splice import Pieces, splice

RATE = 16000
SINE = np.sin(2 * np.pi * 1000 * np.arange(RATE) / RATE).astype(np.float32)


def pieces(*spans, size):
    source, length, destination = np.array(spans).T
    return Pieces(source, length, destination, np.ones(len(spans)), 0 * source, 0 * source + size)


def median_f0(samples):
    f0 = parselmouth.Sound(samples.astype(float), RATE).to_pitch().selected_array["frequency"]
    return np.median(f0[f0 > 0])


def test_energy_is_in_decibels_and_cepstra_ignore_gain():
    assert mel_cepstra(SINE, RATE)[1][100] == pytest.approx(-3.01, abs=0.05)
    noise = np.random.default_rng(0).normal(0, 0.1, RATE).astype(np.float32)
    assert mel_cepstra(noise / 4, RATE)[0] == pytest.approx(mel_cepstra(noise, RATE)[0], abs=0.01)


def test_a_sine_shows_at_its_frequency():
    (levels,) = spectra_db(SINE, RATE, np.array([8000]), 0.025, 4000)
    assert levels.argmax() / (len(levels) - 1) * 4000 == pytest.approx(1000, abs=20)
    assert levels.max() == pytest.approx(0, abs=0.5)


def test_f0_from_marks_bridges_gaps_and_drops_a_lone_slip():
    marks = np.delete(np.r_[0:3201:160, 8000:9601:80], 10)
    hz = np.exp(log_f0_frames(marks, RATE, 121, 1))
    assert hz[:38] == pytest.approx(100, rel=1e-4)
    assert hz[70] == pytest.approx(141, rel=0.03)
    assert voiced_frames(marks, RATE, 121)[[5, 70, 110]].tolist() == [True, False, True]


def test_a_join_is_a_cross_fade_and_a_gap_is_silence():
    audio = np.repeat(np.array([8192, -8192], np.int16), 1000)
    output, _ = splice(audio, pieces((100, 200, 0), (1100, 200, 200), (100, 100, 600), size=2000), 700, 40)
    rise = np.sin((np.arange(40) + 0.5) * np.pi / 80) ** 2
    assert output[20:180] == pytest.approx(0.25)
    assert output[180:220] == pytest.approx(0.25 - 0.5 * rise, abs=1e-6)
    assert not output[420:580].any()


def test_sliding_brings_a_piece_into_phase():
    audio = (10000 * np.sin(2 * np.pi * np.arange(4000) / 100)).astype(np.int16)
    output, shifts = splice(audio, pieces((200, 500, 0), (2030, 500, 500), size=4000), 1000, 100, reach=50)
    assert shifts.tolist() == [0, -30]
    assert output[50:950] == pytest.approx(audio[250:1150] / 32768, abs=1e-4)


def test_psola_that_changes_nothing_copies_the_speech():
    speech = demo_speech()
    assert stretch(speech, RATE, detect_marks(speech, RATE).samples, 1) == pytest.approx(speech, abs=1e-5)


@pytest.mark.parametrize(("pitch", "duration"), [(0.7, 1), (1.4, 1), (1, 0.7), (1, 1.4), (1.2, 1.3)])
def test_psola_lands_on_the_pitch_that_praat_measures(pitch, duration):
    speech = demo_speech()
    knots = np.array([0, len(speech)])
    changed, _ = psola(
        speech, RATE, detect_marks(speech, RATE).samples, knots, knots * duration, f0_ratio=np.array([pitch])
    )
    assert median_f0(changed) == pytest.approx(pitch * median_f0(speech), rel=0.02)
    assert len(changed) == pytest.approx(duration * len(speech), abs=1)
    assert changed.std() == pytest.approx(speech.std(), rel=0.3)
