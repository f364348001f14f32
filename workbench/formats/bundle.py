"""One file of named arrays and JSON, with checksums. It holds no code, so it is safe to open."""

import json
import math
import mmap
import os
import shutil
import struct
import tempfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, get_type_hints

import numpy as np

from workbench.arrays import Array
from workbench.errors import FileError
from workbench.formats.textfile import replacing
from workbench.locations import user_cache

Record = TypeVar("Record")

MAGIC = b"VWBUNDLE"
_PREAMBLE = struct.Struct("<8sQI")
_ALIGNMENT = 64
_TYPES = ("|b1", "|u1", "<i2", "<u2", "<i4", "<i8", "<f2", "<f4", "<f8")
_LARGEST_PACKED = 1 << 28
_WORTH_PACKING = 0.97
"""An array that deflates to more than this share is stored as it is, which is quicker to read."""
_LARGEST_IN_MEMORY = 1 << 29
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError, struct.error, zlib.error)


@dataclass(frozen=True)
class Bundle:
    kind: str
    version: int
    facts: dict[str, Any]
    arrays: Mapping[str, Array]


def write_bundle(path: Path, bundle: Bundle, compress: bool = False, is_cache: bool = True) -> None:
    """Writes a bundle. Unless it is only a cache, it is on the disk when this returns."""
    entries, blobs, offset = {}, [], 0
    for name, array in bundle.arrays.items():
        blob = np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
        packed = memoryview(zlib.compress(blob, 9)) if compress else blob
        is_packed = len(packed) < _WORTH_PACKING * len(blob)
        blobs.append(packed if is_packed else blob)
        entries[name] = [array.dtype.str, array.shape, offset, len(blobs[-1]), zlib.crc32(blobs[-1]), is_packed]
        offset += len(blobs[-1]) + -len(blobs[-1]) % _ALIGNMENT
    contents = {"kind": bundle.kind, "version": bundle.version, "facts": bundle.facts, "arrays": entries}
    header = json.dumps({**contents, "size": offset}).encode()
    header += b" " * (-(len(header) + _PREAMBLE.size) % _ALIGNMENT)
    with replacing(path, is_cache) as file:
        file.write(_PREAMBLE.pack(MAGIC, len(header), zlib.crc32(header)) + header)
        for blob in blobs:
            file.write(blob)
            file.write(bytes(-len(blob) % _ALIGNMENT))


def read_bundle(path: Path, kind: str, newest_version: int, is_cache: bool = True) -> Bundle:
    """Returns a bundle whose arrays may be written to without changing the file.

    A file of our own cache is mapped into memory. Any other is copied, because its owner may overwrite it: that would
    kill a process that had it mapped, and Windows would refuse it.
    """
    try:
        with path.open("rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise FileError(path, f"not a {kind} file")
            data = _mapped(file) if is_cache else _copied(file)
    except OSError as error:
        raise FileError.from_os(path, error) from error
    try:
        _, length, checksum = _PREAMBLE.unpack(data[: _PREAMBLE.size])
        header, body = data[_PREAMBLE.size :][:length], data[_PREAMBLE.size + length :]
        if zlib.crc32(header) != checksum:
            raise ValueError("its header fails the checksum")
        contents = json.loads(bytes(header))
        if contents["kind"] != kind:
            raise FileError(path, f"not a {kind} file")
        if contents["version"] > newest_version:
            raise FileError(path, f"written by a newer Voice Workbench (format {contents['version']}); please upgrade")
        if len(body) < contents["size"]:
            raise ValueError("it is cut short")
        arrays = {name: _array(body, name, *entry) for name, entry in contents["arrays"].items()}
        return Bundle(kind, contents["version"], dict(contents["facts"]), arrays)
    except _DAMAGE as error:
        cause = str(error) if type(error) is ValueError else "its header makes no sense"
        raise FileError(path, f"the {kind} file is damaged: {cause}") from error


def _mapped(file: BinaryIO) -> memoryview:
    return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))


def _copied(file: BinaryIO) -> memoryview:
    """Returns a private copy of a file. A big one is kept in a temporary file, so that the system can page it out."""
    size = os.fstat(file.fileno()).st_size
    if size > _LARGEST_IN_MEMORY:
        # The usual temporary folder is often held in memory. If the cache has no room, memory has to do.
        with suppress(OSError, ValueError):
            user_cache().mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=user_cache()) as copy:
                file.seek(0)
                shutil.copyfileobj(file, copy, 1 << 20)
                copy.flush()
                return _mapped(copy)
    room = np.empty(size + _ALIGNMENT, np.uint8)
    data = room[-room.ctypes.data % _ALIGNMENT :][:size].data
    file.seek(0)
    return data[: file.readinto(data)]  # type: ignore[attr-defined]


def _array(
    body: memoryview, name: str, dtype: str, shape: list[int], offset: int, size: int, checksum: int, packed: bool
) -> Array:
    blob = body[offset : offset + size]
    if dtype not in _TYPES or zlib.crc32(blob) != checksum:
        raise ValueError(f"{name} fails the checksum")
    if packed:
        expected = math.prod(map(int, shape)) * np.dtype(dtype).itemsize
        blob = memoryview(bytearray(zlib.decompressobj().decompress(blob, min(abs(expected) + 1, _LARGEST_PACKED))))
    return np.frombuffer(blob, dtype).reshape(shape)


def flatten(record: Any, prefix: str) -> dict[str, Array]:
    """The arrays in a dataclass of arrays and such dataclasses, by dotted name."""
    if not is_dataclass(record):
        return {prefix: record}
    arrays: dict[str, Array] = {}
    for part in fields(record):
        arrays |= flatten(getattr(record, part.name), f"{prefix}.{part.name}")
    return arrays


def unflatten(kind: type[Record], arrays: Mapping[str, Array], prefix: str) -> Record:
    """The inverse of `flatten`. Raises `KeyError` where an array is missing."""
    parts = {
        name: unflatten(hint, arrays, f"{prefix}.{name}")
        if isinstance(hint, type) and is_dataclass(hint)
        else arrays[f"{prefix}.{name}"]
        for name, hint in get_type_hints(kind).items()
    }
    return kind(**parts)
