"""The right to change a project, which one process has at a time. The system takes it back if that process dies."""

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
        """Gives the reason why it cannot be had, or nothing."""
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
        """Yields whether it was taken just for this, in which case others may have written meanwhile."""
        if self._lock.is_locked:
            yield False
            return
        if reason := self.take():
            raise WorkbenchError(f"{self._folder}: cannot build, as {reason}")
        try:
            yield True
        finally:
            self.release()
