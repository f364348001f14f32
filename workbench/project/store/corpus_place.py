"""Where a project's corpus is. It may have moved, alone or along with the project."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import FileError
from workbench.project.store.catalogue import Catalogue
from workbench.project.store.takes import TAKES_FOLDER


class CorpusMissing(FileError):
    """The corpus is no longer where the project last saw it."""


@dataclass(frozen=True)
class CorpusPlace:
    folder: Path
    """The corpus. In a project that has none, it is the folder of takes."""
    has_corpus: bool = True

    @staticmethod
    def stored_in(catalogue: Catalogue, project: Path) -> "CorpusPlace":
        """Returns the corpus's stored place. If that folder is gone, its path relative to the project is tried."""
        if not catalogue.setting("corpus"):
            return CorpusPlace(project / TAKES_FOLDER, has_corpus=False)
        absolute = Path(catalogue.setting("corpus"))
        relative = (project / catalogue.setting("corpus_relative")).resolve()
        folder = relative if relative.is_dir() and not absolute.is_dir() else absolute
        return CorpusPlace(folder)

    def existing(self) -> Path:
        """Returns the corpus's folder, or raises `CorpusMissing` if it is not there."""
        if self.has_corpus and not self.folder.is_dir():
            raise CorpusMissing(self.folder, "the corpus is no longer here; give its new place with build --corpus")
        return self.folder


def place_settings(project: Path, corpus: Path) -> dict[str, str]:
    """Returns the settings that record where the corpus is, both absolutely and relative to the project."""
    relative = str(corpus)
    with suppress(ValueError):
        relative = Path(os.path.relpath(corpus, project.resolve())).as_posix()
    return {"corpus": str(corpus), "corpus_relative": relative}


def check_outside(corpus: Path, output: Path) -> None:
    """Raises `FileError` if `output` lies inside the corpus."""
    if output.resolve().is_relative_to(corpus.resolve()):
        raise FileError(output, "cannot write into the corpus, which is only ever read")


def check_new_folder(corpus: Path, project: Path, folder: Path, content: str) -> None:
    """Raises `FileError` unless a folder for `content`, such as "a backup", is new or empty and in a safe place."""
    check_outside(corpus, folder)
    if folder.resolve().is_relative_to((project / "cache").resolve()):
        raise FileError(folder, f"{content} cannot be in the cache, which may be deleted at any time")
    if folder.resolve().is_relative_to((project / TAKES_FOLDER).resolve()):
        raise FileError(folder, f"{content} cannot be in the folder of takes")
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise FileError(folder, f"already exists, and {content} overwrites nothing; name a new folder")
    except OSError as error:
        raise FileError.from_os(folder, error) from error
