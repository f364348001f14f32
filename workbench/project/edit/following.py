"""Moves an utterance to other automatic boundaries, and keeps in place whatever a person decided in it.

Labels that only suggestions and realignments have changed are stored as corrections, but nobody has checked their other
boundaries. So those follow relearning, as they do in an utterance without corrections.
"""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from workbench.arrays import Bools, Ints
from workbench.project.recordings.differences import segments
from workbench.project.recordings.utterance import Span, Utterance
from workbench.speech.segmentation import Segmentation

_SAME_PLACE_S = 0.03
_AGREEING_S = 0.02
"""A realigned boundary that is nearer than this to the automatic one only confirms it."""


def is_mended_by_program(utterance: Utterance) -> bool:
    """Says whether suggestions or realignments changed the labels, and a person placed none of their boundaries."""
    is_mended = bool(utterance.realigned_bounds or utterance.suggested_bounds)
    return is_mended and not (utterance.is_approved or utterance.placed_by_hand)


def following(utterance: Utterance, wanted: Segmentation) -> Utterance:
    """Returns the utterance with its automatic boundaries moved to those of `wanted`, which has the same phones.

    The phones that were mended stay whole, and so do the ends of accepted and excluded stretches.
    """
    old, review = utterance.automatic.labels, utterance.review
    if wanted == old:
        return utterance
    labels = without_slight_moves(utterance)
    mended = [(start, end) for start, end, _ in segments(old) - segments(labels)]
    new = _keeping(old, wanted, (*review.accepted, *review.excluded), mended, utterance.rate)
    moved = dict(zip(old.bounds, new.bounds, strict=True))
    labels = replace(labels, bounds=tuple(moved.get(bound, bound) for bound in labels.bounds))
    return replace(utterance, labels=labels, automatic=replace(utterance.automatic, labels=new))


def without_slight_moves(utterance: Utterance) -> Segmentation:
    """Returns the labels with the automatic boundary wherever a realignment all but agreed with it."""
    labels, automatic, review = utterance.labels, utterance.automatic.labels, utterance.review
    before = np.array(labels.bounds)
    after = before.copy()
    for theirs, ours, size in SequenceMatcher(None, automatic.phones, labels.phones, False).get_matching_blocks():
        after[ours + 1 : ours + size] = automatic.bounds[theirs + 1 : theirs + size]
    stays = np.abs(after - before) >= _AGREEING_S * utterance.rate
    reviewed = np.ravel((*review.accepted, *review.excluded)).tolist()
    stays |= ~np.isin(before, list(utterance.realigned_bounds.difference(utterance.suggested_bounds, reviewed)))
    least = np.minimum(np.diff(before), np.diff(automatic.bounds).min())
    return replace(labels, bounds=_uncrowded(before, after, stays, least))


def _keeping(
    old: Segmentation, new: Segmentation, reviewed: Sequence[Span], mended: Sequence[Span], rate: int
) -> Segmentation:
    """Returns `new`, except for the boundaries at the ends of the stretches and any that would crowd them."""
    before, after = np.array(old.bounds), np.array(new.bounds)
    stays = (np.abs(before[:, None] - np.ravel(reviewed)) <= _SAME_PLACE_S * rate).any(axis=1)
    stays |= np.isin(before, np.ravel(mended))
    return replace(new, bounds=_uncrowded(before, after, stays, (np.minimum(np.diff(before), np.diff(after)) + 1) // 2))


def _uncrowded(before: Ints, after: Ints, stays: Bools, least: Ints) -> tuple[int, ...]:
    """Returns `after`, but `before` where a boundary stays or where its move would leave a phone under `least`."""
    while (is_crowded := np.diff(np.where(stays, before, after)) < least).any():
        stays = stays | np.append(is_crowded, False) | np.append(False, is_crowded)
    return tuple(np.where(stays, before, after).tolist())
