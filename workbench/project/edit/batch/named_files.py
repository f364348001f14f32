"""Finds the files to import, and the utterance that each is named after."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_file import AUDIO_SUFFIXES
from workbench.progress import Progress
from workbench.project.corpus.walking import MAX_RECORDINGS

MAX_IMPORTED_FILES = 2 * MAX_RECORDINGS


def files_in(places: Sequence[Path], progress: Progress) -> Iterator[tuple[Path, str]]:
    """Yields each given file, and each in a given folder but hidden ones and audio, with its name in messages."""
    count = 0
    for place in places:
        if not place.is_dir():
            if not place.is_file():
                raise FileError(place, "not an ordinary file" if place.exists() else "no such file or folder")
            yield place, place.name
            continue
        for folder, inner, names in os.walk(place, onerror=_refuse_folder):
            progress("Looking for files", 0, 1)
            inner[:] = sorted(name for name in inner if not name.startswith((".", "__MACOSX")))
            if (count := count + len(names)) > MAX_IMPORTED_FILES:
                raise FileError(place, f"holds more than the limit of {MAX_IMPORTED_FILES:,} files")
            for path in (Path(folder, name) for name in sorted(names) if not name.startswith(".")):
                if path.suffix.lower() not in AUDIO_SUFFIXES and path.is_file():
                    yield path, path.relative_to(place).as_posix()


def _refuse_folder(error: OSError) -> None:
    raise FileError.from_os(Path(error.filename), error) from error


class Names:
    """Finds an utterance by a file's path. Folders count only where several utterances share a last name."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_stem: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self._by_stem[_loose(name.rpartition("/")[2])].append(name)

    def find(self, path: str) -> str:
        """Returns the utterance that a path without its suffix names, or raises the reason why there is none."""
        found = self._by_stem.get(_loose(path.rpartition("/")[2]), [])
        if len(found) > 1:
            exact = [name for name in found if f"/{path}".endswith(f"/{name}")]
            found = [max(exact, key=len)] if exact else found
        if len(found) != 1:
            raise WorkbenchError(
                f"its name fits both {found[0]} and {found[1]}" if found else "no utterance has this name"
            )
        return found[0]


def _loose(stem: str) -> str:
    """Returns a name without its case, and with underscores for spaces and punctuation, as Praat names its objects."""
    return re.sub(r"[ -/:-@\[-`{-~]", "_", unicodedata.normalize("NFC", stem.casefold()))
