"""How processes that share a cache avoid making the same entry twice."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from filelock import BaseFileLock

_PATIENCE_S = 15.0
"""No entry takes this long to make, so a process that holds a claim for longer has probably been suspended."""

watchers: list[Callable[[str], None]] = []
"""Each is told the name of every claim that is taken, which shows that a cache lacks that entry and can be written."""


class Claim:
    """A lock on one entry of a cache, held while it is made. The system releases it if the process dies."""

    def __init__(self, path: Path, name: str) -> None:
        self._path, self._name = path, name
        self._locks: dict[int, BaseFileLock] = {}
        """By process, since a fork cannot use the lock of its parent."""

    def take(self, wait: bool = True) -> bool:
        """Returns whether the claim was taken. It is not if another holds it too long, or the folder is read-only."""
        from filelock import FileLock

        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            lock = self._locks.setdefault(os.getpid(), FileLock(self._path))
            lock.acquire(timeout=_PATIENCE_S if wait else 0, poll_interval=0.01)
        except (OSError, NotImplementedError):
            return False
        for watcher in watchers:
            watcher(self._name)
        return True

    def release(self) -> None:
        """Gives up the claim, if this thread holds it."""
        if lock := self._locks.get(os.getpid()):
            with suppress(OSError):
                lock.release(force=True)

    def __enter__(self) -> None:
        self.take()

    def __exit__(self, *_: object) -> None:
        self.release()
