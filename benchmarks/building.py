"""Projects for benchmarks."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from workbench.project.project import Project, is_project


@contextmanager
def built(path):
    """`path` itself if it is a project; else a temporary project made from that corpus."""
    if is_project(path):
        with Project(path, read_only=True) as project:
            project.voice()
            yield project
        return
    with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder) / "project", path) as project:
        project.build()
        yield project
