from itertools import product

import numpy as np
import pytest

from tests.align.voices import PHONESET, RATE, sentence, speak
from workbench.align import timing, train_from_labels
from workbench.align.network import FEWEST_FRAMES
from workbench.align.states import States, frame_edges, state_lengths


@pytest.fixture(scope="module")
def acoustics():
    rng = np.random.default_rng(1)
    return train_from_labels([sentence(rng)[:2] for _ in range(40)], RATE, PHONESET)


def retimed(acoustics, frames, phones, edges):
    return timing.retimed(acoustics, acoustics.hear(frames), PHONESET.encode(phones), np.array(edges), PHONESET)


def test_clear_boundaries_follow_the_sound(acoustics):
    frames, truth, _ = sentence(np.random.default_rng(2))
    edges = frame_edges(truth, RATE, len(frames))
    late = [0, *(edges[1:-1] + 8), len(frames)]
    assert np.abs(retimed(acoustics, frames, truth.phones, late) - edges).max() <= 1


def test_phones_that_sound_alike_share_their_time(acoustics):
    # The models never heard /z/, so it borrows from /s/.
    frames, truth = speak(["aa", "s", "s", "aa"], np.random.default_rng(2))
    edges = frame_edges(truth, RATE, len(frames))
    edges[2] = edges[1] + FEWEST_FRAMES
    assert np.diff(retimed(acoustics, frames, ["aa", "z", "s", "aa"], edges)).min() > FEWEST_FRAMES + 2


def test_the_shortest_phones_stay_as_they_are(acoustics):
    frames = speak(["s"], np.random.default_rng(2))[0][: 2 * FEWEST_FRAMES]
    edges = [0, FEWEST_FRAMES, 2 * FEWEST_FRAMES]
    assert retimed(acoustics, frames, ["s", "aa"], edges).tolist() == edges


def test_no_other_boundaries_score_better(acoustics):
    frames = speak(["m", "uw"], np.random.default_rng(3))[0][:28]
    names, edges = ["m", "iy", "aa"], np.array([0, 9, 18, 28])
    phones, observed = PHONESET.encode(names), acoustics.hear(frames).observed
    gaussians = acoustics.gaussians(States.of(phones))
    expected = timing._expected_log_lengths(phones, edges, PHONESET)

    def score(tried):
        rows = np.arange(9).repeat(state_lengths(phones, tried))
        distances = ((observed - gaussians.means[rows]) ** 2 * gaussians.precisions[rows]).sum()
        cost = timing._STIFFNESS * np.sqrt(observed.shape[1]) * ((np.log(np.diff(tried)) - expected) ** 2).sum()
        return gaussians.log_peaks[rows].sum() - 0.5 * distances - cost

    every = (np.array([0, *inner, 28]) for inner in product(range(28), repeat=2))
    best = max((tried for tried in every if np.diff(tried).min() >= FEWEST_FRAMES), key=score)
    assert retimed(acoustics, frames, names, edges).tolist() == best.tolist()
