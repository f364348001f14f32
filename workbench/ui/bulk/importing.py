"""The File menu's entries that take files edited elsewhere as corrections."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from workbench.ui.actions import Action
from workbench.ui.bulk.preview import preview_batch
from workbench.ui.dialogs import ask_files, ask_folder
from workbench.ui.session import Session

_LABEL_FILES = "Labels (*.TextGrid *.textgrid *.lab *.mlf *.phn *.txt)"
_MARK_FILES = "Pitch marks (*.PointProcess *.pm *.txt)"


def import_actions(session: Session, parent: QWidget) -> list[Action]:
    def start(are_marks: bool, places: Sequence[Path]) -> None:
        from workbench.project.edit.batch.files import import_corrections

        work = partial(import_corrections, session.project, *(((), places) if are_marks else (places, ())))
        preview_batch(session, parent, "Import", "The files become your corrections.", work)

    def entries(what: str, kinds: str, are_marks: bool) -> list[Action]:
        title, take = f"Import {what.lower()}", partial(start, are_marks)
        asks = {
            f"{what} from a folder…": lambda: ask_folder(parent, title, lambda folder: take([folder])),
            f"{what} from files…": lambda: ask_files(parent, title, kinds, take),
        }
        return [
            Action("File/Import corrections", text, ask, enabled=lambda: not session.project.refusal)
            for text, ask in asks.items()
        ]

    return [*entries("Labels", _LABEL_FILES, False), *entries("Pitch marks", _MARK_FILES, True)]
