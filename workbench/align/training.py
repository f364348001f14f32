"""Estimates phone models from labelled recordings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.align.acoustics import Acoustics, Gaussians
from workbench.align.observations import WIDTH, deep_silence, spliced
from workbench.align.states import MIDDLE, NO_CONTEXT, States, frame_edges, state_lengths
from workbench.arrays import Array, Bools, Floats, Ints
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, silent
from workbench.speech.phoneset import SILENCE_NUMBER, PhoneSet
from workbench.speech.segmentation import Segmentation

_MOST_EXAMPLES = 1500
_MOST_FRAMES = 220_000
_PROJECTION_FRAMES = 40_000
_OUTLIER_SHARE = 0.03
_PAUSE_KINDS = 4
_LEAST_VARIANCE = 0.25
# How many frames of evidence weigh as much as the prior belief.
_MEAN_PRIOR = 6.0
_VARIANCE_PRIOR = 60.0
_CONTEXT_PRIOR = 15.0


@dataclass(frozen=True, eq=False)
class Labelled:
    frames: Floats
    phones: Ints
    edges: Ints

    @staticmethod
    def of(frames: Floats, labels: Segmentation, rate: int, phoneset: PhoneSet) -> "Labelled":
        return Labelled(frames, phoneset.encode(labels.phones), frame_edges(labels, rate, len(frames)))


@dataclass(frozen=True)
class Detail:
    """How much the models may learn. Labels that are still rough call for less."""

    dimensions: int = 32
    steady: bool = False
    """Whether a phone without a closure is one sound throughout, so that its edges cannot learn its neighbours."""
    contexts: bool = True
    mean_prior: float = _MEAN_PRIOR
    variance_prior: float = _VARIANCE_PRIOR


@dataclass(frozen=True, eq=False)
class _Evidence:
    """A row for each frame."""

    values: Floats
    rows: Ints
    contexts: Ints
    segments: Ints

    def only(self, kept: Bools | slice) -> "_Evidence":
        return _Evidence(self.values[kept], self.rows[kept], self.contexts[kept], self.segments[kept])

    @property
    def is_plain_pause(self) -> Bools:
        return np.asarray((self.rows // 3 == SILENCE_NUMBER) & (self.contexts <= SILENCE_NUMBER))


def train_from_labels(
    examples: Sequence[tuple[Floats, Segmentation]], rate: int, phoneset: PhoneSet, progress: Progress = silent
) -> Acoustics:
    """Each example is a recording's frames and labels. Of a large corpus only an even sample is read."""
    count = min(len(examples), _MOST_EXAMPLES)
    chosen = (examples[at * len(examples) // count] for at in counted(range(count), "Training phone models", progress))
    return estimate([Labelled.of(frames, labels, rate, phoneset) for frames, labels in chosen], phoneset, Detail())


def estimate(examples: Sequence[Labelled], phoneset: PhoneSet, detail: Detail) -> Acoustics:
    from threadpoolctl import threadpool_limits

    examples = [example for example in examples if len(example.frames)]
    if not examples:
        raise WorkbenchError("no recording has labels to learn from")
    # These products are too small to share out, and BLAS threads stall badly on a busy machine.
    with threadpool_limits(1):
        return _estimate(examples, phoneset, detail)


def _estimate(examples: Sequence[Labelled], phoneset: PhoneSet, detail: Detail) -> Acoustics:
    count = len(phoneset)
    projection = _discriminants(_gather(examples, _PROJECTION_FRAMES, np.eye(WIDTH, dtype=np.float32)), count, detail)
    evidence = _gather(examples, _MOST_FRAMES, projection)
    evidence = evidence.only(_are_credible(evidence, _state_means(evidence, phoneset, detail)))
    means = _state_means(evidence, phoneset, detail)
    residuals = evidence.values - means[evidence.rows]
    shifts: Floats = np.zeros((1, means.shape[1]), np.float32)
    shift_rows: Ints = np.zeros((3 * count, count + 1), np.int32)
    if detail.contexts:
        shifts, shift_rows = _context_shifts(evidence, residuals, count)
        residuals -= shifts[shift_rows[evidence.rows, evidence.contexts]]
    squares, frames = _sums(np.square(residuals, out=residuals), evidence.rows, 3 * count)
    variances = np.maximum((squares + detail.variance_prior) / (frames + detail.variance_prior), _LEAST_VARIANCE)
    if detail.steady:
        by_phone, is_steady = means.reshape(count, 3, -1), ~phoneset.of_kind("stop", "affricate", "silence")
        by_phone[is_steady] = by_phone[is_steady, MIDDLE, None]
    pauses = _pause_kinds(evidence.values[evidence.is_plain_pause], projection)
    return Acoustics(projection, Gaussians.of(means, variances), pauses, shifts, shift_rows)


def _gather(examples: Sequence[Labelled], most: int, projection: Floats) -> _Evidence:
    """About `most` frames, evenly spaced."""
    starts = np.cumsum([0, *(len(example.frames) for example in examples)])
    step = -(-int(starts[-1]) // most)
    phones = np.concatenate([example.phones for example in examples])
    edges = np.concatenate([*(each.edges[:-1] + at for each, at in zip(examples, starts, strict=False)), starts[-1:]])
    states, firsts = States.of(phones), np.cumsum([len(example.phones) for example in examples[:-1]], dtype=np.int64)
    states.contexts[3 * firsts] = states.contexts[3 * firsts - 1] = NO_CONTEXT
    taken = np.searchsorted(np.cumsum(state_lengths(phones, edges)), np.arange(0, starts[-1], step), side="right")
    values, filled = np.empty((len(taken), projection.shape[1]), np.float32), 0
    for example, start in zip(examples, starts.tolist(), strict=False):
        if len(at := np.arange(-start % step, len(example.frames), step)):
            np.matmul(spliced(example.frames, at), projection, out=values[filled : filled + len(at)])
            filled += len(at)
    return _Evidence(values, (3 * states.phones + states.parts)[taken], states.contexts[taken], taken // 3)


def _sums(values: Floats, groups: Ints, count: int) -> tuple[Array, Array]:
    """Each group's sum as (count, dimensions), and its size as (count, 1)."""
    from scipy.sparse import csc_array

    members = csc_array((np.ones(len(groups), np.float32), groups, np.arange(len(groups) + 1)), (count, len(groups)))
    return members @ values, np.bincount(groups, minlength=count)[:, None].astype(np.float32)


def _discriminants(evidence: _Evidence, phone_count: int, detail: Detail) -> Floats:
    """Linear discriminant analysis of the states of speech; silence would swamp it."""
    is_speech = ~evidence.is_plain_pause
    evidence = evidence.only(is_speech) if is_speech.any() else evidence
    sums, sizes = _sums(evidence.values, evidence.rows, 3 * phone_count)
    means = sums / np.maximum(sizes, 1)
    residuals = evidence.values - means[evidence.rows]
    within = (residuals.T @ residuals).astype(np.float64) / len(residuals)
    # The ridge keeps a few seconds of speech from making any direction look certain.
    within += np.diag((0.002 + WIDTH / len(residuals)) * np.diag(within) + 1e-3)
    spread = (means - evidence.values.mean(axis=0)) * np.sqrt(sizes / len(residuals))
    whitening = np.linalg.inv(np.linalg.cholesky(within)).T
    whitened = spread @ whitening
    directions = np.linalg.eigh(whitened.T @ whitened)[1][:, ::-1]
    return np.ascontiguousarray(whitening @ directions[:, : detail.dimensions], np.float32)


def _state_means(evidence: _Evidence, phoneset: PhoneSet, detail: Detail) -> Floats:
    """A phone with little or no evidence borrows from those like it."""
    count = len(phoneset)
    sums, sizes = _sums(evidence.values, evidence.rows, 3 * count)
    sums, sizes = sums.reshape(count, 3, -1), sizes.reshape(count, 3, 1)
    likeness = np.exp(-12.0 * phoneset.distances.astype(np.float64)) * (1 - np.eye(count))
    trust = 1 / (sizes + detail.mean_prior)
    weights = np.tensordot(likeness, sizes * trust, 1)
    borrowed = (np.tensordot(likeness, sums * trust, 1) + 1e-9 * evidence.values.mean(axis=0)) / (weights + 1e-9)
    # A stand-in sits a little towards the average, so that it never beats the phone that it copies.
    borrowed += 0.1 * (evidence.values.mean(axis=0) - borrowed)
    return np.asarray(((sums + detail.mean_prior * borrowed) * trust).reshape(3 * count, -1), np.float32)


def _are_credible(evidence: _Evidence, means: Floats) -> Bools:
    """False for the frames of each phone's least typical instances, among which the wrong labels are."""
    residuals = evidence.values - means[evidence.rows]
    _, firsts, segments = np.unique(evidence.segments, return_index=True, return_inverse=True)
    distances = np.bincount(segments, np.einsum("ij,ij->i", residuals, residuals)) / np.bincount(segments)
    phones, credible = evidence.rows[firsts] // 3, np.ones(len(firsts), bool)
    for phone in np.unique(phones[phones != SILENCE_NUMBER]):
        own = phones == phone
        credible[own] = distances[own] <= np.quantile(distances[own], 1 - _OUTLIER_SHARE, method="higher")
    return np.asarray(credible[segments])


def _context_shifts(evidence: _Evidence, residuals: Floats, count: int) -> tuple[Floats, Ints]:
    """What a neighbour does to any phone, refined for the pairs that occur."""
    columns = count + 1
    contexts = evidence.contexts % columns
    sums, sizes = _sums(residuals, evidence.rows % 3 * columns + contexts, 3 * columns)
    general = sums / (sizes + _CONTEXT_PRIOR)
    general[count::columns] = 0
    general_rows = (np.arange(3 * count) % 3 * columns)[:, None] + np.arange(columns)
    keys = evidence.rows * columns + contexts
    is_seen = np.bincount(keys, minlength=general_rows.size).reshape(general_rows.shape) > 0
    is_seen[:, NO_CONTEXT] = False
    numbers = np.cumsum(is_seen) * is_seen.ravel()
    sums, sizes = _sums(residuals, numbers[keys], int(is_seen.sum()) + 1)
    specific = (sums[1:] + _CONTEXT_PRIOR * general[general_rows[is_seen]]) / (sizes[1:] + _CONTEXT_PRIOR)
    rows = np.where(is_seen, len(general) + numbers.reshape(is_seen.shape), 1 + general_rows)
    return np.vstack([np.zeros_like(general[:1]), general, specific]).astype(np.float32), rows.astype(np.int32)


def _pause_kinds(values: Floats, projection: Floats) -> Gaussians:
    """Clusters of the silence seen, after deep silence, which any recording may hold."""
    floor = deep_silence(projection)
    kinds = Gaussians.of(floor, np.full_like(floor, 0.5))
    if not len(values):
        return kinds
    values = values[:: len(values) // 10_000 + 1]
    ranks = np.argsort(np.argsort(np.square(values - floor).sum(axis=1), kind="stable"))
    groups: Ints = ranks * _PAUSE_KINDS // len(values)
    for _ in range(4):
        groups = np.unique(groups, return_inverse=True)[1]
        sums, sizes = _sums(values, groups, int(groups.max()) + 1)
        means = sums / sizes
        squares = _sums(np.square(values - means[groups]), groups, len(means))[0]
        variances = np.maximum((squares + _VARIANCE_PRIOR) / (sizes + _VARIANCE_PRIOR), _LEAST_VARIANCE)
        groups = Gaussians.of(means, variances).best(values)[1]
    return Gaussians.of(np.vstack([floor, means]), np.vstack([1 / kinds.precisions, variances]))
