"""Makes the sound by which a person can judge a suggestion before applying it."""

from itertools import pairwise

import numpy as np

from workbench.arrays import Floats
from workbench.engine.units.context import Context
from workbench.engine.voice import Voice
from workbench.project.checks.suggestion import Suggestion
from workbench.project.recordings.utterance import Utterance

_GAP_S, _FADE_S, _LONGEST_S = 0.3, 0.002, 0.5


def phones_apart(utterance: Utterance, suggestion: Suggestion, voice: Voice) -> Floats:
    """Returns each phone of a suggestion for labels, cut where it suggests, with silence between them.

    Another name does not change a sound, so a phone that is only relabelled is followed by a clear instance of the
    suggested phone from elsewhere in the voice.
    """
    rate, bounds = utterance.rate, [suggestion.start, *suggestion.samples, suggestion.end]
    longest = int(_LONGEST_S * rate)
    if suggestion.samples:
        bounds[0], bounds[-1] = max(bounds[0], bounds[1] - longest), min(bounds[-1], bounds[-2] + longest)
    pieces = [utterance.samples(start, end) for start, end in pairwise(bounds)]
    if not suggestion.samples:
        pieces += _clear_instance(voice, suggestion.phones[0], len(pieces[0]))
    gap = np.zeros(int(_GAP_S * rate), np.float32)
    return np.concatenate([part for piece in pieces for part in (gap, _faded(piece, rate))][1:])


def _clear_instance(voice: Voice, phone: str, length: int) -> list[Floats]:
    """Returns the samples of an undoubted instance of a phone that has about this length, if the voice has any."""
    units = voice.units
    rows = np.concatenate([np.arange(each.start, each.stop, 2) for each in map(voice.rows_of, range(len(voice.names)))])
    context = units.context[rows]
    is_instance = (context[:, Context.PHONE] == voice.phoneset.numbers[phone]) & (context[:, Context.USABLE] > 0)
    rows, context = rows[is_instance], context[is_instance].astype(np.float64)
    if not len(rows):
        return []
    starts, ends = units.start[rows], units.start[rows + 2]
    unclear = (context[:, Context.DOUBT] + context[:, Context.VAGUENESS]) / 255
    best = int(np.argmin(unclear + np.abs(np.log(np.maximum(ends - starts, 1) / length))))
    return [voice.samples_of(int(units.recording[rows[best]]), int(starts[best]), int(ends[best]))]


def _faded(samples: Floats, rate: int) -> Floats:
    """Returns the samples with their ends faded, since the click of a cut could be taken for a burst."""
    from_end = np.minimum(np.arange(len(samples)), np.arange(len(samples))[::-1])
    return np.asarray(samples * np.minimum(from_end / (_FADE_S * rate), 1), np.float32)
