"""The File menu's exports."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.engine.preset import Preset
from workbench.errors import WorkbenchError
from workbench.formats.labels import LABEL_FORMATS
from workbench.formats.marks import MARK_FORMATS
from workbench.progress import Progress
from workbench.project.corpus_export import CorpusExport, check_export_folder, export_corpus
from workbench.project.exporting import export_labels, export_marks, notes_remark
from workbench.project.loaded_voice import export_voice
from workbench.project.project import Project
from workbench.project.store.corpus_place import check_outside
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form, ask_new_folder, ask_save, inform, with_browse
from workbench.ui.session import Session
from workbench.ui.shell.safekeeping import ask_backup, ask_credit

_Export = Callable[[Project, Path, str, Progress], int]


def export_actions(session: Session, parent: QWidget, preset: Callable[[], Preset]) -> list[Action]:
    return [
        Action("File", "Back up…", lambda: ask_backup(session, parent)),
        Action("File", "Credit…", lambda: ask_credit(session, parent)),
        Action("File", "Export the voice…", lambda: _ask_voice(session, parent, preset())),
        Action("File", "Export labels…", lambda: _ask(session, parent, "labels", LABEL_FORMATS, export_labels)),
        Action("File", "Export pitch marks…", lambda: _ask(session, parent, "pitch marks", MARK_FORMATS, export_marks)),
        Action("File", "Export the corpus…", lambda: _ask_corpus(session, parent)),
    ]


def _ask_voice(session: Session, parent: QWidget, preset: Preset) -> None:
    project, choice = session.project, QComboBox()
    choice.addItems([f"The present settings ({preset.name}), and only what they need", "Everything, for any preset"])

    def save(path: Path, chosen: Preset | None) -> None:
        session.run(
            "Exporting the voice", lambda progress: export_voice(project, path, chosen, progress), f"Wrote {path}"
        )

    def accept() -> None:
        chosen = None if choice.currentIndex() else preset
        ask_save(
            parent,
            "Export the voice",
            f"{project.folder.name}.voice",
            lambda path: save(path, chosen),
            "Voices (*.voice)",
        )

    intro = "One file that speaks without this project or its corpus, through “workbench say” or from Python."
    intro += f"\n\nIt carries this credit: {project.credit.line}" if project.credit.line else ""
    Form(parent, "Export the voice", "Choose a file…", accept, intro).ask(("Holding", choice))


def _ask_corpus(session: Session, parent: QWidget) -> None:
    project = session.project

    def done(export: CorpusExport) -> None:
        *exceptions, summary = export.as_text().splitlines()
        session.tell(summary)
        if exceptions:
            inform(parent, export.as_text())

    def start(folder: Path) -> None:
        check_export_folder(project, folder)
        session.jobs.start("Exporting the corpus", partial(export_corpus, project, folder), done)

    intro = (
        "The utterances in use, with your corrected text, in the LJSpeech layout that other trainers read."
        " The folder must be new or empty."
    )
    ask_new_folder(parent, "Export the corpus", project.folder / "exported-corpus", start, intro)


def _ask(session: Session, parent: QWidget, what: str, formats: Mapping[str, Any], export: _Export) -> None:
    place, choice = QLineEdit(str(session.project.folder / what.split()[-1])), QComboBox()
    for name, described in formats.items():
        choice.addItem(described.title, name)

    def accept() -> None:
        if not place.text().strip():
            raise WorkbenchError("choose a folder")
        folder, name = Path(place.text()).expanduser(), choice.currentData()
        check_outside(session.project.corpus, folder)
        remark = notes_remark(session.project, name) if export is export_labels else ""
        outcome = f"Wrote {folder}. {remark}" if remark else f"Wrote {folder}"
        session.run(f"Exporting {what}", lambda progress: export(session.project, folder, name, progress), outcome)

    form = Form(parent, f"Export {what}", "Export", accept, "For every utterance, with your corrections.")
    form.ask(("Folder", with_browse(place, form)), ("Format", choice))
