"""Counts the units that a voice has, and chooses few sentences to record that would fill its gaps."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.engine.targets.schemes import SCHEMES, WHOLE_PHONES
from workbench.engine.units.context import Context, halves, is_spoken
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, silent
from workbench.project.reports.pools import SentenceReader, Unusable
from workbench.project.reports.selection import greedy_cover

UNIT_KINDS = ("diphone", "phone", "triphone", "syllabic")
MAX_POOL = 200_000


@dataclass(frozen=True)
class Pick:
    """A sentence to record, with the missing units that it supplies."""

    sentence: str
    fills: tuple[str, ...]


@dataclass(frozen=True)
class Skipped:
    """A line of the pool that could not be used."""

    line: int
    reason: str

    def __str__(self) -> str:
        return f"line {self.line}: {self.reason}"


@dataclass(frozen=True)
class RecordingScript:
    """The sentences to record, chosen from a pool of sentences that the user offers."""

    picks: tuple[Pick, ...]
    gaps: tuple[str, ...]
    """The units in the pool of which the voice has too few, the most frequent first."""
    pool_units: int
    """The number of different units in the pool."""
    skipped: tuple[Skipped, ...]
    """The sentences that were too long or could not be spoken in full."""


@dataclass(frozen=True)
class DiphoneCoverage:
    """Which pairs of phones a voice has. Both matrices have a row for the first phone and a column for the second."""

    names: tuple[str, ...]
    counts: Ints
    possible: Bools
    """True for a pair that the language can have, or that the speaker has said all the same."""

    def summary(self) -> str:
        recorded, possible = np.count_nonzero(self.counts), np.count_nonzero(self.possible)
        return (
            f"{recorded:,} of {possible:,} possible pairs of phones are recorded, and {possible - recorded:,} are not."
        )


def diphone_coverage(voice: Voice) -> DiphoneCoverage:
    """Returns the voice's diphones, beside those that its language allows."""
    phones, counts = voice.phoneset.phones, diphone_counts(voice)
    allowed = np.array([[voice.language.may_follow(first, second) for second in phones] for first in phones])
    return DiphoneCoverage(voice.phoneset.names, counts, allowed | (counts > 0))


def diphone_counts(voice: Voice) -> Ints:
    """Returns a matrix of shape (phones, phones) that counts how often the column's phone follows the row's.

    Only usable units are counted.
    """
    size, context = len(voice.phoneset), voice.units.context
    rows = voice.index.rows(voice.first_rows, half=1)
    rows = rows[context[rows + 1, Context.USABLE] > 0]
    pairs = context[rows, Context.PHONE].astype(np.int64) * size + context[rows, Context.RIGHT]
    return np.bincount(pairs, minlength=size * size).reshape(size, size)


def voice_units(voice: Voice, kind: str) -> Counter[str]:
    """Counts the usable units of a voice by name. `kind` is one of `UNIT_KINDS`."""
    context = np.concatenate([voice.units.context[voice.rows_of(number)] for number in range(len(voice.names))])
    return _units(context, kind, voice)


def design_script(
    voice: Voice, pool: Sequence[tuple[int, str]], kind: str = "diphone", wanted: int = 1, progress: Progress = silent
) -> RecordingScript:
    """Returns sentences from `pool` that would give the voice `wanted` instances of each unit in the pool.

    The pool gives each sentence after the number of its line. Where it holds too few instances of a unit, all of them
    are asked for. A sentence that cannot be used is skipped, but a pool with no other kind is refused.
    """
    if len(pool) > MAX_POOL:
        raise WorkbenchError(f"the pool has {len(pool):,} sentences; the limit is {MAX_POOL:,}")
    have, supply = voice_units(voice, kind), Counter[str]()
    offered: dict[str, Counter[str]] = {}
    reader = SentenceReader(voice.language, voice.phoneset, voice.lexicon, voice.preferred_variants)
    skipped = []
    for line, sentence in counted(pool, "Reading the pool", progress):
        if sentence in offered:
            continue
        try:
            units = _units(halves(reader.context(sentence)), kind, voice)
        except Unusable as reason:
            skipped.append(Skipped(line, str(reason)))
            continue
        supply.update(units)
        offered[sentence] = Counter({unit: count for unit, count in units.items() if have[unit] < wanted})
    if skipped and not offered:
        raise WorkbenchError(f"no sentence of the pool can be used; {skipped[0]}")
    sentences, offers = list(offered), list(offered.values())
    needs = Counter({unit: min(wanted - have[unit], count) for unit, count in supply.items() if have[unit] < wanted})
    picks, left = [], needs.copy()
    for number in greedy_cover(offers, needs):
        picks.append(Pick(sentences[number], tuple(sorted(offers[number] & left))))
        left -= offers[number]
    return RecordingScript(
        tuple(picks), tuple(unit for unit, _ in supply.most_common() if unit in needs), len(supply), tuple(skipped)
    )


def _units(context: Ints, kind: str, voice: Voice) -> Counter[str]:
    """Counts the usable units that these half phones make up. A stretch that is all pause is not a unit."""
    language, phoneset = voice.language, voice.phoneset
    scheme = WHOLE_PHONES if kind in ("phone", "triphone") else SCHEMES[kind]
    columns = scheme.divide(context, phoneset)
    first, last = context[columns.first], context[columns.bounds[1:] - 1]
    counts = (is_spoken(first) | is_spoken(last)) & (first[:, Context.USABLE] & last[:, Context.USABLE] > 0)
    keys = (
        first[:, [Context.LEFT, Context.PHONE, Context.RIGHT, Context.HALF]] @ 256 ** np.arange(1, 5) + columns.length
    )
    _, examples, tallies = np.unique(keys[counts], return_index=True, return_counts=True)
    units = Counter[str]()
    for column, tally in zip(np.flatnonzero(counts)[examples].tolist(), tallies.tolist(), strict=True):
        rows = context[columns.bounds[column] : columns.bounds[column + 1]]
        left, phone, right = (phoneset.names[rows[0, at]] for at in (Context.LEFT, Context.PHONE, Context.RIGHT))
        name = f"{left}-{phone}+{right}" if kind == "triphone" else scheme.unit_name(rows, language, phoneset)
        units[name] += tally
    return units
