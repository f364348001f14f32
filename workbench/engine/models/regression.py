"""Ridge regression on categories of the context, which the duration, F0 and spectrum models all use.

A prediction is the overall mean plus one effect for each factor, such as the phone or the pair of phone and stress.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.engine.units.context import CONTEXT_WIDTH, Context, value_count
from workbench.speech.phoneset import PhoneSet

Factor: TypeAlias = tuple[Context, ...]
"""A set of context columns. Each combination of their values is a category with an effect of its own."""


@dataclass(frozen=True)
class FactorModel:
    strides: Floats
    """A (CONTEXT_WIDTH, factors) matrix. A context row times this, plus `offsets`, gives its rows of `effects`."""
    offsets: Floats
    effects: Floats
    """What each category adds to the mean, as (categories, outputs)."""
    mean: Floats

    def predict(self, context: Ints) -> Floats:
        """Returns the prediction for each context row, as (rows, outputs)."""
        predicted = np.tile(self.mean.astype(np.float32), (len(context), 1))
        _add_effects(_categories(context, self.strides, self.offsets), self.effects, predicted)
        return predicted


def fit_factors(
    context: Ints, values: Floats, factors: Sequence[Factor], phoneset: PhoneSet, shrinkage: float, rounds: int = 6
) -> FactorModel:
    """Returns a model that predicts the (rows, outputs) `values` from the context rows.

    The effects of rare categories are shrunk towards zero: one seen `shrinkage` times keeps half of its measured
    effect.
    """
    strides, offsets, total = np.zeros((CONTEXT_WIDTH, len(factors))), np.zeros(len(factors)), 0
    for number, factor in enumerate(factors):
        size = 1
        for column in factor:
            strides[column, number] = size
            size *= value_count(column, phoneset)
        offsets[number], total = total, total + size
    mean = values.mean(axis=0, dtype=np.float64) if len(values) else np.zeros(values.shape[1])
    effects = np.zeros((total, values.shape[1]), np.float32)
    residual = np.ascontiguousarray(values - mean, np.float32)
    categories, counts, steps = _categories(context, strides, offsets), np.zeros(total), np.zeros_like(effects)
    _backfit(categories, residual, float(shrinkage), rounds, counts, steps, effects)
    return FactorModel(strides, offsets, effects, mean)


def _categories(context: Ints, strides: Floats, offsets: Floats) -> Ints:
    return np.asarray(context @ strides + offsets).astype(np.int64)


@kernel
def _add_effects(categories: Ints, effects: Floats, into: Floats) -> None:
    for row in range(len(categories)):
        for category in categories[row]:
            for output in range(effects.shape[1]):
                into[row, output] += effects[category, output]


@kernel
def _backfit(
    categories: Ints, residual: Floats, shrinkage: float, rounds: int, counts: Floats, steps: Floats, effects: Floats
) -> None:
    """Solves the ridge equations into `effects` by Gauss-Seidel iteration, one factor at a time."""
    outputs = effects.shape[1]
    for row in range(len(categories)):
        for category in categories[row]:
            counts[category] += 1
    for _ in range(rounds):
        for category in range(len(steps)):
            for output in range(outputs):
                steps[category, output] = 0
        for factor in range(categories.shape[1]):
            low, high = len(effects), 0
            for row in range(len(categories)):
                category = categories[row, factor]
                low, high = min(low, category), max(high, category + 1)
                for output in range(outputs):
                    steps[category, output] += residual[row, output]
            for category in range(low, high):
                for output in range(outputs):
                    pull = steps[category, output] - shrinkage * effects[category, output]
                    steps[category, output] = pull / (counts[category] + shrinkage)
                    effects[category, output] += steps[category, output]
            for row in range(len(categories)):
                category = categories[row, factor]
                for output in range(outputs):
                    residual[row, output] -= steps[category, output]
