"""The options of `workbench build` that mend or overrule a mismatch between text and sound."""

from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from workbench.cli.console import Options
from workbench.progress import Progress

if TYPE_CHECKING:
    from workbench.project.project import Project


def add_mismatch_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("when text or labels do not match the sound (each is remembered)")
    group.add_argument("--mend-rows", action=BooleanOptionalAction, help="give shifted rows' texts to their recordings")
    group.add_argument(
        "--shift-labels", metavar="MS", type=float, help="put the corpus's labels later; -150 is earlier"
    )
    group.add_argument(
        "--mismatched", choices=("set-aside", "keep"), help="what to do with recordings that do not match"
    )
    group.add_argument(
        "--trust", metavar="NAME", action="append", help="use this recording in any case; may be repeated"
    )


def _store_decisions(project: "Project", options: Options) -> None:
    from workbench.project.edit import mismatches

    if options.mend_rows is not None:
        (mismatches.mend_rows if options.mend_rows else mismatches.restore_rows)(project)
    if options.shift_labels is not None:
        mismatches.shift_labels(project, options.shift_labels)
    if options.mismatched:
        mismatches.keep_mismatched(project, options.mismatched == "keep")
    if options.trust:
        mismatches.trust(project, options.trust)


@contextmanager
def deciding_mismatches(project: "Project", options: Options, progress: Progress) -> Iterator[None]:
    """Surrounds a build. If the options hold decisions, they are stored after it, and the project is built again.

    A mend thus works from findings about the corpus as it is now, even if that first build finds that nothing matches.
    """
    from workbench.project.store.matching import NothingMatches

    if all(value is None for value in (options.mend_rows, options.shift_labels, options.mismatched, options.trust)):
        yield
        return
    with suppress(NothingMatches):
        yield
    _store_decisions(project, options)
    project.build(progress)
