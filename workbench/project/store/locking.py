"""The lock that lets only one process at a time change a project. The system releases it if that process dies."""

from collections.abc import Iterator
from contextlib import contextmanager

import filelock

from workbench.errors import WorkbenchError
from workbench.project.store.database import Database


class WriteLock:
    def __init__(self, database: Database) -> None:
        self._database, self._folder = database, database.path.parent
        self._lock = filelock.FileLock(self._folder / "project.lock", thread_local=False)

    def take(self) -> str:
        """Tries to take the lock without waiting.

        Returns an empty string on success, or else the reason for failing.
        """
        try:
            if self._database.is_writable:
                self._lock.acquire(blocking=False)
                return ""
        except filelock.Timeout:
            return "the project is open in another window or command, so it is read-only here"
        except OSError:
            pass
        return "the project's folder is read-only"

    def release(self) -> None:
        self._lock.release(force=True)

    @contextmanager
    def held(self) -> Iterator[bool]:
        """Holds the lock for a block, or raises an error if it cannot be taken.

        It yields True if the lock was not held before, in which case another process may have changed the project.
        """
        if self._lock.is_locked:
            yield False
            return
        if reason := self.take():
            raise WorkbenchError(f"{self._folder}: cannot build, as {reason}")
        try:
            yield True
        finally:
            self.release()
