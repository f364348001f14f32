from itertools import combinations, product

import numpy as np
import pytest

from workbench.dsp.quantising.msvq import Quantiser, train_in_turn, train_jointly
from workbench.dsp.quantising.pseudo_gray import binary_switching

GROUPS = np.array([0, 5, 6])


def cloud(count, seed=0):
    return (np.random.default_rng(seed).normal(size=(count, 6)) * [3, 2, 2, 1, 1, 2]).astype(np.float32)


def distances(points, vectors):
    gaps = points[:, None] - vectors
    return np.linalg.norm(gaps[..., :5], axis=2) + np.abs(gaps[..., 5])


@pytest.fixture
def quantiser():
    return Quantiser(cloud(64, 1) / 2, np.array([0, 32, 48, 64]), GROUPS)


@pytest.mark.parametrize("survivors", [1, 3, 8])
def test_the_search_keeps_the_best_sums_of_each_stage(quantiser, survivors):
    points = cloud(30)
    for point, found in zip(points, quantiser.encode(points, survivors), strict=True):
        kept = [()]
        for stage, size in enumerate(np.diff(quantiser.stages)):
            tried = np.array([(*path, index) for path in kept for index in range(size)])
            sums = quantiser.vectors[tried + quantiser.stages[: stage + 1]].sum(axis=1)
            kept = tried[np.argsort(distances(point[None], sums)[0])[:survivors]]
        assert found.tolist() == kept[0].tolist()


def test_with_room_for_every_sum_the_search_is_exhaustive(quantiser):
    points, sums = cloud(20), quantiser.decode(np.array(list(product(range(32), range(16), range(16)))))
    assert quantiser.distortion(points, 512) == pytest.approx(distances(points, sums).min(axis=1).mean(), rel=1e-5)


def test_joint_training_beats_training_in_turn_on_unseen_points():
    joint, in_turn = (train(cloud(4000), (4, 4, 4), GROUPS, 12) for train in (train_jointly, train_in_turn))
    assert joint.distortion(cloud(2000, 1)) < 0.98 * in_turn.distortion(cloud(2000, 1))


def test_fewer_points_than_vectors_are_learned_exactly():
    assert train_jointly(cloud(3), (7, 5, 4), GROUPS, 3).distortion(cloud(3)) < 1e-3


def test_reordering_changes_only_the_indices(quantiser):
    labels = [np.random.default_rng(0).permutation(size) for size in np.diff(quantiser.stages)]
    expected = [new[old] for new, old in zip(labels, quantiser.encode(cloud(50)).T, strict=True)]
    assert np.array_equal(quantiser.reordered(labels).encode(cloud(50)).T, expected)


def hamming(labels):
    return np.bitwise_count(labels[:, None] ^ labels)


def test_switching_mends_the_labels_of_a_cube():
    corners, muddled = np.arange(16), np.arange(16)
    muddled[[1, 6, 12]] = 6, 12, 1
    penalties = np.square(hamming(corners)[..., None] - np.arange(5.0))
    assert np.array_equal(hamming(binary_switching(penalties, muddled)), hamming(corners))


def test_no_exchange_improves_on_switching():
    penalties = np.random.default_rng(0).random((16, 16, 5))

    def total(labels):
        return np.take_along_axis(penalties, hamming(labels)[..., None], axis=2).sum()

    labels = binary_switching(penalties, np.arange(16))
    assert sorted(labels) == list(range(16))
    for one, other in combinations(range(16), 2):
        exchanged = labels.copy()
        exchanged[[one, other]] = labels[[other, one]]
        assert total(exchanged) >= total(labels) - 1e-9
