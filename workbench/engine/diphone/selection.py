"""Picks one instance of each diphone for a diphone dictionary.

Instances that the aligner recognises and that have ordinary prosody are preferred. Among those, the pick is the one
that joins best with the picks for the other diphones.

An instance is identified by its first row, which is the second half of a phone. Its two ends are the centres of its two
phones.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.lpc import lpc_cepstra, order_for
from workbench.engine.search.candidates import Pool, half_phone_pool
from workbench.engine.settings import UnitSettings
from workbench.engine.targets.plan import Plan
from workbench.engine.units.context import Context, is_spoken
from workbench.engine.units.features import ENERGY, LOG_F0
from workbench.engine.units.preselection import UnitIndex
from workbench.engine.voice import Voice
from workbench.progress import Progress, counted, silent
from workbench.speech.phoneset import SILENCE_NUMBER

_STAGE = "Choosing diphones"
_BLOCK = 1024
_OUTLIER_LIMITS = (1.5, 2.0, 3.0)
"""Limits on unusual prosody, in standard deviations. The next is tried only if no instance is within the one before."""
_LEAST_SPREAD = (0.1, 0.03, 1.0)
_LONGER_BY = 0.5
"""How far above the median the ideal duration lies, in standard deviations.

PSOLA shortens a clear instance better than it lengthens a slurred one.
"""
_CEPSTRAL_PER_DB = 0.08
_UNSEEN_JOINS = 1.0
"""Each end is also counted as joining its phone's mean this many times, to allow for joins that the corpus lacks."""
_MOST_ROUNDS = 50


@dataclass(frozen=True, eq=False)
class ProsodyNorms:
    """The ideal log duration, log F0 and energy of each half phone, and their spread, as (phones, 2 halves, 3)."""

    mean: Floats
    spread: Floats


@dataclass(frozen=True, eq=False)
class DiphoneAnchors:
    """The ideal features, called anchors, for the two ends of each diphone, given the picks for all the others."""

    norms: ProsodyNorms
    anchors: Floats
    """The weighted mean of the ends that each end is joined to, as (phones, phones, 2 ends, features)."""
    weights: Floats
    """How often each end is joined to another, as (phones, phones, 2 ends)."""


@dataclass(frozen=True, eq=False)
class CentreCepstra:
    """The LPC cepstra at phone centres, by position in the voice's audio.

    A centre that an edit has moved is not found here, and is measured again when it is needed.
    """

    positions: Ints
    cepstra: Floats


def one_instance(voice: Voice, without: int, progress: Progress) -> Voice:
    """Returns a voice in which only one instance of each diphone is usable.

    No diphone comes from the recording numbered `without`. Pass -1 to allow every recording.
    """
    if without < 0 and voice.remember("is a dictionary", lambda: _is_dictionary(voice)):
        return voice
    # Each narrowed voice holds a copy of the contexts, so only the newest one that leaves a recording out is kept.
    made: dict[bool, tuple[int, Voice]] = voice.remember("one instance", dict)
    known = made.get(without < 0)
    if known is None or known[0] != without:
        known = made[without < 0] = without, _narrowed(voice, without, progress)
    return known[1]


def dictionary_pool(voice: Voice, plan: Plan, settings: UnitSettings, progress: Progress) -> Pool:
    """Returns the candidates for a plan from a voice that is narrowed to one instance of each diphone."""
    narrowed = one_instance(voice, voice.numbers.get(plan.without, -1), progress)
    # The narrowing has left that utterance out already, except for half phones that no other recording has.
    return half_phone_pool(narrowed, plan, settings, progress, leaves_out=False)


def diphone_rows(voice: Voice) -> Ints:
    """Returns the first row of every usable diphone instance, grouped by diphone. Two pauses make no diphone."""
    rows, context = voice.index.rows(voice.first_rows, 1), voice.units.context
    has_speech = is_spoken(context[rows]) | (context[rows, Context.RIGHT] != SILENCE_NUMBER)
    return np.asarray(rows[(context[rows + 1, Context.USABLE] > 0) & has_speech])


def join_counts(voice: Voice) -> tuple[Ints, Ints]:
    """Returns each sequence of three phones in the corpus, as (joins, 3), and how often it occurs.

    Such a sequence is two diphones that join in the middle phone. A join in a pause is not heard, so it is not counted.
    """
    context, size = voice.units.context, (len(voice.phoneset),) * 3
    rows = voice.index.rows(voice.first_rows, 1)
    rows = rows[is_spoken(context[rows])]
    phones = tuple(context[rows, column] for column in (Context.LEFT, Context.PHONE, Context.RIGHT))
    joins, counts = np.unique(np.ravel_multi_index(phones, size), return_counts=True)
    return np.column_stack(np.unravel_index(joins, size)), counts


def _diphones(voice: Voice, rows: Ints) -> Ints:
    """Returns a number for the diphone that begins at each row, made from its two phone numbers."""
    context = voice.units.context
    return np.asarray(
        context[rows, Context.PHONE].astype(np.int64) * len(voice.phoneset) + context[rows, Context.RIGHT]
    )


def _is_dictionary(voice: Voice) -> bool:
    return bool(np.diff(_diphones(voice, voice.index.rows(voice.first_rows, 1))).all())


def _narrowed(voice: Voice, without: int, progress: Progress) -> Voice:
    rows = diphone_rows(voice)
    rows = rows[voice.units.recording[rows] != without]
    picks = _picked(voice, rows, progress) if len(rows) else rows
    halves = np.concatenate([picks, picks + 1])
    context = np.array(voice.units.context)
    context[:, Context.USABLE] = 0
    context[np.append(halves, _lone_halves(voice, halves, without)), Context.USABLE] = 1
    units = replace(voice.units, context=context)
    return replace(voice, units=units, index=UnitIndex.of(units, voice.first_rows))


def _picked(voice: Voice, rows: Ints, progress: Progress) -> Ints:
    known = voice.derived.get(CentreCepstra, lambda: _measure_centres(voice, progress))
    model = voice.derived.get(DiphoneAnchors, lambda: _fit_anchors(voice, known, progress))
    rows = _screened(voice, rows, model.norms)
    diphones = _diphones(voice, rows)
    phones = np.divmod(diphones, len(voice.phoneset))
    costs = _costs(_ends(voice, rows, known), model.anchors[phones], model.weights[phones])
    best = np.flatnonzero(_is_least(costs, diphones))
    return rows[best[_group_starts(diphones[best])]]


def _lone_halves(voice: Voice, picked: Ints, without: int) -> Ints:
    """Returns the half phones that must be kept although they are in no picked diphone.

    These are the quietest outer halves of a sentence's first and last pause, and one instance of any other half phone
    that no pick contains.
    """
    context, lone = voice.units.context, []
    for half, adjacent in enumerate((Context.LEFT, Context.RIGHT)):
        rows = voice.index.rows(voice.first_rows, half)
        phones = context[rows, Context.PHONE]
        is_held = np.zeros(len(voice.phoneset), bool)
        is_held[context[picked[picked % 2 == half], Context.PHONE]] = True
        is_outer_pause = (phones == SILENCE_NUMBER) & (context[rows, adjacent] == SILENCE_NUMBER)
        is_held[SILENCE_NUMBER] &= not is_outer_pause.any()
        for phone in np.unique(phones[~is_held[phones]]):
            own = rows[is_outer_pause if phone == SILENCE_NUMBER and is_outer_pause.any() else phones == phone]
            fault = voice.units.sound[own, ENERGY] if phone == SILENCE_NUMBER else context[own, Context.MISHEARD]
            lone.append(own[np.lexsort((fault, voice.units.recording[own] == without))[0]])
    return np.array(lone, np.int64)


def _group_starts(groups: Ints) -> Ints:
    return np.flatnonzero(np.diff(groups, prepend=-1))


def _is_least(values: Floats | Ints, groups: Ints) -> Bools:
    starts = _group_starts(groups)
    return np.asarray(values == np.repeat(np.minimum.reduceat(values, starts), np.diff(starts, append=len(groups))))


def _prosody(voice: Voice, rows: Ints) -> Floats:
    units = voice.units
    duration_s = (units.start[rows + 1] - units.start[rows]) / voice.rate
    return np.column_stack([np.log(duration_s + 0.005), units.sound[rows, LOG_F0], units.sound[rows, ENERGY]])


def _fit_norms(voice: Voice) -> ProsodyNorms:
    shape = (len(voice.phoneset), 2, 3)
    mean, spread = np.zeros(shape), np.full(shape, np.inf)
    for half in range(2):
        rows = voice.index.rows(voice.first_rows, half)
        phones, prosody = voice.units.context[rows, Context.PHONE], _prosody(voice, rows)
        for phone in np.unique(phones):
            own = prosody[phones == phone]
            mean[phone, half], spread[phone, half] = np.median(own, axis=0), np.maximum(own.std(axis=0), _LEAST_SPREAD)
            mean[phone, half, 0] += _LONGER_BY * spread[phone, half, 0]
    # A pause is cut to length, and an unvoiced phone has no F0 of its own.
    spread[SILENCE_NUMBER, :, 0] = spread[~voice.phoneset.voiced, :, 1] = np.inf
    return ProsodyNorms(mean, spread)


def _screened(voice: Voice, rows: Ints, norms: ProsodyNorms) -> Ints:
    """Returns the instances of each diphone that have the fewest faults.

    Being misheard or doubted is a worse fault than any unusual prosody.
    """
    context = voice.units.context
    distrust, oddness = np.zeros(len(rows), np.int64), np.zeros(len(rows))
    for half, halves in ((1, rows), (0, rows + 1)):
        phones = context[halves, Context.PHONE]
        distrust += (context[halves, Context.MISHEARD] > 0) | (context[halves, Context.DOUBT] > 0)
        scores = np.abs(_prosody(voice, halves) - norms.mean[phones, half]) / norms.spread[phones, half]
        oddness = np.maximum.reduce([oddness, *scores.T])
    faults = distrust * (len(_OUTLIER_LIMITS) + 1) + np.searchsorted(_OUTLIER_LIMITS, oddness)
    return rows[_is_least(faults, _diphones(voice, rows))]


def _positions(voice: Voice, rows: Ints) -> Ints:
    return np.asarray(voice.recordings["audio_start"][voice.units.recording[rows]] + voice.units.start[rows])


def _cepstra(voice: Voice, positions: Ints, progress: Progress = silent) -> Floats:
    cepstra = np.empty((len(positions), order_for(voice.rate)), np.float32)
    for first in counted(range(0, len(positions), _BLOCK), _STAGE, progress):
        cepstra[first : first + _BLOCK] = lpc_cepstra(voice.audio, positions[first : first + _BLOCK], voice.rate)
    return cepstra


def _measure_centres(voice: Voice, progress: Progress) -> CentreCepstra:
    rows = diphone_rows(voice)
    positions = np.unique(_positions(voice, np.append(rows, rows + 2)))
    return CentreCepstra(positions, _cepstra(voice, positions, progress))


def _ends(voice: Voice, rows: Ints, known: CentreCepstra) -> Floats:
    """Returns the features at both ends of each instance, as (rows, 2 ends, features).

    They are the LPC cepstrum and the energy. F0 is left out because PSOLA changes it.
    """
    positions = _positions(voice, (rows[:, None] + (0, 2)).ravel())
    found = np.minimum(np.searchsorted(known.positions, positions), len(known.positions) - 1)
    cepstra, moved = known.cepstra[found], known.positions[found] != positions
    cepstra[moved] = _cepstra(voice, positions[moved])
    sound = voice.units.sound[:, ENERGY]
    power = (sound[rows[:, None] + (-1, 1)] + sound[rows[:, None] + (0, 2)]) * np.float32(_CEPSTRAL_PER_DB / 2)
    return np.concatenate([cepstra.reshape(len(rows), 2, -1), power[:, :, None]], axis=2)


def _costs(ends: Floats, anchors: Floats, weights: Floats) -> Floats:
    """Returns each instance's weighted squared distance from its anchors.

    Up to a constant, this equals the sum of its squared distances from all the ends that it is joined to.
    """
    gaps = ends - anchors
    return np.asarray((np.einsum("ref,ref->re", gaps, gaps) * weights).sum(axis=1))


def _fit_anchors(voice: Voice, known: CentreCepstra, progress: Progress) -> DiphoneAnchors:
    """Returns the anchors, found by picking each diphone's best instance in turn until no pick changes."""
    norms, size = _fit_norms(voice), len(voice.phoneset)
    rows = _screened(voice, diphone_rows(voice), norms)
    ends, diphones = _ends(voice, rows, known), _diphones(voice, rows)
    starts = _group_starts(diphones)
    instances = {
        divmod(int(diphones[at]), size): own for at, own in zip(starts, np.split(ends, starts[1:]), strict=True)
    }
    joins = _Joins(voice, _phone_means(ends, diphones, size))
    for _ in counted(range(_MOST_ROUNDS), _STAGE, progress):
        before = joins.ends.copy()
        for diphone, own in instances.items():
            joins.ends[diphone] = own[np.argmin(_costs(own, joins.anchors(*diphone), joins.weights[diphone]))]
        if np.array_equal(before, joins.ends):
            break
    anchors = np.array([[joins.anchors(first, second) for second in range(size)] for first in range(size)])
    return DiphoneAnchors(norms, anchors, joins.weights)


def _phone_means(ends: Floats, diphones: Ints, size: int) -> Floats:
    phones = np.column_stack(np.divmod(diphones, size))
    sums = np.zeros((size, ends.shape[2]))
    np.add.at(sums, phones, ends)
    return np.asarray(sums / np.maximum(np.bincount(phones.ravel(), minlength=size), 1)[:, None], np.float32)


class _Joins:
    """Holds the ends of the current picks, which start at their phones' means, and how often each pair is joined."""

    def __init__(self, voice: Voice, means: Floats) -> None:
        size = len(means)
        phones, counts = join_counts(voice)
        self._means = means
        self._counts = np.zeros((size, size, size), np.float32)
        self._counts[tuple(phones.T)] = counts
        # A diphone that follows itself has no fixed neighbour to be measured against.
        self._counts[np.diag_indices(size, 3)] = 0
        self.weights = np.stack([self._counts.sum(axis=0), self._counts.sum(axis=2)], axis=2) + _UNSEEN_JOINS
        self.ends = np.stack(np.broadcast_arrays(means[:, None], means[None]), axis=2)

    def anchors(self, first: int, second: int) -> Floats:
        before = self._counts[:, first, second] @ self.ends[:, first, 1] + _UNSEEN_JOINS * self._means[first]
        after = self._counts[first, second] @ self.ends[second, :, 0] + _UNSEEN_JOINS * self._means[second]
        return np.asarray(np.array([before, after]) / self.weights[first, second, :, None])
