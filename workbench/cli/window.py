"""`workbench` and `workbench open`."""

import gc
import os
import sys
from importlib import import_module
from pathlib import Path

from workbench.cli.console import Commands, Options, add_command
from workbench.cli.head_start import ANALYSING, BUILDING, DEMO, GIVE_WAY, SPEAKING, head_start
from workbench.errors import FileError, WorkbenchError
from workbench.locations import user_data


def register(commands: Commands) -> None:
    add_command(commands, "open", open_window).add_argument(
        "path", metavar="PATH", type=Path, help="a project, or a folder of recordings"
    )


def open_window(options: Options) -> int:
    """Open a project, or offer to make one from a corpus folder."""
    if options.path and not options.path.exists():
        raise FileError(options.path, "no such project or folder")
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform.startswith("linux") and not any(os.environ.get(name) for name in displays):
        raise WorkbenchError("there is no display for the window; the other commands need none (see --help)")
    # A first start builds the demo before it speaks. Any other is likely to speak at once.
    is_first = not options.path and not (user_data() / "projects").exists()
    with head_start(*(*DEMO, GIVE_WAY, SPEAKING) if is_first else (SPEAKING, GIVE_WAY, ANALYSING, BUILDING)):
        return _run_window(options.path)


def _run_window(path: Path | None) -> int:
    # The window collects garbage itself, and there is little of it before then.
    gc.disable()
    # Once PySide is loaded it reads the source of every module that is imported, so the rest goes first.
    for module in ("project.project", "project.reports.coverage", "tuning.fitting", "tuning.measures"):
        import_module(f"workbench.{module}")
    try:
        from workbench.ui.application import run
    except ImportError as error:
        raise WorkbenchError(f"the window cannot start: {error}") from error
    return run(path)
