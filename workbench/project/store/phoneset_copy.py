"""Reads a project's phone set file, and restores it from the copy in the database if it is empty or missing."""

from contextlib import suppress
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.phoneset_file import parse_phoneset, read_phoneset
from workbench.formats.textfile import read_text, write_text
from workbench.project.store.catalogue import Catalogue
from workbench.speech.phoneset import PhoneSet

PHONESET_FILE = "phoneset.toml"


def read_or_restore(path: Path, catalogue: Catalogue) -> tuple[PhoneSet, str]:
    """Returns the phone set, and a notice for the user if the copy had to be used.

    A file with a mistake in it is still an error, because restoring it would discard the user's edits.
    """
    try:
        return read_phoneset(path), ""
    except FileError:
        copy = catalogue.setting("phoneset")
        if not copy or not _is_lost(path):
            raise
    state, remedy = "empty" if path.exists() else "missing", "the project's own copy is used"
    with suppress(FileError):
        write_text(path, copy)
        remedy = "it was restored from the project's own copy"
    return parse_phoneset(copy), f"{path.name} was {state}, so {remedy}, which dates from the last build."


def _is_lost(path: Path) -> bool:
    """Says whether a file is missing or blank. A power cut can leave one that holds only zero bytes."""
    with suppress(OSError):
        return not path.exists() or not path.read_bytes().strip(b"\0") or not read_text(path).strip()
    return False
