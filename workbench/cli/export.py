"""`workbench export`."""

from collections.abc import Sequence
from pathlib import Path

from workbench.cli.console import (
    Commands,
    OptionMistake,
    Options,
    add_command,
    add_encoding,
    add_project,
    progress_bars,
)
from workbench.cli.convert import FORMAT_NAMES, FORMATS_HELP, LABEL_NAMES, MARK_NAMES
from workbench.errors import WorkbenchError
from workbench.plurals import count_of


def register(commands: Commands) -> None:
    parser = add_command(commands, "export", export)
    add_project(parser)
    parser.add_argument("--labels", metavar="DIR", type=Path, help="write the labels here")
    parser.add_argument("--marks", metavar="DIR", type=Path, help="write the pitch marks here")
    parser.add_argument("--voice", metavar="FILE", type=Path, help="write the voice as one file that needs no project")
    parser.add_argument("--corpus", metavar="DIR", type=Path, help="write the utterances in use here, as LJSpeech")
    parser.add_argument("--preset", metavar="NAME_OR_FILE", help="keep in the voice only what this preset needs")
    parser.add_argument("--megabytes", metavar="N", type=float, help="make the voice fit, with its most used units")
    parser.add_argument(
        "--text",
        dest="typical_text",
        metavar="LINES",
        type=Path,
        help="with --megabytes, favour the units for this text",
    )
    add_encoding(parser)
    parser.add_argument(
        "--to",
        metavar="FORMAT",
        type=str.lower,
        choices=FORMAT_NAMES,
        action="append",
        default=[],
        help=f"{FORMATS_HELP}. The first of each is the default; give it twice to choose both",
    )


def export(options: Options) -> None:
    """Write a project's labels, pitch marks, voice or corpus, with all corrections."""
    from workbench.engine.preset import find_preset
    from workbench.formats.sentences import read_sentences
    from workbench.project.corpus_export import export_corpus
    from workbench.project.exporting import export_labels, export_marks, notes_remark
    from workbench.project.loaded_voice import export_voice
    from workbench.project.project import Project
    from workbench.project.small_voice import export_small_voice

    if not (options.labels or options.marks or options.voice or options.corpus):
        raise OptionMistake("say what to export: --labels DIR, --marks DIR, --voice FILE or --corpus DIR")
    if options.preset and not options.voice:
        raise OptionMistake("--preset goes with --voice")
    if options.megabytes is not None and not options.voice:
        raise OptionMistake("--megabytes goes with --voice")
    if options.typical_text and options.megabytes is None:
        raise OptionMistake("--text goes with --megabytes")
    lines = read_sentences(options.typical_text) if options.typical_text else []
    label_format = _chosen(options.to, LABEL_NAMES, "--labels", options.labels)
    mark_format = _chosen(options.to, MARK_NAMES, "--marks", options.marks)
    if (label_format, mark_format) == ("audacity", "plain") and options.labels == options.marks:
        raise WorkbenchError(f"{options.labels}: the labels and marks would have the same names; give two folders")
    done = []
    with progress_bars() as progress, Project(options.project, read_only=True) as project:
        if options.corpus:
            done.append(export_corpus(project, options.corpus, progress).as_text())
        if options.labels:
            count = export_labels(project, options.labels, label_format, progress)
            done.append(f"Wrote the labels of {count_of(count, 'utterance')} to {options.labels}")
            done += filter(None, [notes_remark(project, label_format)])
        if options.marks:
            count = export_marks(project, options.marks, mark_format, progress)
            done.append(f"Wrote the pitch marks of {count_of(count, 'utterance')} to {options.marks}")
        if options.voice:
            preset = find_preset(options.preset, project.presets) if options.preset else None
            if options.megabytes is None:
                export_voice(project, options.voice, preset, progress)
            else:
                done.append(export_small_voice(project, options.voice, preset, options.megabytes, lines, progress))
            done.append(f"Wrote {options.voice} ({options.voice.stat().st_size / 1e6:.2f} MB)")
    print("\n".join(done))


def _chosen(given: list[str], names: Sequence[str], option: str, folder: Path | None) -> str:
    chosen = [name for name in given if name in names]
    if chosen and not folder:
        raise OptionMistake(f"--to {chosen[-1]} is a format for {option}, which was not given")
    return chosen[-1] if chosen else names[0]
