"""A model of where one person puts boundaries, which moves automatic boundaries there.

Each place near a boundary gets a score, which is a weighted sum of its cues. The weights are themselves a sum: those
for all boundaries, for the kinds of the two phones, and for the phones. A penalty keeps each part small until there is
evidence for it, so three utterances teach only the broad habits, and three hundred teach those of single phones.
The model is a conditional logit.
"""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from workbench.align.relearning.cues import CUE_COUNT, MOVES, REACH_FRAMES, Cues, measure_cues
from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.speech.phoneset import PhoneSet
from workbench.speech.segmentation import Segmentation

_SPREADS = (0.3, 0.2, 0.2, 0.2, 0.15, 0.15)
"""How large the weights of each group in `groups_of` are expected to be."""
_BLUR_FRAMES = 1.0
"""How exactly a person is thought to place a boundary."""
_TOLERANCE_FRAMES = 3.5
_ITERATIONS = 40
_SHORTEST_S = 0.015
_PRIOR_SCORES = -np.abs(MOVES) / 3.0


def groups_of(phones: Sequence[str], phoneset: PhoneSet) -> list[tuple[str, ...]]:
    """Returns, for each inner boundary, the names of the groups of boundaries to which it belongs."""
    kinds = {name: phoneset[name].kind for name in set(phones)}
    return [
        ("", f"{kinds[a]} |", f"| {kinds[b]}", f"{kinds[a]} | {kinds[b]}", f"/{a}/ |", f"| /{b}/")
        for a, b in pairwise(phones)
    ]


@dataclass(frozen=True, eq=False)
class Lesson:
    """One recording's automatic labels, and where a person wants their boundaries."""

    labels: Segmentation
    rate: int
    groups: list[tuple[str, ...]]
    cues: Cues
    taught: Ints
    """The inner boundaries, counted from 0, that have the same two phones in the person's labels."""
    wanted: Ints
    """The sample at which the person has each of those."""
    weight: float = 1.0
    """How sure it is, from 0 to 1, that the person looked at every boundary."""

    @staticmethod
    def of(
        frames: Floats, automatic: Segmentation, own: Segmentation, rate: int, phoneset: PhoneSet, weight: float = 1.0
    ) -> "Lesson":
        """Compares automatic labels with a person's own."""
        blocks = SequenceMatcher(None, automatic.phones, own.phones, autojunk=False).get_matching_blocks()
        pairs = [(a + step - 1, own.bounds[b + step]) for a, b, size in blocks for step in range(1, size)]
        taught, wanted = np.array(pairs, np.int64).reshape(-1, 2).T
        cues = measure_cues(frames, automatic, rate)
        return Lesson(automatic, rate, groups_of(automatic.phones, phoneset), cues, taught, wanted, weight)

    def errors_s(self, labels: Segmentation) -> Floats:
        """Returns how far the person's boundaries lie after those of `labels`, which has the automatic phones."""
        return np.asarray((self.wanted - np.array(labels.bounds)[self.taught + 1]) / self.rate)


@dataclass(frozen=True, eq=False)
class BoundaryModel:
    groups: tuple[str, ...]
    weights: Floats
    """(groups, CUE_COUNT), in the half precision in which they are stored."""

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {group: row for row, group in enumerate(self.groups)}

    @cached_property
    def _table(self) -> Floats:
        """The weights, and a last row of zeros for groups that were never seen."""
        return np.vstack([self.weights, np.zeros(CUE_COUNT)])

    def relabel(self, frames: Floats, labels: Segmentation, rate: int, phoneset: PhoneSet) -> Segmentation:
        """Returns automatic labels with their boundaries where the person would put them. The phones stay."""
        if len(labels) < 2:
            return labels
        return self.moved(labels, groups_of(labels.phones, phoneset), measure_cues(frames, labels, rate), rate)

    def moved(self, labels: Segmentation, groups: Sequence[tuple[str, ...]], cues: Cues, rate: int) -> Segmentation:
        """Does the work of `relabel` with groups and cues that are already known."""
        rows = [[self._rows.get(group, -1) for group in each] for each in groups]
        chances = _chances(cues, self._table[rows].sum(axis=1))
        # The best move is the one with the most chance near it, which a lone sharp peak need not be.
        nearness = np.exp(-0.5 * ((MOVES[:, None] - MOVES) / _TOLERANCE_FRAMES) ** 2)
        moves = np.rint(MOVES[(chances @ nearness).argmax(axis=1)] * rate / FRAMES_PER_S).astype(np.int64)
        return Segmentation(_in_order(np.array(labels.bounds), moves, round(_SHORTEST_S * rate)), labels.phones)

    def to_json(self) -> dict[str, Any]:
        return {"groups": self.groups, "weights": base64.b64encode(self.weights.astype("<f2").tobytes()).decode()}

    @staticmethod
    def from_json(stored: dict[str, Any]) -> "BoundaryModel":
        weights = np.frombuffer(base64.b64decode(stored["weights"]), "<f2")
        return BoundaryModel(tuple(stored["groups"]), weights.reshape(-1, CUE_COUNT))


def fit_boundaries(lessons: Sequence[Lesson]) -> BoundaryModel:
    """Returns the model under which the person's boundaries are likeliest. One moved out of reach teaches nothing."""
    from scipy.optimize import minimize
    from scipy.sparse import csr_array

    wanted = np.concatenate([each.errors_s(each.labels) for each in lessons]) * FRAMES_PER_S
    trust = np.concatenate([np.full(len(each.taught), each.weight) for each in lessons]) * (
        np.abs(wanted) <= REACH_FRAMES
    )
    cues = Cues(
        np.concatenate([each.cues.values[each.taught] for each in lessons]),
        np.concatenate([each.cues.is_possible[each.taught] for each in lessons]),
    )
    targets = np.exp(-0.5 * ((MOVES - wanted[:, None]) / _BLUR_FRAMES) ** 2) * cues.is_possible
    targets = (targets * trust[:, None] / (targets.sum(axis=1, keepdims=True) + 1e-12)).astype(np.float32)
    totals = targets.sum(axis=1, keepdims=True)
    groups, columns = np.unique([each.groups[at] for each in lessons for at in each.taught], return_inverse=True)
    columns, spreads = columns.reshape(len(wanted), -1), np.zeros(len(groups))
    spreads[columns] = _SPREADS
    # Each group's weights are scaled by how well they are known, which makes the optimiser converge far sooner.
    scales = 1 / np.sqrt(spreads**-2 + 0.3 * np.bincount(columns.ravel()))
    starts = np.arange(len(wanted) + 1) * len(_SPREADS)
    members = csr_array((scales[columns].ravel().astype(np.float32), columns.ravel(), starts))
    penalties = np.square(scales / spreads)[:, None]

    def loss(flat: Floats) -> tuple[float, Floats]:
        scaled = flat.reshape(-1, CUE_COUNT)
        chances = _chances(cues, members @ scaled.astype(np.float32))
        slopes = np.matmul((chances * totals - targets)[:, None], cues.values)[:, 0]
        misfit = -(targets * np.log(chances + 1e-30)).sum(dtype=np.float64)
        return misfit + 0.5 * (penalties * scaled**2).sum(), (members.T @ slopes + penalties * scaled).ravel()

    start = np.zeros(len(groups) * CUE_COUNT)
    found = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS}).x
    return BoundaryModel(tuple(groups.tolist()), (found.reshape(-1, CUE_COUNT) * scales[:, None]).astype(np.float16))


def _chances(cues: Cues, weights: Floats) -> Floats:
    """Returns the probability of each move, given a row of weights for each boundary."""
    scores = np.matmul(cues.values, weights[:, :, None])[:, :, 0] + _PRIOR_SCORES.astype(weights.dtype)
    scores[~cues.is_possible] = -np.inf
    chances = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def _in_order(bounds: Ints, moves: Ints, shortest: int) -> tuple[int, ...]:
    """Returns the moved bounds. Moves that would squeeze a phone below `shortest` samples are cut back."""
    moves, least = np.pad(moves, 1), np.minimum(np.diff(bounds), shortest)
    while (is_squeezed := np.diff(bounds + moves) < least).any():
        is_to_blame = (np.append(is_squeezed, False) & (moves > 0)) | (np.append(False, is_squeezed) & (moves < 0))
        moves[is_to_blame] = np.trunc(moves[is_to_blame] * 0.8)
    return tuple((bounds + moves).tolist())
