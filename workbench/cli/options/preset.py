"""The options that change a preset."""

import argparse
from typing import TYPE_CHECKING

from workbench.cli.console import OptionMistake, Options
from workbench.errors import WorkbenchError

if TYPE_CHECKING:
    from workbench.engine.preset import Preset


def add_setting_option(parser: argparse.ArgumentParser) -> None:
    help = "change one setting of the preset, such as join.f0=1.5; may be repeated"
    parser.add_argument("--set", metavar="KEY=VALUE", action="append", default=[], help=help)


def with_settings(preset: "Preset", options: Options, **more: str) -> "Preset":
    """`more` are settings that have options of their own."""
    values = dict(more)
    for assignment in options.set:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise OptionMistake(f"--set takes KEY=VALUE, not {assignment!r}")
        values[key.strip()] = value
    try:
        return preset.changed(values)
    except WorkbenchError as error:
        raise OptionMistake(str(error)) from error
