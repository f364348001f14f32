"""`workbench listening delete`."""

import sys

from workbench.cli.console import Commands, Options, add_command, add_project
from workbench.errors import FileError, WorkbenchError
from workbench.plurals import count_of


def register(commands: Commands) -> None:
    parser = add_command(commands, "delete", delete)
    add_project(parser)
    parser.add_argument("test", metavar="TEST", help="the listening test's name")
    parser.add_argument("--yes", action="store_true", help="do not ask, even if listeners have answered")


def delete(options: Options) -> None:
    """Delete a listening test, with its stimuli and answers.

    This cannot be undone. If listeners have answered, it asks first; outside a terminal it then needs --yes.
    """
    from workbench.listening.store import ListeningStore
    from workbench.project.project import Project

    with Project(options.project) as project:
        if project.refusal:
            raise FileError(options.project, project.refusal)
        store = ListeningStore(project)
        test = store.named(options.test)
        answers = store.answer_counts(test)
        listeners = sum(bool(each.replies) or each.name in answers for each in store.listeners(test))
        held = f"{count_of(sum(answers.values()), 'answer')} from {count_of(listeners, 'listener')}"
        if listeners and not options.yes:
            _confirm(f"the test {options.test!r} holds {held}")
        freed_bytes = store.delete(test)
    print(f"Deleted the test {options.test}, with {held}. The project is {freed_bytes / 1e6:.1f} MB smaller.")


def _confirm(loss: str) -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        raise WorkbenchError(f"{loss}; give --yes to delete it for good")
    print(f"{loss[0].upper()}{loss[1:]}. Delete it for good? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise WorkbenchError("nothing was deleted")
