"""The targets of a sentence, and their grouping into units. Each unit is one column of the search lattice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.targets.plan import Plan
from workbench.engine.units.context import halves
from workbench.engine.units.features import FEATURE_COUNT


@dataclass(frozen=True, eq=False)
class Targets:
    """What is wanted of each half phone, or of each frame, in a sentence. Every array has one row for each."""

    plan: Plan
    phone: Ints
    """The position in the plan of the phone that each row belongs to."""
    context: Ints
    sound: Floats
    duration_s: Floats
    weight: Floats
    """How much each row counts in the target cost.

    The two halves of a phone share a weight of 2 in proportion to their durations. A frame has a weight of 1.
    """
    are_frames: bool = False


@dataclass(frozen=True, eq=False)
class Columns:
    """Column `c` is one unit, which covers the target rows from `bounds[c]` to `bounds[c + 1]`."""

    bounds: Ints
    needs_neighbour: Bools
    """Whether each unit must be used together with at least one of its neighbours in its recording."""

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def first(self) -> Ints:
        return self.bounds[:-1]

    @cached_property
    def length(self) -> Ints:
        return np.diff(self.bounds)


def half_phone_targets(plan: Plan) -> Targets:
    """Returns two target rows for each phone of a plan."""
    durations_s = plan.durations_s + 1e-6
    return Targets(
        plan,
        np.repeat(np.arange(len(plan.context)), 2),
        halves(plan.context),
        np.ascontiguousarray(plan.sound[:, 1::2]).reshape(-1, FEATURE_COUNT),
        plan.durations_s.ravel(),
        (2 * durations_s / durations_s.sum(axis=1, keepdims=True)).ravel().astype(np.float32),
    )
