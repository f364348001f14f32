"""The File menu's exports."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.formats.labels import LABEL_FORMATS
from workbench.formats.marks import MARK_FORMATS
from workbench.progress import Progress
from workbench.project.exporting import export_labels, export_marks
from workbench.project.project import Project
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form, with_browse
from workbench.ui.session import Session

_Export = Callable[[Project, Path, str, Progress], int]


def export_actions(session: Session, parent: QWidget) -> list[Action]:
    return [
        Action("File", "Export labels…", lambda: _ask(session, parent, "labels", LABEL_FORMATS, export_labels)),
        Action("File", "Export pitch marks…", lambda: _ask(session, parent, "marks", MARK_FORMATS, export_marks)),
    ]


def _ask(session: Session, parent: QWidget, what: str, formats: Mapping[str, Any], export: _Export) -> None:
    place, choice = QLineEdit(str(session.project.folder / what)), QComboBox()
    for name, described in formats.items():
        choice.addItem(described.title, name)

    def accept() -> None:
        folder, name = Path(place.text()).expanduser(), choice.currentData()
        session.run(
            f"Exporting {what}", lambda progress: export(session.project, folder, name, progress), f"Wrote {folder}"
        )

    form = Form(parent, f"Export {what}", "Export", accept, "For every utterance, with your corrections.")
    form.ask(("Folder", with_browse(place, form)), ("Format", choice))
