"""K-means."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.progress import Progress, counted, silent

_BLOCK = 4096


def nearest_centres(points: Floats, centres: Floats) -> Ints:
    half_norms = np.square(centres).sum(axis=1) / 2
    blocks = (points[first : first + _BLOCK] for first in range(0, len(points), _BLOCK))
    return np.concatenate([np.argmax(block @ centres.T - half_norms, axis=1) for block in blocks])


def k_means(points: Floats, count: int, rounds: int, stage: str = "", progress: Progress = silent) -> Floats:
    """(count, features), from a seeded start. A centre that loses all its points stays where it is."""
    centres = points[np.random.default_rng(0).choice(len(points), count, replace=count > len(points))]
    for _ in counted(range(rounds), stage, progress):
        nearest = nearest_centres(points, centres)
        sizes = np.bincount(nearest, minlength=count)[:, None]
        sums = np.column_stack([np.bincount(nearest, column, count) for column in points.T])
        centres = np.where(sizes > 0, sums / np.maximum(sizes, 1), centres).astype(points.dtype)
    return centres
