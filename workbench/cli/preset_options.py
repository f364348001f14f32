"""The options that change a preset."""

import argparse

from workbench.cli.console import Options
from workbench.errors import WorkbenchError


def add_setting_option(parser: argparse.ArgumentParser) -> None:
    help = "change one setting of the preset, such as join.f0=1.5; may be repeated"
    parser.add_argument("--set", metavar="KEY=VALUE", action="append", default=[], help=help)


def settings_given(options: Options) -> dict[str, object]:
    values: dict[str, object] = {}
    for assignment in options.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise WorkbenchError(f"--set takes KEY=VALUE, not {assignment!r}")
        values[key.strip()] = value
    return values
