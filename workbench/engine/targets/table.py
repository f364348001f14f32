"""The rows that a sentence asks for, and their grouping into the columns of the lattice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.targets.plan import Plan
from workbench.engine.units.context import halves
from workbench.engine.units.features import FEATURE_COUNT


@dataclass(frozen=True, eq=False)
class Targets:
    """One row for each half phone, or for each frame."""

    plan: Plan
    phone: Ints
    """Each row's phone in the plan."""
    context: Ints
    sound: Floats
    duration_s: Floats
    weight: Floats
    """Of the row in its unit's target cost: the halves of a phone share 2 by their durations."""
    are_frames: bool = False


@dataclass(frozen=True, eq=False)
class Columns:
    """Column `c` is one unit, which covers the target rows from `bounds[c]` to `bounds[c + 1]`."""

    bounds: Ints
    needs_neighbour: Bools
    """Where the unit must continue its recording on at least one side."""

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def first(self) -> Ints:
        return self.bounds[:-1]

    @cached_property
    def length(self) -> Ints:
        return np.diff(self.bounds)


def half_phone_targets(plan: Plan) -> Targets:
    durations_s = plan.durations_s + 1e-6
    return Targets(
        plan,
        np.repeat(np.arange(len(plan.context)), 2),
        halves(plan.context),
        np.ascontiguousarray(plan.sound[:, 1::2]).reshape(-1, FEATURE_COUNT),
        plan.durations_s.ravel(),
        (2 * durations_s / durations_s.sum(axis=1, keepdims=True)).ravel().astype(np.float32),
    )
