"""`workbench new`, `build`, `backup` and `credit`."""

from argparse import ArgumentTypeError
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, Options, add_command, add_encoding, add_project, progress_bars
from workbench.cli.head_start import ANALYSING, BUILDING, head_start
from workbench.cli.options.corpus import add_all_notes, add_choices, chosen, print_report
from workbench.cli.options.mismatches import add_mismatch_options, deciding_mismatches
from workbench.errors import WorkbenchError

if TYPE_CHECKING:
    from workbench.text.languages.base import Language


def register(commands: Commands) -> None:
    parser = add_command(commands, "new", new)
    parser.add_argument("project", metavar="PROJECT", type=Path, help="the folder to make")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--corpus", metavar="DIR", type=Path, help="the recordings; only ever read")
    source.add_argument("--empty", action="store_true", help="start without recordings, to record them in the window")
    parser.add_argument(
        "--language", metavar="CODE", type=_language, help="such as en, ja, it or letters; detected if not given"
    )
    parser.add_argument("--dictionary", metavar="FILE", type=Path, help="pronunciations in your own phone set")
    add_encoding(parser)
    parser.add_argument("--digraphs", metavar="LIST", help='with letters: those that make one sound, as "ch sh ng"')
    add_choices(parser)
    add_all_notes(parser)

    parser = add_command(commands, "build", build)
    add_project(parser)
    parser.add_argument("--corpus", metavar="DIR", type=Path, help="the corpus's new place, if it has moved")
    parser.add_argument("--language", metavar="CODE", type=_language, help="labels: learn a dictionary from the labels")
    parser.add_argument("--dictionary", metavar="FILE", type=Path, help="add a dictionary, or replace the project's")
    add_encoding(parser)
    parser.add_argument("--digraphs", metavar="LIST", help="replace the digraphs of a project that is read as letters")
    parser.add_argument("--refit", action="store_true", help="fit the models again, on recordings added since too")
    add_choices(parser)
    add_all_notes(parser)
    add_mismatch_options(parser)

    parser = add_command(commands, "backup", backup)
    add_project(parser)
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new folder for the backup")

    parser = add_command(commands, "credit", credit)
    parser.add_argument("voice", metavar="VOICE", type=Path, help="a project or an exported voice")
    parser.add_argument("--set", dest="text", metavar="TEXT", help="store this as the project's credit")


def _language(code: str) -> "Language":
    from workbench.text.languages.registry import language_named

    try:
        return language_named(code.lower())
    except WorkbenchError as error:
        raise ArgumentTypeError(str(error)) from error


def _chosen_language(options: Options) -> "Language | None":
    """Returns the language that --language or --dictionary asks for."""
    from workbench.text.languages.dictionary import dictionary_language

    if options.dictionary and options.language:
        raise WorkbenchError("a dictionary takes the place of a language; give --dictionary or --language, not both")
    return dictionary_language(options.dictionary) if options.dictionary else options.language


def _first_language(options: Options) -> "Language | None":
    """Returns the language that a new project is asked to have, with any digraphs."""
    from workbench.text.languages.letters import Letters

    language = _chosen_language(options)
    if options.digraphs is None:
        return language
    if not isinstance(language, Letters):
        raise WorkbenchError("--digraphs goes with --language letters")
    return language.with_digraphs(options.digraphs)


def new(options: Options) -> None:
    """Import a corpus into a new project, and show how it was understood."""
    from workbench.project.corpus.ahead import scanning_ahead
    from workbench.project.corpus_choices import CorpusChoices
    from workbench.workers import workers_allowed

    if options.empty:
        _new_empty(options)
        return
    choices = chosen(options, CorpusChoices(encoding=options.encoding or ""))
    with ExitStack() as stack:
        with workers_allowed():
            stack.enter_context(scanning_ahead(options.corpus, choices))
        from workbench.project.project import Project
        from workbench.project.reports.import_report import import_report
        from workbench.project.reports.understanding import understanding

        progress, first = stack.enter_context(progress_bars()), _first_language(options)
        project = stack.enter_context(Project.create(options.project, options.corpus, first, progress, choices=choices))
        report, details, language = import_report(project), understanding(project), project.language
    details.append("If that is wrong, give --transcripts, --column, --speaker or --microphone to new or to build.")
    if _chosen_language(options) is None:
        details.append(_how_to_choose_again(language))
    print_report(options, report, details, f"Next: workbench build {options.project}")


def _new_empty(options: Options) -> None:
    from workbench.project.takes.growing import create_empty_project

    if (language := _first_language(options)) is None:
        raise WorkbenchError("an empty project has no text to detect a language in; give --language or --dictionary")
    create_empty_project(options.project, language).close()
    print(f"Made {options.project}, which has no recordings yet. Open it in the window to record.")


def _how_to_choose_again(language: "Language") -> str:
    from workbench.text.espeak.library import espeak_voices
    from workbench.text.languages.espeak import Espeak

    voices = espeak_voices() if isinstance(language, Espeak) else ()
    accents = [f"{voice.code} for {voice.name}" for voice in voices if voice.code.startswith(f"{language.code}-")]
    return (
        f"The language was detected as {language.code}. For another, make the project again with --language CODE"
        f"{' (' + ', '.join(accents) + ')' if accents else ''}, --language letters or --dictionary FILE."
    )


@head_start(ANALYSING, BUILDING)
def build(options: Options) -> None:
    """Analyse the corpus and build the voice.

    New and changed recordings are taken in. No finished work is repeated, so a build that was stopped goes on.
    """
    from workbench.project.project import NoRecordings, Project
    from workbench.project.reports.import_report import import_report
    from workbench.project.takes.store import recover_takes
    from workbench.workers import workers_allowed

    with workers_allowed(), progress_bars() as progress, Project(options.project) as project:
        for notice in recover_takes(project):
            print(notice)
        if options.corpus:
            project.move_corpus(options.corpus)
        if language := _chosen_language(options):
            from workbench.project.language_change import change_language

            change_language(project, language, progress)
        if options.digraphs is not None:
            project.set_digraphs(options.digraphs)
        try:
            with deciding_mismatches(project, options, progress):
                project.build(progress, encoding=options.encoding, choices=chosen(options, project.choices))
        except NoRecordings as error:
            if not project.is_empty:
                raise
            print(f"There is nothing to build: {error}.")
            return
        if options.refit and project.catalogue.late:
            project.refit(progress)
        report = import_report(project)
    print_report(options, report, report.choices)


def backup(options: Options) -> None:
    """Copy all your work on a project into a new folder, even while the project is open.

    The backup is itself a project. It holds every take, but neither the corpus nor the cache, which is made again.
    """
    from workbench.project.backup import back_up
    from workbench.project.project import Project

    with progress_bars() as progress, Project(options.project, read_only=True) as project:
        back_up(project, options.folder, progress)
    print(f"Backed up to {options.folder}")


def credit(options: Options) -> None:
    """Show whose recordings a voice is made from and their licence, or change a project's credit."""
    from workbench.project.loaded_voice import open_voice
    from workbench.project.project import Project, is_project

    if options.text is None and not is_project(options.voice):
        found = open_voice(options.voice).credit
    else:
        with Project(options.voice, read_only=options.text is None) as project:
            if options.text is not None:
                project.set_credit(options.text)
            found = project.credit
    print(found.line or "There is no credit.")
    if found.licence and options.text is None:
        print(f"\n{found.licence}")
