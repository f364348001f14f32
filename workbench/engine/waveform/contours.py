"""Lays what a plan says for each phone along the samples of the rendered speech."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.targets.table import Targets
from workbench.engine.units.features import LOG_F0


def target_contour(targets: Targets, bounds: Ints, positions: Floats) -> Floats:
    """Returns the target log F0 at sample `positions`, given that the target rows begin at the samples in `bounds`."""
    if targets.are_frames:
        return np.interp(positions, (bounds[:-1] + bounds[1:]) / 2, targets.sound[:, LOG_F0])
    return along_targets(targets, targets.plan.sound[:, :, LOG_F0], bounds, positions)


def along_phones(targets: Targets, values: Floats, bounds: Ints, positions: Floats) -> Floats:
    """Returns each phone's value at sample `positions`. It meets its neighbours' halfway at the boundaries."""
    points = np.repeat(values[:, None], 5, axis=1)
    points[1:, 0] = (values[:-1] + values[1:]) / 2
    return along_targets(targets, points, bounds, positions)


def along_targets(targets: Targets, points: Floats, bounds: Ints, positions: Floats) -> Floats:
    """Returns values at sample `positions`, given as (phones, 5) `points` that are evenly spaced over each phone."""
    first_rows = np.searchsorted(targets.phone, np.arange(len(points) + 1))
    rows = np.interp(np.arange(4 * len(points) + 1) / 4, np.arange(len(first_rows)), first_rows)
    knots = np.interp(rows, np.arange(len(bounds)), bounds)
    return np.interp(positions, knots, np.append(points[:, :4], points[-1, 4]))
