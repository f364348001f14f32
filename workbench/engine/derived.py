"""What a preset needs beyond the normal build: made on first use, then kept."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar, cast

from workbench.arrays import Array
from workbench.errors import FileError
from workbench.formats.bundle import Bundle, flatten, read_bundle, unflatten, write_bundle

Record = TypeVar("Record")
_KIND, _VERSION = "supplement", 1


class DerivedData:
    """Each is a dataclass of arrays. It is a model of the speaker, not a list of units, so edits leave it valid."""

    def __init__(self, folder: Path | None = None, shipped: Mapping[str, Array] | None = None) -> None:
        self._folder = folder
        self._shipped = shipped or {}
        self._made: dict[type, Any] = {}
        self._lock = RLock()

    def get(self, kind: type[Record], make: Callable[[], Record]) -> Record:
        with self._lock:
            if kind not in self._made:
                self._made[kind] = self._load(kind) or self._save(make())
            return cast(Record, self._made[kind])

    def is_shipped(self, kind: type) -> bool:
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
