"""Phone models as a voice file holds them."""

from collections.abc import Mapping
from contextlib import suppress

from workbench.align.acoustics import Acoustics, Gaussians
from workbench.align.observations import WIDTH
from workbench.arrays import Array
from workbench.errors import WorkbenchError
from workbench.formats.bundle import flatten, unflatten

_PREFIX = "acoustics"


def to_arrays(acoustics: Acoustics) -> dict[str, Array]:
    return flatten(acoustics, _PREFIX)


def from_arrays(arrays: Mapping[str, Array], phone_count: int) -> Acoustics | None:
    """None if the file has none. Kernels do not check their indices, so this must."""
    if not any(name.startswith(f"{_PREFIX}.") for name in arrays):
        return None
    with suppress(LookupError, TypeError):
        if _fits(acoustics := unflatten(Acoustics, arrays, _PREFIX), phone_count):
            return acoustics
    raise WorkbenchError("its phone models do not fit together")


def _fits(acoustics: Acoustics, phone_count: int) -> bool:
    rows, shifts, axes = acoustics.shift_rows, acoustics.shifts, acoustics.projection.shape[1]
    return (
        _has_shape(acoustics.projection, WIDTH, axes)
        and _has_shape(shifts, len(shifts), axes)
        and _gaussians_fit(acoustics.plain, 3 * phone_count, axes)
        and _gaussians_fit(acoustics.pauses, len(acoustics.pauses.means), axes)
        and (rows.dtype.kind, rows.shape) == ("i", (3 * phone_count, phone_count + 1))
        and bool(0 <= rows.min() <= rows.max() < len(shifts))
    )


def _gaussians_fit(gaussians: Gaussians, count: int, axes: int) -> bool:
    return (
        _has_shape(gaussians.means, count, axes)
        and _has_shape(gaussians.precisions, count, axes)
        and _has_shape(gaussians.log_peaks, count)
        and bool((gaussians.precisions > 0).all())
    )


def _has_shape(array: Array, *shape: int) -> bool:
    return array.dtype == "f4" and array.shape == shape and all(shape)
