"""Estimates join costs from a 16-bit code for each unit boundary, in place of the boundary's features.

A multi-stage vector quantiser turns the features into three indices, which make up the code. Each stage's vectors are
numbered so that similar ones differ in few bits (pseudo-Gray coding). A weighted count of the bits in which two codes
differ then approximates the cost of the join.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Array, Floats, Ints
from workbench.dsp.quantising.msvq import Quantiser, group_lengths, train_jointly
from workbench.dsp.quantising.pseudo_gray import binary_switching
from workbench.engine.costs.join_terms import (
    FAR_BITS,
    MOST_STEPS,
    STAGE_BITS,
    STAGE_MASKS,
    JoinSites,
    JoinTerm,
    Metric,
    code_costs,
)
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import ENERGY, FEATURE_COUNT, LOG_F0, SEMITONES_PER_LOG
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.formats.bundle import flatten
from workbench.progress import Progress, counted, silent

GROUPS = np.array([0, ENERGY, LOG_F0, FEATURE_COUNT])
"""The bounds of the three groups of features whose distances are added up: the cepstra, the energy and F0."""
ROUNDS = 16

# The preset plain's spectrum, energy and f0 join weights, times the scale of each of those sub-costs.
_SPECTRUM, _ENERGY, _F0 = 1.0, 0.2 * 0.1, 0.6 * SEMITONES_PER_LOG / 3
_UNVOICED_F0_SHARE = 0.25
_STAGES = np.cumsum([0, *(1 << bits for bits in STAGE_BITS)])
_SHIFTS = np.array([sum(STAGE_BITS[stage + 1 :]) for stage in range(len(STAGE_BITS))])
_NEAR_BITS = np.array([FAR_BITS - 1, *STAGE_BITS[1:]])
_MOST_BOUNDARIES = 40_000
_PAIRINGS = 4
_SWITCHING_ROUNDS = 4


@dataclass(frozen=True)
class JoinCodes:
    """The trained quantiser, and the code of each boundary.

    In a project, a recording's codes are looked up by the checksum of its features, so an edit cannot leave stale codes
    in use. A voice file has no checksums, and `codes` then holds one code for each row of the units.
    """

    weights: Floats
    """The five whole numbers that `code_costs` takes, followed by the factor that turns its result into a cost."""
    codebooks: Floats
    """The quantiser's vectors. A voice file leaves them out unless it has frames to encode."""
    codes: Ints
    checksums: Ints
    bounds: Ints
    """Where the codes that go with each checksum begin and end."""


@dataclass(frozen=True)
class Examples:
    """Training data: boundaries from the corpus, and sample joins from `ends` to `starts` with their exact `costs`."""

    points: Floats
    """The features of each boundary, scaled so that the quantiser's distortion is the cost of a voiced join."""
    ends: Ints
    starts: Ints
    costs: Floats


def prepare_codes(voice: Voice, progress: Progress) -> None:
    """Makes sure that every boundary in the voice has a code, training the quantiser if there is none yet."""
    _row_codes(voice, progress)


def code_term(sites: JoinSites) -> JoinTerm:
    """Returns the join term that compares codes.

    Units from outside the voice's table, such as frames, are encoded now.
    """
    voice = sites.voice
    stored = _stored(voice, silent)
    if sites.units is voice.units:
        codes = _row_codes(voice, silent)
        before, after = codes.take(sites.ends), codes.take(sites.starts)
    else:
        rows, places = np.unique(np.concatenate([sites.ends, sites.starts]), return_inverse=True)
        before, after = np.split(_encode(voice, stored.codebooks, sites.units.edge, rows)[places], 2)
    return JoinTerm(sites.in_speech * stored.weights[-1], Metric.HAMMING, before, after, stored.weights[:-1])


def exported_codes(voice: Voice, rows: Ints, with_codebooks: bool, progress: Progress) -> dict[str, Array]:
    """Returns the arrays for a voice file whose units are these `rows` of `voice`.

    The codebooks are needed only by a voice that has frames, as those are encoded while it speaks.
    """
    stored, nothing = _stored(voice, progress), np.zeros(0, np.int64)
    codebooks = stored.codebooks if with_codebooks else stored.codebooks[:0]
    codes = JoinCodes(stored.weights, codebooks, _row_codes(voice, progress)[rows], nothing, nothing)
    return flatten(codes, JoinCodes.__name__)


def examples_of(voice: Voice, recordings: Sequence[int] | None = None) -> Examples:
    """Returns training examples from the whole voice, or from only some of its `recordings`.

    The search joins candidates whose contexts are like the target's, and so like each other's. The sample joins
    therefore pair boundaries that are next to each other when sorted by context.
    """
    rng, step = np.random.default_rng(0), len(voice.index.first_halves) // _MOST_BOUNDARIES + 1
    rows = np.concatenate([voice.index.rows(voice.first_rows, half, step) for half in (0, 1)])
    if recordings is not None:
        rows = rows[np.isin(voice.units.recording[rows], recordings)]
    rows = rows[is_spoken(voice.units.context[rows]) | (voice.units.context[rows, Context.HALF] == 0)]
    if not len(rows):
        raise WorkbenchError("the voice has no speech to learn join codes from")
    rows = rng.permutation(rows)[:_MOST_BOUNDARIES]
    context, points = voice.units.context[rows], _scaled(voice, voice.units.edge[rows])
    at_centre = context[:, Context.HALF]
    left = context[:, Context.LEFT]
    coarse = (left * (1 - at_centre), context[:, Context.PHONE], at_centre)
    fine = (
        context[:, Context.RIGHT_KIND] * at_centre,
        context[:, Context.STRESS],
        context[:, Context.LEFT_KIND],
        *coarse,
    )
    orders = np.array([np.lexsort((rng.random(len(rows)), *keys)) for keys in (coarse, fine) * _PAIRINGS])
    ends, starts = orders.ravel(), np.roll(orders, 1, axis=1).ravel()
    lengths = group_lengths(points[ends] - points[starts], GROUPS)
    lengths[~JoinSites(voice, voice.units, rows, rows, context).voiced[starts], -1] *= _UNVOICED_F0_SHARE
    return Examples(points, ends, starts, lengths.sum(axis=1))


def pack(indices: Ints) -> Ints:
    """Returns one 16-bit code for each row of the quantiser's (points, stages) indices."""
    return np.asarray((indices << _SHIFTS).sum(axis=1), np.uint16)


def fit_weights(codes: Ints, examples: Examples) -> Floats:
    """Returns the `JoinCodes.weights` that best predict the examples' costs, by non-negative least squares."""
    # SciPy is slow to import, and only training needs it.
    from scipy.optimize import nnls

    bits = _differing_bits(codes, examples)
    is_near = bits[:, 0] < FAR_BITS
    design = np.column_stack([bits * is_near[:, None], np.ones(len(bits)), ~is_near])
    fitted, _ = nnls(design, examples.costs.astype(np.float64))
    fitted[4] += fitted[3]
    # Room is left for every weight to be rounded up.
    step = max(fitted[:3] @ _NEAR_BITS / (MOST_STEPS - _NEAR_BITS.sum()), fitted[4] / 4096, 1e-6)
    return np.append(np.round(fitted / step), step).astype(np.float32)


def switched_labels(indices: Ints, examples: Examples) -> list[Ints]:
    """Returns new indices for each stage's vectors, chosen so that Hamming distances predict the examples' costs.

    The method is binary switching, which swaps two indices whenever that lowers the error. The weights are fitted again
    after each round.
    """
    labels: list[Ints] = [np.arange(1 << bits) for bits in STAGE_BITS]
    # Unordered indices say so little that weights fitted to them would give switching nothing to aim for.
    weights = float(examples.costs.std()) * np.array([0.6, 0.15, 0.15, 0, 0.6 * FAR_BITS], np.float32)
    weights[3:] += examples.costs.mean() - weights[:3] @ STAGE_BITS / 2
    codes = pack(indices)
    for _ in range(_SWITCHING_ROUNDS):
        for stage in range(len(labels)):
            labels[stage] = binary_switching(_penalties(stage, indices, codes, weights, examples), labels[stage])
            codes = pack(np.column_stack([new[old] for new, old in zip(labels, indices.T, strict=True)]))
        fitted = fit_weights(codes, examples)
        weights = fitted[:-1] * fitted[-1]
    return labels


def _differing_bits(codes: Ints, examples: Examples) -> Ints:
    differences = codes[examples.ends] ^ codes[examples.starts]
    return np.column_stack([np.bitwise_count(differences & mask) for mask in STAGE_MASKS])


def _penalties(stage: int, indices: Ints, codes: Ints, weights: Floats, examples: Examples) -> Floats:
    """Returns the squared error of the example joins for each pair of a stage's vectors, at each Hamming distance."""
    size, index = 1 << STAGE_BITS[stage], indices[:, stage]
    cells = index[examples.ends] * size + index[examples.starts]
    other_stages = (codes[examples.ends] ^ codes[examples.starts]) & ~np.uint16(STAGE_MASKS[stage])
    errors = []
    for distance in range(STAGE_BITS[stage] + 1):
        costs = code_costs(other_stages | int((1 << distance) - 1 << _SHIFTS[stage]), weights)
        errors.append(np.bincount(cells, np.square(costs - examples.costs), size * size))
    return np.stack(errors, axis=1, dtype=np.float64).reshape(size, size, -1)


def _train(voice: Voice, progress: Progress) -> JoinCodes:
    _require(voice.units.edge)
    examples = examples_of(voice)
    quantiser = train_jointly(examples.points, STAGE_BITS, GROUPS, ROUNDS, "Training the join codes", progress)
    quantiser = quantiser.reordered(switched_labels(quantiser.encode(examples.points), examples))
    weights = fit_weights(pack(quantiser.encode(examples.points)), examples)
    recordings = [voice.rows_of(number) for number in range(len(voice.names))]
    codes = [
        _encode(voice, quantiser.vectors, voice.units.edge, rows)
        for rows in counted(recordings, "Encoding the joins", progress)
    ]
    checksums = np.array([_checksum(voice, rows) for rows in recordings], np.int64)
    return JoinCodes(weights, quantiser.vectors, np.concatenate(codes), checksums, np.cumsum([0, *map(len, codes)]))


def _stored(voice: Voice, progress: Progress) -> JoinCodes:
    def checked() -> JoinCodes:
        stored = voice.derived.get(JoinCodes, lambda: _train(voice, progress))
        if not _is_sound(stored, len(voice.units)):
            raise WorkbenchError("the voice is damaged: its join codes do not fit its units")
        return stored

    return voice.remember(JoinCodes, checked)


def _is_sound(stored: JoinCodes, rows: int) -> bool:
    weights, codebooks, bounds = stored.weights, stored.codebooks, stored.bounds
    return bool(
        weights.dtype == codebooks.dtype == np.float32
        and weights.shape == (6,)
        and np.all((weights >= 0) & (weights < 1 << 15))
        and not (weights[:-1] % 1).any()
        and weights[:3] @ _NEAR_BITS <= MOST_STEPS
        and weights[4] >= weights[3]
        and codebooks.shape in ((_STAGES[-1], FEATURE_COUNT), (0, FEATURE_COUNT))
        and np.isfinite(codebooks).all()
        and stored.codes.dtype == np.uint16
        and stored.checksums.dtype == bounds.dtype == np.int64
        and stored.checksums.ndim == 1
        and (not len(stored.checksums) or bounds.shape == (len(stored.checksums) + 1,))
        and stored.codes.shape == (bounds[-1] if len(stored.checksums) else rows,)
    )


def _row_codes(voice: Voice, progress: Progress) -> Ints:
    """Returns the code at the start of each of the voice's rows. Only recordings edited since training are encoded."""

    def gathered() -> Ints:
        stored = _stored(voice, progress)
        if not len(stored.checksums):
            return stored.codes
        known = {checksum: number for number, checksum in enumerate(stored.checksums.tolist())}
        codes = np.zeros(len(voice.units), np.uint16)
        for rows in map(voice.rows_of, np.flatnonzero(voice.recordings["row_count"]).tolist()):
            number = known.get(_checksum(voice, rows))
            cached = codes[:0] if number is None else stored.codes[stored.bounds[number] : stored.bounds[number + 1]]
            is_current = len(cached) == rows.stop - rows.start
            codes[rows] = cached if is_current else _encode(voice, stored.codebooks, voice.units.edge, rows)
        return codes

    return voice.remember("join codes", gathered)


def _checksum(voice: Voice, rows: slice) -> int:
    return zlib.crc32(voice.units.edge[rows].tobytes())


def _scaled(voice: Voice, features: Floats) -> Floats:
    return np.asarray(features * np.append(_SPECTRUM * voice.models.cepstral_weights, [_ENERGY, _F0]), np.float32)


def _encode(voice: Voice, codebooks: Floats, edge: Floats, rows: slice | Ints) -> Ints:
    _require(codebooks)
    _require(edge)
    return pack(Quantiser(codebooks, _STAGES, GROUPS).encode(_scaled(voice, edge[rows])))


def _require(array: Array) -> None:
    if not len(array):
        raise WorkbenchError("this voice was exported for one preset, and lacks the join codes that this one needs")
