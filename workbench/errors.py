"""The errors that a user is meant to read."""

from os import PathLike


class WorkbenchError(Exception):
    """Something the user can mend. The message is one line that says what and why."""


class FileError(WorkbenchError):
    """A file that cannot be read or written."""

    def __init__(self, path: str | PathLike[str], cause: str) -> None:
        super().__init__(f"{path}: {cause}")
        self.path = path
        self.cause = cause

    @classmethod
    def from_os(cls, path: str | PathLike[str], error: OSError) -> "FileError":
        return cls(path, (error.strerror or str(error)).lower())


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that reports to it."""
