"""The ends of units that might be joined: what a join sub-cost is given, and what it gives back."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from workbench.arrays import Array, Bools, Floats, Ints
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.table import Units
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError


@dataclass(frozen=True, eq=False)
class JoinSites:
    voice: Voice
    units: Units
    starts: Ints
    """Each candidate's first row."""
    ends: Ints
    """The row after each candidate's last, whose start is the candidate's end."""
    context: Ints
    """For each place where a join may fall, the context row of the target that follows it."""

    @property
    def edge(self) -> Floats:
        return _present(self.units.edge)

    @property
    def slope(self) -> Floats:
        return _present(self.units.slope)

    @cached_property
    def at_centre(self) -> Bools:
        return np.asarray(self.context[:, Context.HALF] == 1)

    @cached_property
    def in_speech(self) -> Bools:
        """Not in the middle of a pause."""
        return np.asarray(is_spoken(self.context) | ~self.at_centre)

    @cached_property
    def voiced(self) -> Bools:
        voiced = self.voice.phoneset.voiced
        return np.asarray(
            voiced[self.context[:, Context.PHONE]] & (self.at_centre | voiced[self.context[:, Context.LEFT]])
        )


def _present(column: Floats) -> Floats:
    if not len(column):
        raise WorkbenchError("this voice was exported for one preset, and lacks the join features that this one needs")
    return column


class Metric(IntEnum):
    CONSTANT = 0
    EUCLIDEAN = 1
    SQUARED = 2
    HAMMING = 3


@dataclass(frozen=True, eq=False)
class JoinTerm:
    """Joining candidate `i` to `j` at place `p` costs `scale[p]` × the metric between `before[i]` and `after[j]`."""

    scale: Floats | Bools
    metric: Metric = Metric.CONSTANT
    before: Array | None = None
    """(candidates, features) of float32; for HAMMING, (candidates,) of uint16."""
    after: Array | None = None
    weights: Floats | None = None
    """Multiplies each feature. For HAMMING: see `code_costs`."""
    rows: tuple[Ints, Ints] | None = None
    """Each candidate's row in `before` and in `after`, if those are whole tables. It saves copying them."""
    first_feature: int = 0

    def costs(self, ending: Ints, starting: Ints, place: Ints) -> Floats:
        """The cost of some joins, without the search kernel."""
        scale = self.scale[place].astype(np.float32)
        if self.before is None or self.after is None or self.weights is None:
            return scale
        if self.metric == Metric.HAMMING:
            return np.asarray(scale * code_costs(self.before[ending] ^ self.after[starting], self.weights))
        if self.rows:
            ending, starting = self.rows[0][ending], self.rows[1][starting]
        used = slice(self.first_feature, self.first_feature + len(self.weights))
        squared = np.square((self.before[ending, used] - self.after[starting, used]) * self.weights).sum(axis=1)
        return np.asarray(scale * (np.sqrt(squared) if self.metric == Metric.EUCLIDEAN else squared))


STAGE_BITS = (7, 5, 4)
STAGE_MASKS = (0xFE00, 0x01F0, 0x000F)
FAR_BITS = 5
"""First stages that differ in this many bits are far apart, and the later stages are not looked at."""
MOST_STEPS = 255
"""The search weighs differing bits in one byte, so the stages' weights may not add up to more for any near pair."""


def code_costs(differences: Array, weights: Floats) -> Floats:
    """The cost of XORed codes.

    `weights` are whole numbers: one for each stage, a constant, and the cost of a far first stage, which is no less.
    """
    bits = [np.bitwise_count(differences & mask) for mask in STAGE_MASKS]
    near = weights[0] * bits[0] + weights[1] * bits[1] + weights[2] * bits[2] + weights[3]
    return np.asarray(np.where(bits[0] >= FAR_BITS, weights[4], near))
