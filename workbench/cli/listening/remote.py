"""The commands of `workbench listening` for remote listeners: `serve`, `export` and `import`."""

from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, add_project, progress_bars, warn
from workbench.errors import FileError


def register(commands: Commands) -> None:
    serving = add_command(commands, "serve", serve)
    exporting, importing = add_command(commands, "export", export), add_command(commands, "import", import_answers)
    for parser in (serving, exporting, importing):
        add_project(parser)
        parser.add_argument("test", metavar="TEST", help="the listening test's name")
    serving.add_argument("--port", metavar="N", type=int, help="default 8765; keep it the same, and so is the link")
    hosts = "the address to listen on; by default only this computer can connect, and with 0.0.0.0 the network can"
    serving.add_argument("--host", metavar="H", default="127.0.0.1", help=hosts)
    proxy = "a further name or URL by which listeners reach the server, such as a proxy's; the link uses the first"
    serving.add_argument("--allow-host", metavar="NAME", action="append", default=[], help=proxy)
    exporting.add_argument("folder", metavar="DIR", type=Path, help="where the page goes")
    importing.add_argument("files", metavar="FILE", type=Path, nargs="+", help="a returned file, or a folder of them")


def serve(options: Options) -> None:
    """Serve a test to remote listeners, who all open one link.

    Each answer is stored in the project as it is given, and a window that has the project open shows it. Ctrl+C stops.
    When the test is served again on the same port, the link is the same and listeners go on where they were.
    """
    from workbench.serving import require_extra

    require_extra()
    from workbench.listening.remote.hosting import DEFAULT_PORT
    from workbench.listening.store import ListeningStore
    from workbench.plurals import count_of
    from workbench.project.project import Project
    from workbench.serving.address import is_loopback
    from workbench.serving.listening_server import ListeningServer

    def announce() -> None:
        if options.allow_host or not is_loopback(options.host):
            reach = "Anyone who has the link and can reach this server may take the test."
        else:
            reach = "Only this computer can open it. For the network, add --host 0.0.0.0."
        print(f"Send all listeners this link: {server.link}\n{reach}\nPress Ctrl+C to stop.", flush=True)

    # Answers need no lock, so a window can still open the project and edit it.
    with Project(options.project, read_only=True) as project:
        store = ListeningStore(project)
        test, port = store.named(options.test), DEFAULT_PORT if options.port is None else options.port
        server = ListeningServer(project, test, options.host, port, options.allow_host, warn)
        server.run(announce)
        counts = store.answer_counts(test)
    print(f"Stopped. The test has {count_of(sum(counts.values()), 'answer')} from {count_of(len(counts), 'listener')}.")


def export(options: Options) -> None:
    """Write a test as a web page for remote listeners.

    The page needs no server. It gives each listener a file to send back, which `import` reads.
    """
    from workbench.listening.completion import STATIC_PAGE_WARNING
    from workbench.listening.remote.web import HOW_TO_SEND, export_page
    from workbench.listening.store import ListeningStore
    from workbench.project.project import Project

    with progress_bars() as progress, Project(options.project, read_only=True) as project:
        store = ListeningStore(project)
        test = store.named(options.test)
        index = export_page(store, test, options.folder, progress)
    print(f"Wrote {index}\n{HOW_TO_SEND}")
    if test.design.completion_code:
        print(STATIC_PAGE_WARNING)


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
