"""Backs up a project while it may be open."""

import tempfile
from contextlib import closing
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.phoneset_file import format_phoneset
from workbench.formats.syncing import make_folder, rename_durably
from workbench.formats.textfile import read_text, write_text
from workbench.progress import Progress, silent
from workbench.project.project import Project
from workbench.project.store.catalogue import Catalogue
from workbench.project.store.corpus_place import check_new_folder, place_settings
from workbench.project.store.database import FILE_NAME, Database
from workbench.project.store.phoneset_copy import PHONESET_FILE
from workbench.project.store.takes import TAKES_FOLDER, copy_takes


def check_backup_folder(project: Project, folder: Path) -> None:
    """Raises `FileError` unless the folder is new or empty, and is outside the corpus and the cache."""
    check_new_folder(project.corpus, project.folder, folder, "a backup")


def back_up(project: Project, folder: Path, progress: Progress = silent) -> None:
    """Copies all that a person made, with every take, into a new folder, which is then a project itself.

    The cache is left out, as it is made again from the corpus. The database appears last, and only once it is whole.
    """
    check_backup_folder(project, folder)
    source = project.folder / PHONESET_FILE
    phoneset = (read_text(source).strip() if source.exists() else "") or format_phoneset(project.phoneset).strip()
    try:
        make_folder(folder)
        with tempfile.TemporaryDirectory(prefix=".backup-", dir=folder) as scratch:
            partial = Path(scratch, FILE_NAME)
            project.database.copy_to(partial, progress)
            with closing(Database(partial)) as copy:
                if copy.query("PRAGMA quick_check") != [("ok",)]:
                    raise FileError(project.database.path, "the file is damaged, so no backup was made")
                if project.has_corpus:
                    Catalogue(copy).set_settings(**place_settings(folder, project.corpus))
            # The database was copied first, so every take that it lists is whole.
            if (project.folder / TAKES_FOLDER).is_dir():
                copy_takes(project.folder, Path(scratch), progress)
                rename_durably(Path(scratch, TAKES_FOLDER), folder / TAKES_FOLDER)
            write_text(folder / PHONESET_FILE, phoneset + "\n")
            rename_durably(partial, folder / FILE_NAME)
    except OSError as error:
        raise FileError.from_os(folder, error) from error
