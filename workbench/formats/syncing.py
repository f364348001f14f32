"""Forces what was written onto the disk, so that it survives a power cut.

A rename alone is not enough: the system may store the new name before the contents, and leave an empty file.
"""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

_UNSUPPORTED = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)


def sync_file(descriptor: int) -> None:
    """Waits until an open file is on the disk. A file system that cannot promise this is not an error."""
    if sys.platform == "darwin":
        import fcntl

        # On macOS, fsync leaves the data in the drive's own cache.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise


def sync_folder(folder: Path) -> None:
    """Waits until the names in a folder are on the disk. It does nothing on Windows, which cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync_file(descriptor)
        finally:
            os.close(descriptor)


def make_folder(folder: Path) -> None:
    """Makes a folder and any missing parents, and waits until their names are on the disk."""
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for each in missing:
        sync_folder(each.parent)


def rename_durably(source: Path, target: Path) -> None:
    """Renames a file or a folder whose files are on the disk already, and waits until the new name is there too."""
    for folder, _, _ in os.walk(source):
        sync_folder(Path(folder))
    source.replace(target)
    sync_folder(target.parent)
