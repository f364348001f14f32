"""`workbench listening export` and `workbench listening import`."""

from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, add_project, progress_bars, warn
from workbench.errors import FileError


def register(commands: Commands) -> None:
    exporting, importing = add_command(commands, "export", export), add_command(commands, "import", import_answers)
    for parser in (exporting, importing):
        add_project(parser)
        parser.add_argument("test", metavar="TEST", help="the listening test's name")
    exporting.add_argument("folder", metavar="DIR", type=Path, help="where the page goes")
    importing.add_argument("files", metavar="FILE", type=Path, nargs="+", help="a returned file, or a folder of them")


def export(options: Options) -> None:
    """Write a test as a web page for remote listeners.

    The page needs no server. It gives each listener a file to send back, which `import` reads.
    """
    from workbench.listening.remote.web import HOW_TO_SEND, export_page
    from workbench.listening.store import ListeningStore
    from workbench.project.project import Project

    with progress_bars() as progress, Project(options.project, read_only=True) as project:
        store = ListeningStore(project)
        index = export_page(store, store.named(options.test), options.folder, progress)
    print(f"Wrote {index}\n{HOW_TO_SEND}")


def import_answers(options: Options) -> int:
    """Add the answers that remote listeners sent back.

    Answers that were imported before are not added again. A bad file is named, and the others are still imported.
    """
    from workbench.listening.remote.returns import RefusedFiles, import_returns
    from workbench.listening.store import ListeningStore
    from workbench.project.project import Project

    with Project(options.project) as project:
        if project.refusal:
            raise FileError(options.project, project.refusal)
        store = ListeningStore(project)
        try:
            print(import_returns(store, store.named(options.test), options.files))
        except RefusedFiles as refused:
            print(refused.summary)
            for error in refused.errors:
                warn(str(error))
            return 1
    return 0
