import numpy as np
import pytest
from scipy.signal import lfilter

from workbench.dsp.phonetics.formants import FormantSettings, formants_at
from workbench.dsp.phonetics.intensity import intensity_db
from workbench.dsp.phonetics.spectral_slice import spectral_slice
from workbench.dsp.pitch.tracking import PitchRange

RESONANCES_HZ = (600, 1400, 2500, 3500, 4500)
LOW_VOICE = FormantSettings(5000)


def vowel(rate):
    """Half a second at 100 Hz, through resonators, with the falling spectrum of speech."""
    sound = lfilter([1], [1, -0.97], np.arange(rate // 2) % (rate // 100) == 0)
    for hz in (hz for hz in RESONANCES_HZ if hz < rate / 2):
        radius = np.exp(-np.pi * 90 / rate)
        sound = lfilter([1], [1, -2 * radius * np.cos(2 * np.pi * hz / rate), radius**2], sound)
    return (20000 * sound / np.abs(sound).max()).astype(np.int16)


@pytest.mark.parametrize("rate", [8000, 16000, 22050, 48000])
def test_the_formants_of_a_made_vowel_are_found_at_any_rate(rate):
    hz, bandwidths = formants_at(vowel(rate), rate, np.array([rate // 4]), LOW_VOICE)
    assert hz[0, :3] == pytest.approx(RESONANCES_HZ[:3], rel=0.04)
    assert (bandwidths[0, :3] < 300).all()


@pytest.mark.parametrize("audio", [np.zeros(1, np.int16), np.zeros(4000, np.int16)])
def test_silence_has_no_formants_even_beyond_the_ends(audio):
    centres = np.array([-900, 0, 2000, 9000])
    assert np.isnan(formants_at(audio, 16000, centres, LOW_VOICE)[0]).all()
    assert (intensity_db(audio, 16000, centres) == -100).all()
    assert (spectral_slice(audio, 16000, 0, 4000, LOW_VOICE).level_db == -100).all()


def test_a_sine_has_its_known_level_in_the_contour_and_in_the_slice():
    audio = (16384 * np.sin(2 * np.pi * 1000 * np.arange(16000) / 16000) + 5000).astype(np.int16)
    level_db = 20 * np.log10(0.5 / np.sqrt(2) / 2e-5)
    assert intensity_db(audio, 16000, np.array([8000]))[0] == pytest.approx(level_db, abs=0.05)
    spectrum = spectral_slice(audio, 16000, 1000, 15000, LOW_VOICE)
    assert spectrum.hz[spectrum.level_db.argmax()] == 1000
    assert 10 * np.log10(np.sum(10 ** (spectrum.level_db / 10)) * spectrum.hz[1]) == pytest.approx(level_db, abs=0.05)


def test_the_envelope_peaks_at_the_formants_and_lies_on_the_spectrum():
    spectrum = spectral_slice(vowel(16000), 16000, 4000, 4000, LOW_VOICE)
    envelope = spectrum.envelope_db
    peaks = 1 + np.flatnonzero((envelope[1:-1] > envelope[:-2]) & (envelope[1:-1] > envelope[2:]))[:3]
    assert spectrum.hz[peaks] == pytest.approx(RESONANCES_HZ[:3], rel=0.04)
    assert envelope[peaks] == pytest.approx(spectrum.level_db[peaks], abs=6)
    assert np.isnan(envelope[spectrum.hz > 5000]).all()


def test_the_ceiling_suits_the_speaker_and_the_rate():
    ranges = PitchRange(55, 260), PitchRange(95, 400), PitchRange(170, 800)
    assert [FormantSettings.for_speaker(each).ceiling_hz for each in ranges] == [5000, 5500, 8000]
    assert FormantSettings(5500, 5).at_rate(8000) == FormantSettings(4000, 4)
