"""What all commands share: declaring themselves, progress bars and warnings.

A command imports what it needs only when it runs, so that `--help` and `say` start quickly.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[Any]
else:
    Commands = object
Options: TypeAlias = argparse.Namespace


class OptionMistake(WorkbenchError):
    """Options that do not go together, or a value that an option does not take."""


def add_command(commands: Commands, name: str, run: Callable[[Options], int | None]) -> argparse.ArgumentParser:
    """The first line of `run`'s docstring is the command's summary."""
    description = run.__doc__ or ""
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=description.split("\n")[0], description=description
    )
    parser.set_defaults(run=run)
    return parser


def add_project(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", type=Path, help="the project's folder")


def warn(message: str) -> None:
    if sys.stderr.isatty():
        sys.stderr.write("\r\x1b[K")
    print(f"workbench: {message}", file=sys.stderr)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each stage, on a terminal only."""
    if not sys.stderr.isatty():
        yield silent
        return
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}<{remaining}]"
    with tqdm(total=1, leave=False, delay=0.2, bar_format=layout) as bar:

        def report(stage: str, done: int, total: int) -> None:
            if stage != bar.desc or total != bar.total:
                bar.desc, bar.total, bar.n, bar.last_print_n = stage, total, 0, 0
            bar.update(done - bar.n)

        yield report
