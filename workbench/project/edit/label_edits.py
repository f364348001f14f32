"""Edits to phone labels.

Each edit returns a new segmentation that still covers its recording without gaps, or raises `EditRefused`. Positions
are in samples. `least` is the shortest length that a phone may be given, and `first` and `stop` are a range of phones
that does not include `stop`.
"""

import numpy as np

from workbench.arrays import Ints
from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE
from workbench.speech.segmentation import Segmentation


class EditRefused(WorkbenchError):
    """The edit has no meaning here. Nothing is wrong with the project."""


def shortest_phone(rate: int) -> int:
    """Returns the fewest samples that an edit may leave in a phone, which is 2 ms."""
    return max(rate // 500, 1)


def move_boundary(labels: Segmentation, boundary: int, to: int, least: int) -> Segmentation:
    """Moves a boundary towards sample `to`, stopping `least` samples short of the neighbouring boundaries."""
    _check_inner(labels, boundary)
    bounds = labels.bounds
    low, high = min(bounds[boundary - 1] + least, bounds[boundary]), max(bounds[boundary + 1] - least, bounds[boundary])
    return Segmentation((*bounds[:boundary], min(max(to, low), high), *bounds[boundary + 1 :]), labels.phones)


def add_boundary(labels: Segmentation, at: int, least: int) -> Segmentation:
    """Splits the phone at sample `at` in two. Both parts keep the phone's name."""
    phone = labels.index_at(at)
    start, end = labels.span(phone)
    if min(at - start, end - at) < least:
        raise EditRefused("there is already a boundary here; click inside a phone first")
    bounds, phones = labels.bounds, labels.phones
    return Segmentation((*bounds[: phone + 1], at, *bounds[phone + 1 :]), (*phones[: phone + 1], *phones[phone:]))


def insert_phone(labels: Segmentation, start: int, end: int, phone: str, least: int) -> Segmentation:
    """Labels the stretch from `start` to `end` as `phone`, in place of what was there.

    If `start` equals `end`, the new phone takes a third of the label on each side, but at most 15 times `least` from
    each.
    """
    if start == end:
        before, after = labels.span(labels.index_at(start - 1))[0], labels.span(labels.index_at(start))[1]
        start, end = start - min((start - before) // 3, 15 * least), end + min((after - end) // 3, 15 * least)
    if end - start < least:
        raise EditRefused("there is no room for a phone here")
    return splice_labels(labels, start, Segmentation((0, end - start), (phone,)))


def merge_phones(labels: Segmentation, first: int, stop: int) -> Segmentation:
    """Merges a range of phones into one, which takes the name of the longest."""
    if first < 0 or stop > len(labels) or stop - first < 2:
        raise EditRefused("there is no neighbour to merge with")
    bounds, phones = labels.bounds, labels.phones
    longest = max(range(first, stop), key=lambda phone: bounds[phone + 1] - bounds[phone])
    return Segmentation((*bounds[: first + 1], *bounds[stop:]), (*phones[:first], phones[longest], *phones[stop:]))


def delete_phones(labels: Segmentation, first: int, stop: int) -> Segmentation:
    """Deletes a range of phones. Their time is shared equally by the two neighbours, or goes to the only one."""
    if stop - first >= len(labels):
        raise EditRefused("a recording needs at least one label")
    bounds, phones = labels.bounds, labels.phones
    meeting = 0 if first == 0 else bounds[-1] if stop == len(labels) else (bounds[first] + bounds[stop]) // 2
    return Segmentation((*bounds[:first], meeting, *bounds[stop + 1 :]), (*phones[:first], *phones[stop:]))


def relabel(labels: Segmentation, phone: int, name: str) -> Segmentation:
    return Segmentation(labels.bounds, (*labels.phones[:phone], name, *labels.phones[phone + 1 :]))


def revert(labels: Segmentation, automatic: Segmentation, start: int, end: int) -> Segmentation:
    """Restores the automatic labels from `start` to `end`.

    The stretch is first widened to the nearest boundaries that the present and the automatic labels have in common.
    """
    shared = sorted(set(labels.bounds) & set(automatic.bounds))
    low = max(bound for bound in shared[:-1] if bound <= start)
    high = min(bound for bound in shared if bound >= end and bound > low)
    (first, stop), (old_first, old_stop) = (
        (each.bounds.index(low), each.bounds.index(high)) for each in (labels, automatic)
    )
    return Segmentation(
        (*labels.bounds[:first], *automatic.bounds[old_first:old_stop], *labels.bounds[stop:]),
        (*labels.phones[:first], *automatic.phones[old_first:old_stop], *labels.phones[stop:]),
    )


def nearest_zero_crossing(audio: Ints, at: int, reach: int) -> int:
    """Returns the zero crossing nearest to sample `at`, or `at` itself if there is none within `reach` samples."""
    first = max(at - reach, 0)
    crossings = first + 1 + np.flatnonzero(np.diff(audio[first : at + reach] < 0))
    return int(crossings[np.argmin(np.abs(crossings - at))]) if len(crossings) else at


def splice_labels(labels: Segmentation, start: int, part: Segmentation) -> Segmentation:
    """Puts `part` in place of the labels from sample `start` on. Pauses that meet at its ends become one."""
    end = start + part.bounds[-1]
    old = list(zip(labels.bounds, labels.bounds[1:], labels.phones, strict=False))
    before = [(min(stop, start), phone) for first, stop, phone in old if first < start]
    inside = [(start + stop, phone) for stop, phone in zip(part.bounds[1:], part.phones, strict=True)]
    after = [(stop, phone) for _, stop, phone in old if stop > end]
    for left, right in ((before, inside), (inside, after)):
        if left and right and left[-1][1] == right[0][1] == SILENCE:
            left.pop()
    ends, phones = zip(*before, *inside, *after, strict=True)
    return Segmentation((0, *ends), phones)


def boundary_name(labels: Segmentation, boundary: int) -> str:
    return f"{labels.phones[boundary - 1]}–{labels.phones[boundary]}"


def _check_inner(labels: Segmentation, boundary: int) -> None:
    if not 0 < boundary < len(labels):
        raise EditRefused("the ends of the recording stay where they are")
