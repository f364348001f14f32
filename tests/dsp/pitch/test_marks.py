import numpy as np
import pytest
import soxr

from benchmarks.pitch_marks import load_speaker, score
from tests.material import demo_speech, shared
from workbench.dsp.pitch.mark_phase import steady_marks
from workbench.dsp.pitch.marks import detect_marks, find_marks
from workbench.dsp.pitch.pulse_chains import choose_pulses


def vowel(hz, rate=16000):
    """A second of jittered glottal pulses through three formants, between pauses, and the closures in seconds."""
    lengths = np.rint(16000 / hz * np.random.default_rng(1).normal(1, 0.01, hz)).astype(int)
    cycles = []
    for length in lengths:
        opening = np.linspace(0, 1, int(0.6 * length))
        cycles += [np.zeros(length - len(opening)), 2 * opening - 3 * opening**2]
    samples = np.pad(np.concatenate(cycles), 4000)
    steps = np.arange(400) / 16000
    for formant_hz in (650, 1200, 2600):
        ringing = np.exp(-300 * steps) * np.sin(2 * np.pi * formant_hz * (steps + 1 / 16000))
        samples = np.convolve(samples, ringing)[: len(samples)]
    samples = soxr.resample(0.5 * samples / np.abs(samples).max(), 16000, rate)
    return samples.astype(np.float32), (4000 + np.cumsum(lengths)) / 16000


@pytest.mark.parametrize("rate", [8000, 16000, 44100, 96000])
@pytest.mark.parametrize("hz", [70, 120, 220, 330])
def test_each_closure_gets_one_mark(hz, rate):
    samples, closures_s = vowel(hz, rate)
    marks = detect_marks(samples, rate)
    errors_s = marks.samples / rate - closures_s[:, None]
    nearest_s = errors_s[np.arange(hz), np.abs(errors_s).argmin(axis=1)][1:-1]
    assert marks.polarity == 1
    assert abs(len(marks.samples) - hz) <= 3
    assert np.abs(nearest_s).max() < 0.0005
    assert nearest_s.std() < 0.0001


@pytest.mark.parametrize("rate", [16000, 44100])
def test_flipping_changes_only_the_polarity(rate):
    samples = soxr.resample(demo_speech(), 16000, rate)
    upright, flipped = detect_marks(samples, rate), detect_marks(-samples, rate)
    assert len(upright.samples) > 300
    assert upright.polarity == -flipped.polarity
    np.testing.assert_array_equal(upright.samples, flipped.samples)


def test_a_given_polarity_is_obeyed():
    samples, _ = vowel(120)
    marks = detect_marks(samples, 16000, polarity=-1)
    assert marks.polarity == -1
    assert not np.array_equal(marks.samples, detect_marks(samples, 16000).samples)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda x: x * 1e-5,
        lambda x: x + 0.4,
        lambda x: np.clip(3 * x, -1, 1),
        lambda x: x + 0.01 * np.sin(np.arange(len(x)) * 2 * np.pi * 60 / 16000),
        lambda x: x + np.random.default_rng(0).normal(0, 0.01, len(x)),
        lambda x: np.where(np.arange(len(x)) == 9000, np.nan, x),
    ],
    ids=["quiet", "offset", "clipped", "hum", "hiss", "nan"],
)
def test_a_poor_recording_keeps_its_marks(spoil):
    speech = demo_speech()
    clean, spoilt = detect_marks(speech, 16000).samples, detect_marks(spoil(speech).astype(np.float32), 16000).samples
    assert len(spoilt) == pytest.approx(len(clean), rel=0.05)
    assert np.mean(np.abs(clean[:, None] - spoilt).min(axis=1) <= 8) > 0.9


@pytest.mark.parametrize("rate", [8000, 11025, 96000])
@pytest.mark.parametrize("length", [0, 1, 2, 13, 100, 700, 5000])
def test_marks_of_any_length_of_tone_are_ordered_and_inside_it(length, rate):
    marks = detect_marks(np.sin(np.arange(length) * 2 * np.pi * 200 / rate).astype(np.float32), rate).samples
    assert marks.dtype == np.int64
    assert np.all(np.diff(marks, prepend=-1, append=length) > 0)
    assert len(marks) == pytest.approx(200 * length / rate, abs=2.5)


def test_silence_has_no_marks_whatever_the_track_says():
    assert not len(find_marks(np.zeros(1600, np.float32), 16000, np.full(21, 100, np.float32)).samples)


def test_a_track_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="frames"):
        find_marks(np.zeros(1600, np.float32), 16000, np.full(99, 100, np.float32))


def test_the_chain_passes_over_pulses_that_are_out_of_step():
    speech = np.sin(np.arange(2000) * 2 * np.pi / 100).astype(np.float32)
    regular = np.arange(100, 1100, 100)
    positions = np.sort([*regular, 350, 630, 1800])
    rewards = np.where(np.isin(positions, regular), 1.0, 1.3)
    np.testing.assert_array_equal(choose_pulses(speech, positions, np.full(13, 100), rewards), regular)


def test_steadying_spaces_marks_as_the_waveform_repeats():
    speech = np.sin(np.arange(4400) * 2 * np.pi / 100.3).astype(np.float32)
    exact = 100.3 * np.arange(1, 41)
    wandering = np.rint(exact + np.resize([3, -3], 40)).astype(np.int64)
    steadied = steady_marks(speech, wandering, np.full(40, 100))
    np.testing.assert_allclose(steadied[8:-8], exact[8:-8], atol=0.4)


@pytest.mark.parametrize(("speaker", "identified", "spread_ms"), [("slt", 0.99, 0.24), ("bdl", 0.975, 0.40)])
def test_marks_agree_with_the_laryngograph(speaker, identified, spread_ms):
    recordings = load_speaker(shared("pitch_reference", speaker), [shared("corpora", "arctic_slt_test")])
    marks = [detect_marks(each.samples, each.rate) for each in recordings]
    result = score(recordings, marks)
    assert result.identified >= identified
    assert result.spread_ms <= spread_ms
    assert result.mark_ratio == pytest.approx(1, abs=0.05)
    assert len({found.polarity for found in marks}) == 1
