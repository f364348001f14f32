"""Parses the command line, runs one command, and turns failure into one line."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from workbench import __version__
from workbench.cli import (
    check,
    convert,
    corrections,
    coverage,
    demo,
    evaluate,
    export,
    lexicon,
    marks,
    projects,
    relearn,
    say,
    serve,
    speechd,
    tune,
    window,
)
from workbench.cli.console import OptionMistake, expand_wildcards, use_utf8_when_redirected
from workbench.cli.listening import command as listening
from workbench.errors import WorkbenchError
from workbench.formats.encodings import reading_in

_TEXT_OPTIONS = ("text", "word", "pronunciation", "name", "test", "tier")


class _Parser(argparse.ArgumentParser):
    takes_text = False

    def error(self, message: str) -> NoReturn:
        is_dashed = "ignored explicit argument" in message or message.startswith("unrecognized arguments: -")
        if is_dashed and self.takes_text:
            message += "; text that begins with a dash goes last, after --"
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


class _CommandParser(_Parser):
    """Lets options stand between a command's positional arguments, as in `say VOICE --phones "a b"`."""

    takes_text = True
    _is_parsing = False

    def parse_known_args(self, args=None, namespace=None):  # type: ignore[no-untyped-def]
        if self._is_parsing or self._subparsers:
            return super().parse_known_args(args, namespace)
        self._is_parsing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._is_parsing = False


def make_parser() -> _Parser:
    parser = _Parser(
        prog="workbench",
        description="Build, correct and tune a unit-selection voice. With no command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"Voice Workbench {__version__}")
    parser.set_defaults(run=window.open_window, path=None)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", parser_class=_CommandParser)
    voices = (window, demo, projects, say, check, relearn, lexicon, marks, convert, export, corrections, coverage)
    for module in (*voices, evaluate, tune, listening, serve, speechd):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    use_utf8_when_redirected()
    parser = make_parser()
    options, unknown = parser.parse_known_args(arguments)
    if unknown:
        parser.takes_text = hasattr(options, "text") or hasattr(options, "word")
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    status = 1
    try:
        _decode_text(options)
        expand_wildcards(options)
        with reading_in(getattr(options, "encoding", None) or ""):
            return int(options.run(options) or 0)
    except WorkbenchError as error:
        message, status = str(error), 2 if isinstance(error, OptionMistake) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except UnicodeEncodeError as error:
        message = f"{error.object[:200]}: cannot be written in {error.encoding}; use a UTF-8 locale"
    except MemoryError:
        message = "there is not enough memory for this"
    except KeyboardInterrupt:
        print("workbench: interrupted", file=sys.stderr)
        return 130
    print(f"workbench: {' '.join(message.splitlines())}", file=sys.stderr)
    return status


def run_program(arguments: Sequence[str] | None = None) -> int:
    """`main` as a whole process. Python's collector would spend a fifth of a short command sifting the libraries."""
    # OpenBLAS's threads gain nothing on our small matrices, and spin after each. NumPy reads this as it loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    try:
        return main(arguments)
    finally:
        gc.freeze()


def _decode_text(options: argparse.Namespace) -> None:
    """In the C locale, UTF-8 arrives as escaped bytes. Paths work as they are, but text to speak does not."""

    def decoded(text: str) -> str:
        try:
            return text.encode(errors="surrogateescape").decode()
        except UnicodeError as error:
            raise WorkbenchError(f"the argument {text[:40]!r} is not valid UTF-8") from error

    for name in _TEXT_OPTIONS:
        if value := getattr(options, name, None):
            setattr(options, name, decoded(value) if isinstance(value, str) else list(map(decoded, value)))
