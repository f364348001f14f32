"""Which units a voice has, and the fewest sentences that would fill its gaps."""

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
    sentence: str
    fills: tuple[str, ...]


@dataclass(frozen=True)
class RecordingScript:
    picks: tuple[Pick, ...]
    gaps: tuple[str, ...]
    """The units in the pool of which the voice has too few, the most frequent first."""
    pool_units: int
    unreadable: int
    """How many sentences were passed over, as they were too long or could not all be spoken."""


def diphone_counts(voice: Voice) -> Ints:
    """(phones, phones): how often the second follows the first."""
    size, context = len(voice.phoneset), voice.units.context
    rows = voice.index.rows(voice.first_rows, half=1)
    rows = rows[context[rows + 1, Context.USABLE] > 0]
    pairs = context[rows, Context.PHONE].astype(np.int64) * size + context[rows, Context.RIGHT]
    return np.bincount(pairs, minlength=size * size).reshape(size, size)


def voice_units(voice: Voice, kind: str) -> Counter[str]:
    context = np.concatenate([voice.units.context[voice.rows_of(number)] for number in range(len(voice.names))])
    return _units(context, kind, voice)


def design_script(
    voice: Voice, pool: Sequence[str], kind: str = "diphone", wanted: int = 1, progress: Progress = silent
) -> RecordingScript:
    """Choose from `pool` so that the voice would have `wanted` of each unit in it, as far as the pool allows."""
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
    """Few offers that together meet `needs`.

    A rare unit counts for more, as its sentence must be taken anyway and brings common ones along. Offers that later
    ones made needless are then dropped.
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
    """Count the usable units among half phones. Pauses alone are no unit."""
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
