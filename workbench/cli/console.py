"""What all commands share: declaring themselves, wildcards, the standard streams, progress bars and warnings.

A command imports what it needs only when it runs, so that `--help` and `say` start quickly.
"""

import argparse
import glob
import io
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from workbench.errors import WorkbenchError
from workbench.formats.encodings import encoding_named
from workbench.progress import BAR_STEPS, Progress, as_one_bar, silent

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


def add_encoding(parser: argparse.ArgumentParser) -> None:
    """Adds `--encoding`. `main` applies it to every text file that the command reads."""
    explanation = "that of text files that are not Unicode, such as windows-1250, koi8-r or gbk"
    parser.add_argument("--encoding", metavar="NAME", type=_encoding, help=explanation)


def _encoding(name: str) -> str:
    try:
        return encoding_named(name)
    except WorkbenchError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def expand_wildcards(options: Options) -> None:
    """Expands * and ? in every argument that takes several files, since the shells of Windows leave that to us."""
    for name, value in vars(options).items():
        if isinstance(value, list) and all(isinstance(item, Path) for item in value):
            setattr(options, name, [match for path in value for match in _matches(path)])


def _matches(path: Path) -> list[Path]:
    """Returns the files that a pattern names. One that matches nothing is kept, so that the command reports it."""
    if os.path.lexists(path):
        return [path]
    # Square brackets are common in names, and are no wildcard on Windows.
    pattern = str(path).replace("[", "[[]")
    return sorted(map(Path, glob.glob(pattern))) or [path]  # noqa: PTH207 (Path.glob refuses an absolute pattern)


def use_utf8_when_redirected() -> None:
    """Makes pipes and files UTF-8, unless PYTHONIOENCODING says otherwise. Windows would use its legacy code page."""
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper) or stream.closed:
            continue
        keeps_encoding = stream.isatty() or os.environ.get("PYTHONIOENCODING")
        if stream is not sys.stdin:
            stream.reconfigure(encoding=None if keeps_encoding else "utf-8", errors="backslashreplace")
        elif not keeps_encoding:
            with suppress(io.UnsupportedOperation):  # A program that calls `main` may have read from it already.
                stream.reconfigure(encoding="utf-8-sig", errors="surrogateescape")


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


@contextmanager
def one_bar(stages: Mapping[str, float]) -> Iterator[Progress]:
    """Shows one bar for all of `stages`, with the name of the present stage under it, on a terminal only."""
    if not sys.stderr.isatty():
        yield silent
        return
    from tqdm import tqdm

    with (
        tqdm(total=BAR_STEPS, leave=False, miniters=0, bar_format="{percentage:3.0f}%|{bar}| [{elapsed}]") as bar,
        tqdm(leave=False, position=1, bar_format="{desc}") as caption,
    ):

        def report(stage: str, done: int, total: int) -> None:
            if stage != caption.desc:
                caption.set_description_str(stage)
            bar.update(done - bar.n)

        yield as_one_bar(report, stages)
