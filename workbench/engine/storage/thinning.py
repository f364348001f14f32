"""Decides which recorded phones a small voice keeps first, and makes a voice of only those.

Phones are kept or dropped whole. Phone `p` is rows `2p` and `2p + 1` of the voice's units.
"""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.derived import DerivedData
from workbench.engine.units.context import LAST_RESORT, Context
from workbench.engine.voice import Voice, gather


@dataclass(frozen=True, eq=False)
class Ranking:
    phones: Ints
    """Every usable phone, from the most needed to the least."""
    essential: int
    """How many of the first must stay, so that the voice has all its phones, diphones, pins and kept renderings."""


@dataclass(frozen=True, eq=False)
class Thinned:
    voice: Voice
    """The voice with fewer units. It shares the whole voice's audio, and keeps the names and sample positions."""
    spans: Ints
    """The start and end of each stretch of the audio that it can read, in order."""
    source_rows: Ints
    """For each row of its units, the row of the whole voice that it was copied from."""


def rank_phones(voice: Voice, uses: Floats) -> Ranking:
    """Ranks the phones of a compacted voice, given how often each row was chosen.

    A phone gains a little from the use of its neighbours, since a longer run needs fewer joins and fewer margins.
    """
    context = voice.units.context
    usable = (context[:, Context.USABLE] > 0).reshape(-1, 2)
    is_doubtful = (context[:, Context.USABLE] == LAST_RESORT).reshape(-1, 2).any(axis=1)
    worth = np.convolve(uses.reshape(-1, 2).sum(axis=1), [0.02, 0.15, 1, 0.15, 0.02])[2:-2] - 0.01 * is_doubtful
    names, essential = context[::2, Context.PHONE].astype(np.int64), _pinned(voice)
    pairs = np.flatnonzero(usable[:-1, 1] & usable[1:, 0])
    # A diphone is worth most if its two halves were chosen together.
    together = np.minimum(uses[2 * pairs + 1], uses[2 * pairs + 2]) + 0.01 * (worth[pairs] + worth[pairs + 1])
    diphones = _best_of_each(pairs, names[pairs] << 8 | names[pairs + 1], together)
    essential[diphones] = essential[diphones + 1] = True
    for fits in (usable[:, 0], usable[:, 1], usable.all(axis=1)):
        essential[_best_of_each(np.flatnonzero(fits), names[fits], worth[fits])] = True
    phones = np.flatnonzero(usable.any(axis=1))
    return Ranking(phones[np.lexsort((-worth[phones], ~essential[phones]))], int(essential[phones].sum()))


def diphone_count(voice: Voice) -> int:
    """Returns how many different diphones a compacted voice has."""
    context = voice.units.context
    ends, starts = context[1:-1:2], context[2::2]
    is_usable = (ends[:, Context.USABLE] > 0) & (starts[:, Context.USABLE] > 0)
    return len(np.unique((ends[:, Context.PHONE].astype(np.int64) << 8 | starts[:, Context.PHONE])[is_usable]))


def thinned(voice: Voice, phones: Ints, margin_s: float) -> Thinned:
    """Returns a compacted voice with only these phones, and `margin_s` of sound around them for cross-fades.

    The phone after each run stays in the table as two unusable rows, which hold the run's last boundary.
    """
    is_kept = np.zeros(len(voice.units), bool)
    is_kept[2 * phones] = is_kept[2 * phones + 1] = True
    rows = np.flatnonzero(is_kept | np.roll(is_kept, 2))
    units, closes = voice.units.rows(rows), ~is_kept[rows]
    units.context[closes, Context.USABLE] = 0
    units.sound[closes] = 0
    is_unread = closes & (rows % 2 == 1)
    units.edge[is_unread] = units.slope[is_unread] = 0

    spans = _spans(voice, np.sort(phones), round(margin_s * voice.rate))
    sources, firsts = np.unique(units.recording, return_index=True)
    parts, marks = [], []
    for number, (source, first, stop) in enumerate(zip(sources, firsts, [*firsts[1:], len(rows)], strict=True)):
        parts.append(replace(units.rows(slice(first, stop)), recording=np.full(stop - first, number, np.int32)))
        own = voice.marks_of(source)
        places = np.searchsorted(spans.ravel(), own + voice.recordings["audio_start"][source], side="right")
        marks.append(own[places % 2 == 1])
    smaller = replace(
        voice,
        names=tuple(voice.names[source] for source in sources),
        derived=DerivedData(),
        **vars(gather(voice.recordings[sources], parts, marks)),
    )
    return Thinned(smaller, spans, rows)


def _spans(voice: Voice, phones: Ints, margin: int) -> Ints:
    entries = voice.recordings[voice.units.recording[2 * phones]]
    starts = entries["audio_start"] + np.maximum(voice.units.start[2 * phones] - margin, 0)
    ends = entries["audio_start"] + np.minimum(voice.units.start[2 * phones + 2] + margin, entries["sample_count"])
    is_apart = starts[1:] > ends[:-1]
    return np.column_stack([starts[np.append(True, is_apart)], ends[np.append(is_apart, True)]])


def _best_of_each(items: Ints, kinds: Ints, worth: Floats) -> Ints:
    order = np.argsort(-worth, kind="stable")
    return np.asarray(items[order[np.unique(kinds[order], return_index=True)[1]]])


def _pinned(voice: Voice) -> Bools:
    """Returns which phones a pin or a kept rendering names, with their neighbours, into which a unit may reach."""
    renderings = filter(None, map(voice.kept.get, voice.kept.texts))
    is_pinned = np.zeros(len(voice.units) // 2, bool)
    for overrides in (*voice.overrides.values(), *(kept.overrides for kept in renderings)):
        for pin in overrides.pins:
            row = voice.row_at(voice.numbers[pin.utterance], pin.sample) if pin.utterance in voice.numbers else None
            if row is not None:
                is_pinned[max(row // 2 - 1, 0) : row // 2 + 2] = True
    return is_pinned
