"""The projects opened last. Their folders are by default where a user would not think to look."""

from pathlib import Path

from PySide6.QtCore import QSettings

from workbench.project.project import is_project

_KEY = "recent_projects"
_MOST = 5


def recent_projects(settings: QSettings) -> list[Path]:
    """Those that still exist, the newest first."""
    stored = settings.value(_KEY) or []
    # An INI file gives a list of one back as a string.
    folders = (Path(str(name)) for name in (stored if isinstance(stored, list) else [stored]))
    return [folder for folder in folders if is_project(folder)]


def note_project(settings: QSettings, folder: Path) -> None:
    folders = dict.fromkeys([folder.resolve(), *recent_projects(settings)])
    settings.setValue(_KEY, [str(each) for each in folders][:_MOST])
