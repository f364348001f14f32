"""Multi-stage vector quantisation: a point is the sum of one vector from each stage's codebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.lanes import LANES, load, root, spread, spread_item, store
from workbench.dsp.quantising.clustering import k_means
from workbench.progress import Progress, counted, silent

_SURVIVORS = 8
_SEEDING_ROUNDS = 4
_ANCHOR = 0.01
"""Holds still the vectors that no point uses, and the offset that any stage could take from another."""


@dataclass(frozen=True)
class Quantiser:
    """Distortion is the sum of the Euclidean distances within each group of features."""

    vectors: Floats
    """(vectors, features) of float32: the codebooks, end to end."""
    stages: Ints
    """(stages + 1,): where each codebook begins. Their sizes are multiples of 16."""
    groups: Ints
    """(groups + 1,): where each group of features begins."""

    def encode(self, points: Floats, survivors: int = _SURVIVORS) -> Ints:
        """(points, stages) indices, by a search that carries the best few sums from each stage to the next."""
        indices = np.empty((len(points), len(self.stages) - 1), np.int64)
        by_feature = np.array(self.vectors.T, np.float32, order="C")
        _search(np.array(points, np.float32, order="C"), by_feature, self.stages, self.groups, survivors, indices)
        return indices

    def decode(self, indices: Ints) -> Floats:
        return np.asarray(sum(self.vectors.take(rows, axis=0) for rows in (indices + self.stages[:-1]).T))

    def distortion(self, points: Floats, survivors: int = _SURVIVORS) -> float:
        errors = points - self.decode(self.encode(points, survivors))
        return float(group_lengths(errors, self.groups).sum(axis=1).mean())

    def reordered(self, labels: Sequence[Ints]) -> "Quantiser":
        """With vector `i` of each stage moved to index `labels[stage][i]`."""
        rows = np.concatenate([first + np.argsort(new) for first, new in zip(self.stages[:-1], labels, strict=True)])
        return Quantiser(self.vectors[rows], self.stages, self.groups)


def group_lengths(differences: Floats, groups: Ints) -> Floats:
    """(points, groups)."""
    parts = (differences[:, first:stop] for first, stop in pairwise(groups))
    return np.asarray(np.sqrt(np.column_stack([np.einsum("ij,ij->i", part, part) for part in parts])))


def train_in_turn(points: Floats, bits: Sequence[int], groups: Ints, rounds: int) -> Quantiser:
    """Each stage is fitted alone to what the stages before it leave over."""
    if 1 << min(bits) < LANES:
        raise ValueError(f"a stage needs at least {LANES} vectors")
    codebooks = []
    for width in bits:
        stage = Quantiser(k_means(points, 1 << width, _SEEDING_ROUNDS), np.array([0, 1 << width]), groups)
        for _ in range(rounds):
            stage = _reestimated(stage, points, stage.encode(points, 1))
        codebooks.append(stage.vectors)
        points = points - stage.decode(stage.encode(points, 1))
    return Quantiser(np.concatenate(codebooks), np.cumsum([0, *map(len, codebooks)]), groups)


def train_jointly(
    points: Floats, bits: Sequence[int], groups: Ints, rounds: int, stage: str = "", progress: Progress = silent
) -> Quantiser:
    """Each round searches over all stages, and then moves all the codebooks at once."""
    progress(stage, 0, rounds)
    quantiser = train_in_turn(points, bits, groups, 3)
    for _ in counted(range(rounds), stage, progress):
        quantiser = _reestimated(quantiser, points, quantiser.encode(points))
    return quantiser


def _reestimated(quantiser: Quantiser, points: Floats, indices: Ints) -> Quantiser:
    """Least squares in which each point weighs the inverse of its error, so that it is the distances that shrink."""
    vectors, size = quantiser.vectors.copy(), len(quantiser.vectors)
    rows, errors = (indices + quantiser.stages[:-1]).T, points - quantiser.decode(indices)
    cells = (rows[:, None] * size + rows).reshape(-1, len(points))
    for (first, stop), lengths in zip(
        pairwise(quantiser.groups), group_lengths(errors, quantiser.groups).T, strict=True
    ):
        weights = 1 / np.maximum(lengths / (lengths.mean() + 1e-9), 0.2).astype(np.float64)
        shared = np.sum([np.bincount(cell, weights, size * size) for cell in cells], axis=0).reshape(size, size)
        pulls = [
            np.sum([np.bincount(row, pull, size) for row in rows], axis=0) for pull in errors[:, first:stop].T * weights
        ]
        vectors[:, first:stop] += np.linalg.solve(shared + _ANCHOR * np.eye(size), np.transpose(pulls))
    return Quantiser(vectors, quantiser.stages, quantiser.groups)


@kernel
def _search(points: Floats, by_feature: Floats, stages: Ints, groups: Ints, survivors: int, indices: Ints) -> None:
    features, size = by_feature.shape
    rest, costs = np.empty(features, np.float32), np.empty(size, np.float32)
    least = np.empty(survivors, np.float32)
    # A survivor is its place among the last stage's survivors × size + its own vector.
    kept = np.zeros((len(stages) - 1, survivors), np.int32)
    for point in range(len(points)):
        alive = 1
        for stage in range(len(kept)):
            parents, alive = alive, 0
            room = survivors if stage + 1 < len(kept) else 1
            for parent in range(parents):
                for feature in range(features):
                    rest[feature] = points[point, feature]
                place = parent
                for earlier in range(stage - 1, -1, -1):
                    place, vector = divmod(kept[earlier, place], size)
                    for feature in range(features):
                        rest[feature] -= by_feature[feature, np.uint64(vector)]
                for lane in range(stages[stage], stages[stage + 1], LANES):
                    total = spread(np.float32(0))
                    for group in range(len(groups) - 1):
                        squares = spread(np.float32(0))
                        for feature in range(groups[group], groups[group + 1]):
                            gap = load(by_feature, feature * size + lane) - spread_item(rest, feature)
                            squares = squares + gap * gap
                        total = total + root(squares)
                    store(costs, lane, total)
                for vector in range(stages[stage], stages[stage + 1]):
                    cost = costs[np.uint64(vector)]
                    if alive < room or cost < least[room - 1]:
                        alive = min(alive + 1, room)
                        at = alive - 1
                        while at > 0 and cost < least[at - 1]:
                            least[at], kept[stage, at] = least[at - 1], kept[stage, at - 1]
                            at -= 1
                        least[at], kept[stage, at] = cost, parent * size + vector
        place = 0
        for stage in range(len(kept) - 1, -1, -1):
            place, vector = divmod(kept[stage, place], size)
            indices[point, stage] = vector - stages[stage]
