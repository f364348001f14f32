"""Starts a project from nothing.

Its voice then grows by itself: `Project.voice` takes in each new take, without a rebuild. When `Project.needs_refit`
says so, run `Project.refit` in the background.
"""

from collections.abc import Sequence
from pathlib import Path

from workbench.errors import FileError
from workbench.project.build.building import start_without_corpus
from workbench.project.project import Project, is_project
from workbench.project.store.phoneset_copy import PHONESET_FILE
from workbench.text.languages.base import Language
from workbench.text.languages.registry import language_named


def create_empty_project(
    folder: Path, language: Language | str, texts: Sequence[str] = (), credit: str = ""
) -> Project:
    """Returns a new project that has no corpus, and no voice until its first take.

    `texts` are the prompts, if they are known. A language without a standard phone set finds its phones in them, and
    later in the takes' texts.
    """
    if is_project(folder):
        raise FileError(folder, "there is already a project here")
    language = language_named(language) if isinstance(language, str) else language
    start_without_corpus(folder / PHONESET_FILE, language, texts, credit)
    return Project(folder)
