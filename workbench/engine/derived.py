"""Derived data: what only some presets need, such as join codes. It is made on first use and then kept."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar, cast

from workbench.arrays import Array
from workbench.errors import FileError
from workbench.formats.bundle import Bundle, flatten, read_bundle, unflatten, write_bundle

Record = TypeVar("Record")
# Stored files carry this name for their kind, so its spelling must stay.
_KIND, _VERSION = "supplement", 1


class DerivedData:
    """Holds one record of each kind, where a kind is a dataclass of arrays.

    A project keeps the records as files in `folder`, and a voice file brings them as `shipped` arrays. Nothing here is
    thrown away after an edit, so each kind must stay valid when labels or pitch marks change.
    """

    def __init__(self, folder: Path | None = None, shipped: Mapping[str, Array] | None = None) -> None:
        self._folder = folder
        self._shipped = shipped or {}
        self._made: dict[type, Any] = {}
        self._lock = RLock()

    def get(self, kind: type[Record], make: Callable[[], Record]) -> Record:
        """Returns the record of this kind.

        If there is none in memory or in storage, it is made with `make` and kept.
        """
        with self._lock:
            if kind not in self._made:
                self._made[kind] = self._load(kind) or self._save(make())
            return cast(Record, self._made[kind])

    def is_shipped(self, kind: type) -> bool:
        """Returns whether the voice file came with a record of this kind."""
        return any(name.startswith(f"{kind.__name__}.") for name in self._shipped)

    def _load(self, kind: type[Record]) -> Record | None:
        with suppress(KeyError, FileError):
            arrays = self._shipped
            if self._folder:
                arrays = read_bundle(self._folder / f"{kind.__name__}.bin", _KIND, _VERSION).arrays
            return unflatten(kind, arrays, kind.__name__)
        return None

    def _save(self, record: Record) -> Record:
        name = type(record).__name__
        if self._folder:
            # In a read-only project it is simply made again next time.
            with suppress(FileError):
                write_bundle(self._folder / f"{name}.bin", Bundle(_KIND, _VERSION, {}, flatten(record, name)))
        return record
