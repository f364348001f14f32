"""`workbench lexicon`."""

from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, Options, add_command, add_encoding, add_project, progress_bars
from workbench.errors import WorkbenchError

if TYPE_CHECKING:
    from workbench.project.project import Project


def register(commands: Commands) -> None:
    parser = add_command(commands, "lexicon", lexicon)
    add_project(parser)
    parser.add_argument("word", metavar="WORD", nargs="?", help="the word to show, set or remove")
    parser.add_argument(
        "pronunciation", metavar="PRONUNCIATION", nargs="*", help='phones, as "hh ax0 l ow1"; in Japanese also kana'
    )
    parser.add_argument("--remove", action="store_true", help="take WORD out of the lexicon")
    parser.add_argument("--import", dest="source", metavar="FILE", type=Path, help="add the words of a file")
    parser.add_argument("--export", dest="target", metavar="FILE", type=Path, help="write all words to a file")
    parser.add_argument("--guessed", action="store_true", help="list the corpus's words that no dictionary holds")
    add_encoding(parser)


def lexicon(options: Options) -> None:
    """Show or change how words are pronounced.

    With no WORD it lists your entries, and with WORD alone it shows how that word is said now. --guessed lists the
    corpus's words whose pronunciation was guessed, with how often each is said, the most frequent first.
    """
    from workbench.project.edit.lexicon import entries, export_lexicon, import_lexicon, remove_word, set_word
    from workbench.project.project import Project

    if options.remove and (options.word is None or options.pronunciation):
        raise WorkbenchError("--remove takes a WORD and no pronunciation")
    if options.guessed and options.word is not None:
        raise WorkbenchError("--guessed takes no WORD")
    changes = options.remove or options.pronunciation or options.source
    with Project(options.project, read_only=not changes) as project:
        if options.source:
            print(f"Words imported: {import_lexicon(project, options.source):,}")
        if options.remove:
            remove_word(project, options.word)
            print(f"Removed {options.word}")
        elif options.word is not None:
            if options.pronunciation:
                set_word(project, options.word, " ".join(options.pronunciation))
            _show(project, options.word)
        elif options.guessed:
            _list_guessed(project)
        elif not (options.source or options.target):
            for word, pronunciation in entries(project).items():
                print(word, pronunciation, sep="\t")
        if options.target:
            export_lexicon(project, options.target)


def _list_guessed(project: "Project") -> None:
    from workbench.project.reports.guessed_words import guessed_words

    with progress_bars() as progress:
        words = guessed_words(project, progress)
    for word in words:
        print(word.text, word.pronunciation, word.count, sep="\t")


def _show(project: "Project", text: str) -> None:
    from workbench.text.lexicon import format_pronunciation

    words = project.language.read_text(text, project.phoneset, project.lexicon).words
    if not words:
        raise WorkbenchError(f"{text[:100]!r} has no pronunciation")
    for word in words:
        print(word.text, format_pronunciation(word.pronunciations[0], project.language, project.phoneset), sep="\t")
