"""Candidates set against their targets row by row: what a target sub-cost is given."""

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

    Each method gives one cost per pair, times `scale`: a number, or one for each target row.
    """

    voice: Voice
    units: Units
    targets: Targets
    rows: Ints
    offsets: Ints

    def wanted(self, column: Context) -> Ints:
        return self.targets.context[:, column]

    @property
    def spoken(self) -> Bools:
        return is_spoken(self.targets.context)

    def lookup(
        self, column: Context, table: Floats, scale: Floats | Bools | float = 1.0, plus: Floats | None = None
    ) -> Floats:
        """`table[wanted, found]` for a context column, added to `plus` in place if that is given."""
        costs = np.zeros(len(self.rows), np.float32) if plus is None else plus
        wanted, column_number = np.ascontiguousarray(self.wanted(column)), int(column)
        _lookup(self.units.context, column_number, wanted, table, self.rows, self.offsets, self._scales(scale), costs)
        return costs

    def distance(self, weights: Floats, scale: Floats | Bools | float = 1.0) -> Floats:
        """The Euclidean distance between mean features, each multiplied by its weight."""
        costs = np.empty(len(self.rows), np.float32)
        squares, scales = np.square(weights, dtype=np.float32), self._scales(scale)
        sound, wanted = np.ascontiguousarray(self.units.sound), np.ascontiguousarray(self.targets.sound, np.float32)
        _distance(sound, wanted, squares, self.rows, self.offsets, scales, costs)
        return costs

    def gap(self, feature: int, scale: Floats | Bools | float = 1.0) -> Floats:
        """The absolute difference in one mean feature."""
        costs = np.empty(len(self.rows), np.float32)
        _gap(self.units.sound, self.targets.sound, feature, self.rows, self.offsets, self._scales(scale), costs)
        return costs

    def log_duration_gap(self, scale: Floats | Bools | float = 1.0) -> Floats:
        # A few milliseconds on both sides keep very short halves from looking wildly different.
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
        # Many targets care for only one side, or do not know their stress or word.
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
