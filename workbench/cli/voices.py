"""The options that pick a voice and a preset."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.cli.console import Options
from workbench.errors import WorkbenchError
from workbench.progress import Progress

if TYPE_CHECKING:
    from workbench.engine.preset import Preset
    from workbench.engine.voice import Voice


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


def load_voice(path: Path, progress: Progress) -> tuple["Voice", Mapping[str, "Preset"]]:
    """A project's voice and its own presets."""
    from workbench.project.project import Project

    with Project(path, read_only=True) as project:
        return project.voice(progress), project.presets
