"""Where the program's own files are."""

import os
from pathlib import Path

import platformdirs

_NAME = "voice-workbench"


def resource(*parts: str) -> Path:
    return _shipped("resources").joinpath(*parts)


def manual_folder() -> Path:
    return _shipped("docs")


def _shipped(name: str) -> Path:
    """A folder that is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def user_data() -> Path:
    """The folder for settings, the log and projects made without a path. `WORKBENCH_HOME` overrides it."""
    home = os.environ.get("WORKBENCH_HOME")
    return Path(home) if home else platformdirs.user_data_path(_NAME, appauthor=False)


def user_cache() -> Path:
    """The folder for what all projects share and can derive again. `WORKBENCH_CACHE` overrides it."""
    cache = os.environ.get("WORKBENCH_CACHE")
    return Path(cache) if cache else platformdirs.user_cache_path(_NAME, appauthor=False)
