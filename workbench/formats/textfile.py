"""The one place where users' text files are read and written."""

import os
import re
import shutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from workbench.errors import FileError, WorkbenchError
from workbench.formats.encodings import decoded
from workbench.formats.syncing import make_folder, rename_durably, sync_file

MAX_TEXT_BYTES = 64 * 2**20
_STREAM_FOLDERS = (Path("/dev"), Path("/dev/fd"))


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size to go by.
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limit else file.read(size or limit + 1)
            if max(len(data), size) > limit:
                raise FileError(path, f"larger than the limit of {limit // 2**20} MB for this kind of file")
            return data
    except OSError as error:
        raise FileError.from_os(path, error) from error


def read_text(path: Path) -> str:
    """The text of a file in any common encoding, with plain newlines."""
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> str:
    try:
        text = decoded(data)
    except WorkbenchError as error:
        raise FileError(path, str(error)) from error
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def path_within(folder: Path, name: str) -> Path:
    """Where a file with a nested name goes. The name comes from a user's file, and must not lead elsewhere."""
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
    if parts and re.fullmatch("[A-Za-z]:", parts[0]):
        del parts[0]
    path = folder.joinpath(*parts)
    if not parts or ".." in parts or not path.is_relative_to(folder):
        raise FileError(folder, f"the name {name!r} would lead out of this folder")
    return path


def head_of(path: Path, size: int) -> bytes:
    """The first bytes of a file that is about to be written over; none if there is no such file."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(size)
    return b""


def check_destination(path: Path) -> None:
    """Refuse a place where no file can be, before the work that would fill it."""
    try:
        if not path.name or path.is_dir():
            raise FileError(path, "is a directory")
        nearest = next((parent for parent in path.parents if parent.exists()), None)
        if nearest and not nearest.is_dir():
            raise FileError(nearest, "is a file, where a folder is needed")
    except OSError as error:
        raise FileError.from_os(path, error) from error


@contextmanager
def replacing(path: Path, is_cache: bool = False) -> Iterator[BinaryIO]:
    """Yields a file that takes the place of `path` only once it is whole.

    It is on the disk when the block ends, unless `is_cache` says that it can be made again after a power cut.
    """
    check_destination(path)
    try:
        is_stream = path.exists() and (not path.is_file() or path.parent in _STREAM_FOLDERS)
        with _poured_into(path) if is_stream else _renamed_to(path, is_cache) as file:
            yield file
    except OSError as error:
        raise FileError.from_os(path, error) from error


@contextmanager
def _renamed_to(path: Path, is_cache: bool) -> Iterator[BinaryIO]:
    # The name may be as long as the file system allows already.
    partial = path.with_name(f".{path.name[:40]}.{os.getpid()}-{threading.get_ident()}.part")
    try:
        make_folder(path.parent)
        with partial.open("wb") as file:
            yield file
            if not is_cache:
                file.flush()
                sync_file(file.fileno())
        (os.replace if is_cache else rename_durably)(partial, path)
    finally:
        with suppress(OSError, UnicodeError):
            partial.unlink()


@contextmanager
def _poured_into(path: Path) -> Iterator[BinaryIO]:
    """A pipe or device must not be replaced, and cannot seek."""
    with tempfile.TemporaryFile() as file:
        yield file
        file.seek(0)
        with path.open("wb") as stream:
            shutil.copyfileobj(file, stream)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as file:
        # A file name that is not valid Unicode can find its way into any report.
        file.write(text.encode(encoding, "backslashreplace"))
