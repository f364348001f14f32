"""`workbench convert`."""

import argparse
from pathlib import Path

from workbench.cli.console import Commands, Options, add_command, add_encoding, warn

# Named here as well as in `workbench.formats`, which takes too long to import for every command's start.
LABEL_NAMES = (
    "textgrid",
    "textgrid-short",
    "textgrid-utf16",
    "htk",
    "hts",
    "mlf",
    "xlabel",
    "julius",
    "audacity",
    "timit",
)
MARK_NAMES = ("est", "est-binary", "pointprocess", "pointprocess-short", "plain")
FORMAT_NAMES = (*LABEL_NAMES, *MARK_NAMES)
FORMATS_HELP = f"for labels: {', '.join(LABEL_NAMES)}; for marks: {', '.join(MARK_NAMES)}"
_MAX_WARNINGS = 10


def register(commands: Commands) -> None:
    parser = add_command(commands, "convert", convert)
    parser.add_argument("source", metavar="IN", type=Path, help="labels or pitch marks, in any format that is read")
    parser.add_argument("target", metavar="OUT", type=Path, help="a folder, to split a master label file")
    parser.add_argument(
        "--to",
        metavar="FORMAT",
        type=str.lower,
        choices=FORMAT_NAMES,
        help=f"{FORMATS_HELP}. By default OUT's suffix tells",
    )
    parser.add_argument("--tier", metavar="NAME", help="convert only this tier, by name or number from 1")
    parser.add_argument("--rate", metavar="HZ", type=_rate, help="for times in samples; labels assume 16000")
    add_encoding(parser)


def convert(options: Options) -> None:
    """Convert labels or pitch marks to another format.

    The format of IN is told by its content. A format that holds one tier gets the phones, unless --tier is given.
    """
    from workbench.formats.conversion import Conversion

    warnings = Conversion(options.source, options.target, options.to, options.tier, options.rate).run()
    for warning in warnings[:_MAX_WARNINGS]:
        warn(f"{options.source}: {warning}")
    if len(warnings) > _MAX_WARNINGS:
        warn(f"{options.source}: and {len(warnings) - _MAX_WARNINGS:,} more warnings")


def _rate(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 10_000_000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a sample rate, such as 16000")
    return int(text)
