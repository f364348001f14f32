"""`workbench import` and `conflicts`."""

from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import (
    Commands,
    OptionMistake,
    Options,
    add_command,
    add_encoding,
    add_project,
    progress_bars,
    warn,
)

if TYPE_CHECKING:
    from workbench.project.edit.batch.step import Batch


def register(commands: Commands) -> None:
    parser = add_command(commands, "import", import_files)
    add_project(parser)
    for option, what in (("--labels", "label files"), ("--marks", "files of pitch marks")):
        explanation = f"a folder of {what}, or single ones"
        parser.add_argument(option, metavar="DIR", type=Path, nargs="+", action="extend", default=[], help=explanation)
    parser.add_argument("--dry-run", action="store_true", help="say what would change, and change nothing")
    add_encoding(parser)

    parser = add_command(commands, "conflicts", conflicts)
    add_project(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--keep-mine", metavar="NAME", nargs="*", help="keep your corrections of these, or of all")
    choice.add_argument("--take-file", metavar="NAME", nargs="*", help="take the corpus's files for these, or for all")


def import_files(options: Options) -> None:
    """Take labels or pitch marks that were edited elsewhere as corrections.

    Each file belongs to the utterance that it is named after. The import is one step, which the window can undo.
    """
    from workbench.project.edit.batch.files import import_corrections
    from workbench.project.project import Project

    if not (options.labels or options.marks):
        raise OptionMistake("give --labels, --marks or both")
    with Project(options.project) as project:
        with progress_bars() as progress:
            batch = import_corrections(project, options.labels, options.marks, progress, options.encoding or "")
        _conclude(batch, options.dry_run)


def conflicts(options: Options) -> None:
    """List the corpus's labels and transcripts that changed under your corrections, or choose between them."""
    from workbench.project.edit.batch.conflicts import keep_mine, take_the_files
    from workbench.project.project import Project
    from workbench.project.recordings.conflicts import find_conflicts

    only_lists = options.keep_mine is None and options.take_file is None
    with Project(options.project, read_only=only_lists) as project:
        with progress_bars() as progress:
            project.voice(progress)
        if options.keep_mine is not None:
            _conclude(keep_mine(project, options.keep_mine))
        elif options.take_file is not None:
            _conclude(take_the_files(project, options.take_file))
        standing = find_conflicts(project.utterances)
    for conflict in standing:
        print(f"{conflict.utterance}  {conflict.reason}")
    print("Choose with --keep-mine or --take-file, for some names or all." if standing else "There are no conflicts.")


def _conclude(batch: "Batch", is_trial: bool = False) -> None:
    is_saved = not is_trial and batch.commit()
    for note in batch.notes:
        warn(f"{note.subject}: {note.reason}")
    for heading, figure in batch.preview.rows():
        print(f"{heading}: {figure}")
    if batch.preview.replaced:
        print(f"Corrections replaced: {batch.preview.replaced}")
    print(f"Saved: {batch.name}. Edit > Undo in the window takes it back." if is_saved else "Nothing was changed.")
