from dataclasses import replace

import numpy as np
import pytest

from tests.align.voices import HOP, PHONESET, RATE, sentence, speak, word
from workbench.align import Acoustics, AlignmentFailed, align, assess, recognise, search, train_from_labels
from workbench.align.flat_start import Transcribed, train_from_text
from workbench.align.network import word_network
from workbench.align.plausibility import Agreement
from workbench.formats.bundle import flatten, unflatten


@pytest.fixture(scope="module")
def corpus():
    rng = np.random.default_rng(1)
    return [sentence(rng) for _ in range(40)]


@pytest.fixture(scope="module")
def acoustics(corpus):
    return train_from_labels([each[:2] for each in corpus], RATE, PHONESET)


@pytest.fixture
def rng():
    return np.random.default_rng(2)


def aligned(acoustics, frames, truth, words):
    return align(acoustics, frames, words, RATE, truth.bounds[-1], PHONESET)


def assert_close(found, truth, frames=2):
    assert found.phones == truth.phones
    assert (found.bounds[0], found.bounds[-1]) == (0, truth.bounds[-1])
    assert np.quantile(np.abs(np.subtract(found.bounds, truth.bounds)), 0.9) <= frames * HOP


@pytest.mark.parametrize("spoken", ["s aa m iy", "pau s aa pau m uw", "s aa t m iy pau"])
def test_pauses_and_variants_follow_the_audio(acoustics, rng, spoken):
    frames, truth = speak(spoken.split(), rng)
    assert_close(aligned(acoustics, frames, truth, [word("s aa", "s aa t"), word("m iy", "m uw")]), truth)


def test_digital_silence_is_a_pause(acoustics, rng):
    frames, truth, words = sentence(rng)
    frames[:10] = [0] * 14 + [-65, 5]
    assert_close(aligned(acoustics, frames, truth, words), truth)


def test_a_long_recording_aligns_in_the_narrowest_band(acoustics, rng, monkeypatch):
    monkeypatch.setattr(search, "_TRACE_BYTES", 0)
    frames, truth, words = sentence(rng, 400)
    assert_close(aligned(acoustics, frames, truth, words), truth)


def test_an_unseen_phone_borrows_from_a_similar_one(acoustics, rng):
    frames, truth = speak(["aa", "s", "iy"], rng)
    assert_close(aligned(acoustics, frames, truth, [word("aa z iy")]), replace(truth, phones=("aa", "z", "iy")), 3)


@pytest.mark.parametrize(
    ("words", "reason"), [([], "no words"), ([word("s aa")] * 40, "short"), ([word("q")], "lacks")]
)
def test_failure_gives_a_reason(acoustics, rng, words, reason):
    with pytest.raises(AlignmentFailed, match=reason):
        aligned(acoustics, *speak(["s", "aa"], rng), words)


def test_flat_start_finds_the_boundaries(corpus):
    examples = [Transcribed(frames, word_network(words, PHONESET)) for frames, _, words in corpus]
    acoustics = train_from_text(examples, [], PHONESET)
    for frames, truth, words in corpus[:5]:
        assert_close(aligned(acoustics, frames, truth, words), truth, 4)


def test_training_is_repeatable_and_can_be_stored(acoustics, corpus):
    stored = flatten(unflatten(Acoustics, flatten(acoustics, "a"), "a"), "a")
    again = flatten(train_from_labels([each[:2] for each in corpus], RATE, PHONESET), "a")
    assert all(np.array_equal(stored[name], again[name]) for name in again)


def test_recognition_needs_no_text(acoustics, rng):
    frames, truth, _ = sentence(rng)
    assert_close(recognise(acoustics, frames, RATE, truth.bounds[-1], PHONESET), truth, 3)


def test_assessment_names_a_wrong_phone(acoustics, rng):
    frames, truth = speak(["pau", "s", "aa", "m", "iy", "pau"], rng)
    found = assess(acoustics, frames, replace(truth, phones=("pau", "s", "uw", "m", "iy", "pau")), RATE, PHONESET)
    assert found.fit.argmin() == 2
    assert found.fit[2] < 0
    assert PHONESET.names[found.heard[2]] == "aa"


def test_assessment_undoes_a_moved_boundary(acoustics, rng):
    frames, truth, _ = sentence(rng)
    bounds = list(truth.bounds)
    bounds[4] += 12 * HOP
    found = assess(acoustics, frames, replace(truth, bounds=tuple(bounds)), RATE, PHONESET)
    assert found.boundary_gain.argmax() == 4
    assert abs(found.boundaries[4] - truth.bounds[4]) <= 2 * HOP


def test_assessment_takes_labels_shorter_than_a_frame(acoustics, rng):
    frames, truth = speak(["s"], rng)
    labels = replace(truth, bounds=(*range(20), truth.bounds[-1]), phones=("aa", "s") * 10)
    found = assess(acoustics, frames, labels, RATE, PHONESET)
    assert np.isfinite(found.fit).all()
    assert tuple(found.boundaries) == labels.bounds


def test_another_text_is_refused(acoustics, rng):
    frames, truth = speak(["pau", *["s", "aa"] * 10, "pau"], rng)
    typical = Agreement.of(acoustics, frames, truth, RATE, PHONESET)
    typical.check(typical)
    wrong = Agreement.of(acoustics, frames, aligned(acoustics, frames, truth, [word("m iy")] * 10), RATE, PHONESET)
    with pytest.raises(AlignmentFailed, match="does not sound like"):
        wrong.check(typical)


def test_a_long_vowel_is_shared_equally(acoustics, rng):
    frames, truth = speak(["s", "aa", "aa", "t"], rng)
    first, second = np.diff(aligned(acoustics, frames, truth, [word("s aa aa t")]).bounds)[1:3]
    assert abs(first - second) <= HOP
