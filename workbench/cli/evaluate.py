"""`workbench evaluate`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from workbench.cli.console import Commands, OptionMistake, Options, add_command, add_encoding, progress_bars
from workbench.cli.options.preset import add_setting_option, with_settings


def shares(text: str) -> list[float]:
    return [float(part.rstrip("% ")) / (100 if "%" in part else 1) for part in text.split(",")]


def register(commands: Commands) -> None:
    parser = add_command(commands, "evaluate", evaluate)
    parser.add_argument("voice", metavar="VOICE", type=Path, help="a project or an exported voice")
    parser.add_argument("sentences", metavar="LINES", type=Path, help="one sentence on each line")
    parser.add_argument("--preset", metavar="NAME_OR_FILE", action="append", help="may be repeated")
    parser.add_argument("--phones", action="store_true", help="the lines are phone symbols")
    parser.add_argument("--sweep", metavar="KEY=A,B,…", help="try each of these values of one setting")
    parser.add_argument(
        "--sizes", metavar="A,B,…", type=shares, default=[1.0], help="shares of the corpus, such as 25%%,100%%"
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write the table as CSV too")
    add_setting_option(parser)
    add_encoding(parser)


def evaluate(options: Options) -> None:
    """Measure presets over a list of sentences.

    NDSS is the number of unbroken runs in a sentence, and ALSS the number of units in a run. Costs are weighted, and
    per unit. Counts, times and the largest cost are means over the sentences. Pitch steps are sudden jumps in F0 per
    minute of clearly voiced speech, and pitch range is the standard deviation of F0 in a sentence, in semitones.
    """
    from workbench.engine.pipeline import Request
    from workbench.formats.sentences import read_sentences
    from workbench.formats.tables import write_table
    from workbench.formats.textfile import check_destination
    from workbench.project.loaded_voice import open_voice
    from workbench.tuning import evaluation

    key, equals, values = (options.sweep or "").partition("=")
    if options.sweep and not equals:
        raise OptionMistake(f"--sweep takes KEY=A,B,…, not {options.sweep!r}")
    sweep = evaluation.Sweep(key.strip(), values.split(",")) if options.sweep else None
    requests = [Request(line, options.phones) for line in read_sentences(options.sentences)]
    if options.output:
        check_destination(options.output)
    with progress_bars() as progress:
        loaded = open_voice(options.voice, progress)
        presets = [with_settings(loaded.preset(name), options) for name in options.preset or [None]]
        rows = list(evaluation.evaluate(loaded.voice, requests, presets, sweep, options.sizes, progress))
    names = list(dict.fromkeys(name for row in rows for name in row))
    if options.output:
        write_table(options.output, [names, *([row.get(name) for name in names] for row in rows)])
    print(_upright(names, rows))
    if "speaker_pitch_steps" not in names:
        print("The speaker's own pitch was not measured, as this voice holds no whole recordings of voiced speech.")


def _upright(names: Sequence[str], rows: Sequence[Mapping[str, str | float]]) -> str:
    """A line for each measure, as there are more measures than presets."""

    def shown(value: str | float) -> str:
        return value if isinstance(value, str) else f"{value:,.0f}" if value >= 1000 else f"{value:.3f}"

    cells = [[shown(row.get(name, "")) for row in rows] for name in names]
    left, width = max(map(len, names)), max(len(cell) for line in cells for cell in line) + 2
    return "\n".join(
        name.ljust(left) + "".join(cell.rjust(width) for cell in line) for name, line in zip(names, cells, strict=True)
    )
