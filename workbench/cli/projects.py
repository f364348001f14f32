"""`workbench new` and `build`."""

from argparse import ArgumentTypeError
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, Options, add_command, add_project, progress_bars
from workbench.errors import WorkbenchError

if TYPE_CHECKING:
    from workbench.text.languages.base import Language


def register(commands: Commands) -> None:
    parser = add_command(commands, "new", new)
    parser.add_argument("project", metavar="PROJECT", type=Path, help="the folder to make")
    parser.add_argument("--corpus", metavar="DIR", type=Path, required=True, help="the recordings; only ever read")
    parser.add_argument("--language", metavar="CODE", type=_language, help="en, ja or none; detected if not given")

    parser = add_command(commands, "build", build)
    add_project(parser)
    parser.add_argument("--corpus", metavar="DIR", type=Path, help="the corpus's new place, if it has moved")


def _language(code: str) -> "Language":
    from workbench.text.languages.registry import language_named

    try:
        return language_named(code.lower())
    except WorkbenchError as error:
        raise ArgumentTypeError(str(error)) from error


def new(options: Options) -> None:
    """Import a corpus into a new project."""
    from workbench.project.project import Project
    from workbench.project.reports.import_report import import_report

    with (
        progress_bars() as progress,
        Project.create(options.project, options.corpus, options.language, progress) as project,
    ):
        report = import_report(project)
    print(report.as_text())
    print(f"Next: workbench build {options.project}")


def build(options: Options) -> None:
    """Analyse the corpus and build the voice.

    New and changed recordings are taken in. No finished work is repeated, so a build that was stopped goes on.
    """
    from workbench.project.project import Project
    from workbench.project.reports.import_report import import_report

    with progress_bars() as progress, Project(options.project) as project:
        if options.corpus:
            project.move_corpus(options.corpus)
        project.build(progress)
        report = import_report(project)
    print(report.as_text())
