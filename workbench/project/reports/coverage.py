"""Counts the units that a voice has, and chooses few sentences to record that would fill its gaps."""

import heapq
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Ints
from workbench.engine.targets.plan import parse_phones
from workbench.engine.targets.schemes import SCHEMES, WHOLE_PHONES
from workbench.engine.units.context import Context, describe, halves, is_spoken
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, silent
from workbench.speech.transcription import transcribe
from workbench.text.preferred_variants import with_preferred_variant

UNIT_KINDS = ("diphone", "phone", "triphone", "syllabic")
MAX_POOL = 200_000
_LONGEST_SENTENCE = 2000


@dataclass(frozen=True)
class Pick:
    """A sentence to record, with the missing units that it supplies."""

    sentence: str
    fills: tuple[str, ...]


@dataclass(frozen=True)
class RecordingScript:
    """The sentences to record, chosen from a pool of sentences that the user offers."""

    picks: tuple[Pick, ...]
    gaps: tuple[str, ...]
    """The units in the pool of which the voice has too few, the most frequent first."""
    pool_units: int
    """The number of different units in the pool."""
    unreadable: int
    """The number of sentences that were skipped because they were too long or could not be spoken in full."""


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
    voice: Voice, pool: Sequence[str], kind: str = "diphone", wanted: int = 1, progress: Progress = silent
) -> RecordingScript:
    """Returns sentences from `pool` that would give the voice `wanted` instances of each unit in the pool.

    Where the pool holds too few instances of a unit, all of them are asked for.
    """
    if len(pool) > MAX_POOL:
        raise WorkbenchError(f"the pool has {len(pool):,} sentences; the limit is {MAX_POOL:,}")
    have, pool = voice_units(voice, kind), list(dict.fromkeys(pool))
    offers, supply, unreadable = [], Counter[str](), 0
    for sentence in counted(pool, "Reading the pool", progress):
        units = _sentence_units(voice, sentence, kind)
        unreadable += not units
        supply.update(units)
        offers.append(Counter({unit: count for unit, count in units.items() if have[unit] < wanted}))
    needs = Counter({unit: min(wanted - have[unit], count) for unit, count in supply.items() if have[unit] < wanted})
    picks, left = [], needs.copy()
    for number in greedy_cover(offers, needs):
        picks.append(Pick(pool[number], tuple(sorted(offers[number] & left))))
        left -= offers[number]
    return RecordingScript(
        tuple(picks), tuple(unit for unit, _ in supply.most_common() if unit in needs), len(supply), unreadable
    )


def greedy_cover(offers: Sequence[Counter[str]], needs: Counter[str]) -> list[int]:
    """Returns the numbers of a few offers that together meet `needs`. An offer counts the units of one sentence.

    The method is greedy set cover, so the result is small but may not be the smallest. A rare unit counts for more,
    because its sentence must be taken anyway and brings common units along. Offers that later ones made needless are
    then dropped.
    """
    holders = Counter(unit for offer in offers for unit in offer)
    left, chosen = needs.copy(), []

    def worth(number: int) -> float:
        return sum(min(count, left[unit]) / holders[unit] for unit, count in offers[number].items())

    # An offer's worth only falls, so one that is still the best after being valued again is truly the best.
    heap = [(-worth(number), number) for number, offer in enumerate(offers) if offer]
    heapq.heapify(heap)
    while heap and left:
        number = heapq.heappop(heap)[1]
        value = worth(number)
        if value and heap and value < -heap[0][0]:
            heapq.heappush(heap, (-value, number))
        elif value:
            chosen.append(number)
            left -= offers[number]
    total = Counter[str]()
    for number in chosen:
        total.update(offers[number])
    for number in reversed(list(chosen)):
        if all(total[unit] - count >= needs[unit] for unit, count in offers[number].items()):
            chosen.remove(number)
            total.subtract(offers[number])
    return chosen


def _sentence_units(voice: Voice, sentence: str, kind: str) -> Counter[str]:
    """Counts the units that a sentence would supply. There are none if it cannot be spoken in full."""
    if len(sentence) > _LONGEST_SENTENCE:
        return Counter()
    if not voice.language.reads_text:
        transcription = parse_phones(sentence, voice.phoneset)
    else:
        reading = voice.language.read_text(sentence, voice.phoneset, voice.lexicon)
        if reading.unspoken or not reading.words:
            return Counter()
        transcription = transcribe([with_preferred_variant(word, voice.preferred_variants) for word in reading.words])
    return _units(halves(describe(transcription, voice.phoneset)), kind, voice)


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
