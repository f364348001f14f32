"""The options and the report that the commands which import a corpus have in common."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Options

if TYPE_CHECKING:
    from workbench.project.corpus_choices import CorpusChoices
    from workbench.project.reports.import_report import ImportReport


def add_choices(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("how the corpus is read", 'Each is detected unless given. "" detects it again.')
    group.add_argument("--transcripts", metavar="FILE", help="the file that gives the text")
    group.add_argument("--column", metavar="NAME_OR_NUMBER", help="the column of that file that holds the text")
    group.add_argument("--speaker", metavar="NAME", help="the speaker or tier to use, if there are several")
    group.add_argument("--microphone", metavar="NAME", help="the microphone to use, such as mic2")


def chosen(options: Options, before: "CorpusChoices") -> "CorpusChoices":
    """Returns the earlier choices with those on the command line in their place."""
    if options.transcripts is not None:
        before = before.with_transcripts(Path(options.transcripts) if options.transcripts else None)
    given = {name: getattr(options, name) for name in ("column", "speaker", "microphone")}
    return replace(before, **{name: value for name, value in given.items() if value is not None})


def add_all_notes(parser: ArgumentParser) -> None:
    parser.add_argument("--all-notes", action="store_true", help="list every note, and not just examples of each kind")


def print_report(options: Options, report: "ImportReport", details: Sequence[str], ending: str = "") -> None:
    """Prints the notes, `details` and warnings, and last the summary, where it cannot scroll out of sight."""
    notes = report.notes(options.all_notes)
    if report.is_abridged and not options.all_notes:
        notes.append(f"For the whole list: workbench build {options.project} --all-notes")
    parts = (notes, details, report.warnings, [f"{report.summary} {ending}".rstrip()])
    print("\n\n".join("\n".join(lines) for lines in parts if lines))
