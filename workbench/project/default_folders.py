"""Where projects go when the user names no folder."""

from contextlib import suppress
from itertools import count
from pathlib import Path

from workbench.errors import FileError
from workbench.locations import user_data
from workbench.project.project import Project

_DEMO = "demo"


def project_for(corpus: Path) -> Path:
    """Returns the folder of this corpus's project in the user's data folder, or else a free one named after it."""
    corpus, projects = corpus.resolve(), user_data() / "projects"
    for folder in sorted(projects.glob("*")):
        if folder.name.startswith(corpus.name):
            with suppress(FileError), Project(folder, read_only=True) as project:
                if project.corpus == corpus:
                    return folder
    names = (corpus.name if number == 1 else f"{corpus.name} {number}" for number in count(1))
    return next(projects / name for name in names if name not in ("", _DEMO) and not (projects / name).exists())


def demo_project() -> Path:
    return user_data() / "projects" / _DEMO
