"""Where the program's own files are."""

import os
from pathlib import Path

import platformdirs

_NAME = "voice-workbench"


def resource(*parts: str) -> Path:
    """A file under `resources/`, which is inside the package in a wheel and beside it in a checkout."""
    package = Path(__file__).parent
    root = package / "resources" if (package / "resources").is_dir() else package.parent / "resources"
    return root.joinpath(*parts)


def user_data() -> Path:
    """The folder for settings, the log and projects made without a path. `WORKBENCH_HOME` overrides it."""
    home = os.environ.get("WORKBENCH_HOME")
    return Path(home) if home else platformdirs.user_data_path(_NAME, appauthor=False)


def user_cache() -> Path:
    """The folder for what all projects share and can derive again. `WORKBENCH_CACHE` overrides it."""
    cache = os.environ.get("WORKBENCH_CACHE")
    return Path(cache) if cache else platformdirs.user_cache_path(_NAME, appauthor=False)
