"""`workbench coverage`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Commands, OptionMistake, Options, add_command, add_encoding, progress_bars, warn
from workbench.plurals import count_of

if TYPE_CHECKING:
    from workbench.project.reports.coverage import DiphoneCoverage

_MAX_WARNINGS = 10


def register(commands: Commands) -> None:
    parser = add_command(commands, "coverage", coverage)
    parser.add_argument("voice", metavar="VOICE", type=Path, help="a project or an exported voice")
    pools = parser.add_mutually_exclusive_group()
    pools.add_argument("--pool", metavar="LINES", type=Path, help="sentences to choose from, one on a line")
    pools.add_argument(
        "--builtin-pool", action="store_true", help="choose from our own sentences, for English or Japanese"
    )
    parser.add_argument(
        "--unit",
        choices=("diphone", "phone", "triphone", "syllabic"),
        default="diphone",
        help="what to count (default diphone)",
    )
    parser.add_argument(
        "--instances", metavar="N", type=int, default=1, help="how many of each unit are enough (default 1)"
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write the chosen sentences here")
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    add_encoding(parser)


def coverage(options: Options) -> None:
    """Show which units a voice lacks, and choose sentences that fill the gaps."""
    from workbench.formats.sentences import read_numbered_sentences
    from workbench.formats.textfile import write_text
    from workbench.project.loaded_voice import open_voice
    from workbench.project.reports.coverage import design_script, diphone_coverage, voice_units
    from workbench.project.reports.pools import builtin_pool

    if options.instances < 1:
        raise OptionMistake("--instances must be 1 or more")
    if options.output and not (options.pool or options.builtin_pool):
        raise OptionMistake("--output goes with --pool or --builtin-pool")
    pool = read_numbered_sentences(options.pool) if options.pool else []
    with progress_bars() as progress:
        voice = open_voice(options.voice, progress).voice
        pool = builtin_pool(voice.language) if options.builtin_pool else pool
        script = design_script(voice, pool, options.unit, options.instances, progress)
    names, units = voice.phoneset.names, voice_units(voice, options.unit)
    absent = [name for number, name in enumerate(names) if not voice.index.phone_counts[number]]
    sentences = "".join(f"{pick.sentence}\n" for pick in script.picks)
    if options.output:
        write_text(options.output, sentences)
    for skipped in script.skipped[:_MAX_WARNINGS]:
        warn(f"{options.pool or 'the built-in pool'}: skipped {skipped}")
    if options.json:
        report = {"unit": options.unit, "counts": units, "absent_phones": absent, "unreadable": len(script.skipped)}
        print(json.dumps(report | asdict(script), indent=1))
        return
    print(f"{len(units):,} different {options.unit} units. Phones never recorded: {' '.join(absent) or 'none'}.")
    if not pool:
        diphones = diphone_coverage(voice)
        print(diphones.summary())
        print("\nFirst phone down and second across (. not recorded, 1-9, # ten or more, blank if impossible):\n")
        print(_map(diphones))
        return
    print(f"The pool has {script.pool_units:,} different units; the voice is short of {len(script.gaps):,} of them.")
    if script.gaps:
        print(f"The most frequent: {' '.join(script.gaps[:20])}")
    if script.skipped:
        print(f"Skipped {count_of(len(script.skipped), 'line')} that could not be used; --json lists every one.")
    print(f"{len(script.picks):,} of {len(pool):,} sentences fill the gaps.")
    print(f"Wrote {options.output}" if options.output else f"\n{sentences}".rstrip())


def _map(diphones: "DiphoneCoverage") -> str:
    names = diphones.names
    width = max(map(len, names))
    heading = [" " * (width + 1) + " ".join(name.rjust(width)[at] for name in names) for at in range(width)]
    lines = (" ".join(map(_symbol, *row)).rstrip() for row in zip(diphones.counts, diphones.possible, strict=True))
    return "\n".join([*heading, *(f"{name:>{width}} {line}" for name, line in zip(names, lines, strict=True))])


def _symbol(count: int, is_possible: bool) -> str:
    if not is_possible:
        return " "
    return "#" if count > 9 else str(count or ".")
