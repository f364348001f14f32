"""What a join sub-cost is given (`JoinSites`) and what it returns (`JoinTerm`)."""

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
    """The candidates that might be joined, and the places in the sentence at which the joins would fall."""

    voice: Voice
    units: Units
    starts: Ints
    """The first row of each candidate in `units`."""
    ends: Ints
    """The row after each candidate's last. The start of that row is the end of the candidate."""
    context: Ints
    """For each place where a join may fall, the context row of the target that follows it."""

    @property
    def edge(self) -> Floats:
        return present(self.units.edge)

    @property
    def slope(self) -> Floats:
        return present(self.units.slope)

    @cached_property
    def at_centre(self) -> Bools:
        """Whether each place is the centre of a phone, rather than a boundary between phones."""
        return np.asarray(self.context[:, Context.HALF] == 1)

    @cached_property
    def in_speech(self) -> Bools:
        """Whether each place is anywhere but in the middle of a pause, where a join cannot be heard."""
        return np.asarray(is_spoken(self.context) | ~self.at_centre)

    @cached_property
    def voiced(self) -> Bools:
        """Whether the phone set calls the phones on both sides of each place voiced."""
        voiced = self.voice.phoneset.voiced
        return np.asarray(
            voiced[self.context[:, Context.PHONE]] & (self.at_centre | voiced[self.context[:, Context.LEFT]])
        )


def present(column: Floats) -> Floats:
    if not len(column):
        raise WorkbenchError("this voice was exported for one preset, and lacks the join features that this one needs")
    return column


class Metric(IntEnum):
    """How the two sides of a join are compared. `CONSTANT` compares nothing, and counts 1 for every join."""

    CONSTANT = 0
    EUCLIDEAN = 1
    SQUARED = 2
    HAMMING = 3


@dataclass(frozen=True, eq=False)
class JoinTerm:
    """Describes a join sub-cost as data, so that the search can compute it for only the joins that it needs.

    Joining candidate `i` to candidate `j` at place `p` costs `scale[p]` times the metric between `before[i]` and
    `after[j]`.
    """

    scale: Floats | Bools
    metric: Metric = Metric.CONSTANT
    before: Array | None = None
    """The end of each candidate: (candidates, features) of float32, or for `HAMMING` (candidates,) of uint16."""
    after: Array | None = None
    """The start of each candidate, in the same form as `before`."""
    weights: Floats | None = None
    """The factor for each feature, or for `HAMMING` the weights that `code_costs` takes."""
    rows: tuple[Ints, Ints] | None = None
    """If `before` and `after` are whole tables, to save copying them, this gives each candidate's row in each."""
    first_feature: int = 0
    """The column of `before` and `after` to which the first weight belongs."""

    def costs(self, ending: Ints, starting: Ints, place: Ints) -> Floats:
        """Returns the cost of joining each candidate in `ending` to its partner in `starting`, using plain NumPy."""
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
"""How a 16-bit join code is divided among the three stages of its quantiser, from the top bit down."""
STAGE_MASKS = (0xFE00, 0x01F0, 0x000F)
FAR_BITS = 5
"""Two codes are far apart if their first stages differ in at least this many bits. Later stages are then ignored."""
MOST_STEPS = 255
"""The search adds up the weights of differing bits in one byte, so their sum may not exceed this for near codes."""


def code_costs(differences: Array, weights: Floats) -> Floats:
    """Returns the weighted Hamming distance of pairs of join codes, given the exclusive or of each pair.

    `weights` holds five whole numbers: the cost of one differing bit in each of the three stages, a constant that is
    added to those, and the whole cost of two codes that are far apart. The last is at least as large as the constant.
    """
    bits = [np.bitwise_count(differences & mask) for mask in STAGE_MASKS]
    near = weights[0] * bits[0] + weights[1] * bits[1] + weights[2] * bits[2] + weights[3]
    return np.asarray(np.where(bits[0] >= FAR_BITS, weights[4], near))
