"""Edits to phone labels. Each gives a new segmentation that still tiles its recording, or says why it cannot."""

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import SILENCE
from workbench.speech.segmentation import Segmentation


class EditRefused(WorkbenchError):
    """The edit has no meaning here. Nothing is wrong with the project."""


def shortest_phone(rate: int) -> int:
    return max(rate // 500, 1)


def move_boundary(labels: Segmentation, boundary: int, to: int, least: int) -> Segmentation:
    """It stops `least` samples short of its neighbours."""
    _check_inner(labels, boundary)
    bounds = labels.bounds
    low, high = min(bounds[boundary - 1] + least, bounds[boundary]), max(bounds[boundary + 1] - least, bounds[boundary])
    return Segmentation((*bounds[:boundary], min(max(to, low), high), *bounds[boundary + 1 :]), labels.phones)


def splice_labels(labels: Segmentation, start: int, part: Segmentation) -> Segmentation:
    """`part`, which begins at sample `start`, in place of what was there."""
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
