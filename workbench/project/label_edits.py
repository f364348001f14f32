"""Edits to phone labels. Each gives a new segmentation that still tiles its recording, or says why it cannot."""

from workbench.errors import WorkbenchError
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


def boundary_name(labels: Segmentation, boundary: int) -> str:
    return f"{labels.phones[boundary - 1]}–{labels.phones[boundary]}"


def _check_inner(labels: Segmentation, boundary: int) -> None:
    if not 0 < boundary < len(labels):
        raise EditRefused("the ends of the recording stay where they are")
