"""Pairs each target with its candidates, and offers the comparisons that target sub-costs are made of."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.dsp.lanes import LANES, load, total
from workbench.engine.targets.table import Targets
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import FEATURE_COUNT
from workbench.engine.units.table import Units
from workbench.engine.voice import Voice

assert FEATURE_COUNT == LANES, "the distance kernel takes a row of features as one vector"


@dataclass(frozen=True, eq=False)
class TargetPairs:
    """Target row `t` is paired with the unit rows `rows[offsets[t] : offsets[t + 1]]`.

    A row is one half phone. Each comparison returns one cost per pair, multiplied by the target's own weight and by
    `scale`, which is either a single number or one number for each target row.
    """

    voice: Voice
    units: Units
    targets: Targets
    rows: Ints
    offsets: Ints

    def wanted(self, column: Context) -> Ints:
        """Returns each target's value in one column of the context."""
        return self.targets.context[:, column]

    @property
    def spoken(self) -> Bools:
        """Marks the targets that are not pauses."""
        return is_spoken(self.targets.context)

    def lookup(
        self, column: Context, table: Floats, scale: Floats | Bools | float = 1.0, plus: Floats | None = None
    ) -> Floats:
        """Returns `table[wanted, found]`, where those are the target's and the unit's values in a context column.

        If `plus` is given, the costs are added to it in place.
        """
        costs = np.zeros(len(self.rows), np.float32) if plus is None else plus
        wanted, column_number = np.ascontiguousarray(self.wanted(column)), int(column)
        _lookup(self.units.context, column_number, wanted, table, self.rows, self.offsets, self._scales(scale), costs)
        return costs

    def distance(self, weights: Floats, scale: Floats | Bools | float = 1.0) -> Floats:
        """Returns the Euclidean distance between the target's and the unit's mean features, each times its weight."""
        costs = np.empty(len(self.rows), np.float32)
        squares, scales = np.square(weights, dtype=np.float32), self._scales(scale)
        sound, wanted = np.ascontiguousarray(self.units.sound), np.ascontiguousarray(self.targets.sound, np.float32)
        _distance(sound, wanted, squares, self.rows, self.offsets, scales, costs)
        return costs

    def gap(self, feature: int, scale: Floats | Bools | float = 1.0) -> Floats:
        """Returns the absolute difference between the target and the unit in one mean feature."""
        costs = np.empty(len(self.rows), np.float32)
        _gap(self.units.sound, self.targets.sound, feature, self.rows, self.offsets, self._scales(scale), costs)
        return costs

    def log_duration_gap(self, scale: Floats | Bools | float = 1.0) -> Floats:
        """Returns the absolute logarithm of the ratio between the unit's duration and the target's."""
        # Adding a few milliseconds to both durations keeps very short half phones from looking wildly different.
        slack = 0.005 * self.voice.rate
        ratios = np.empty(len(self.rows), np.float32)
        _ratio(self.units.start, self.targets.duration_s * self.voice.rate, slack, self.rows, self.offsets, ratios)
        costs = np.abs(np.log(ratios, out=ratios), out=ratios)
        costs *= np.repeat(self._scales(scale), np.diff(self.offsets))
        return np.asarray(costs)

    def _scales(self, scale: Floats | Bools | float) -> Floats:
        return np.asarray(self.targets.weight * scale, np.float32)


@kernel
def _lookup(
    context: Ints, column: int, wanted: Ints, table: Floats, rows: Ints, offsets: Ints, scales: Floats, costs: Floats
) -> None:
    for target in range(len(scales)):
        scale, value, is_free = scales[target], wanted[target], True
        for found in range(table.shape[1]):
            is_free &= table[value, found] == 0
        # Many targets can be skipped, because this side does not matter to them or their stress or word is unknown.
        if scale and not is_free:
            for pair in range(np.uint64(offsets[target]), np.uint64(offsets[target + 1])):
                costs[pair] += scale * table[value, context[np.uint64(rows[pair]), np.uint64(column)]]


@kernel
def _distance(
    sound: Floats, wanted: Floats, squares: Floats, rows: Ints, offsets: Ints, scales: Floats, costs: Floats
) -> None:
    for target in range(len(scales)):
        for pair in range(np.uint64(offsets[target]), np.uint64(offsets[target + 1])):
            difference = load(sound, rows[pair] * LANES) - load(wanted, target * LANES)
            costs[pair] = scales[target] * np.sqrt(total(load(squares, 0) * difference * difference))


@kernel
def _gap(sound: Floats, wanted: Floats, feature: int, rows: Ints, offsets: Ints, scales: Floats, costs: Floats) -> None:
    for target in range(len(scales)):
        scale, value = scales[target], wanted[target, feature]
        for pair in range(np.uint64(offsets[target]), np.uint64(offsets[target + 1])):
            costs[pair] = scale * abs(sound[np.uint64(rows[pair]), np.uint64(feature)] - value)


@kernel
def _ratio(start: Ints, wanted: Floats, slack: float, rows: Ints, offsets: Ints, ratios: Floats) -> None:
    for target in range(len(wanted)):
        scale = 1 / (wanted[target] + slack)
        for pair in range(np.uint64(offsets[target]), np.uint64(offsets[target + 1])):
            row = np.uint64(rows[pair])
            ratios[pair] = (start[row + np.uint64(1)] - start[row] + slack) * scale
