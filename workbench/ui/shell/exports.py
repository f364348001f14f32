"""The File menu's exports."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from workbench.engine.preset import Preset
from workbench.errors import WorkbenchError
from workbench.formats.labels import LABEL_FORMATS
from workbench.formats.marks import MARK_FORMATS
from workbench.formats.sentences import read_sentences
from workbench.progress import Progress
from workbench.project.corpus_export import CorpusExport, check_export_folder, export_corpus
from workbench.project.exporting import export_labels, export_marks, notes_remark
from workbench.project.loaded_voice import export_voice
from workbench.project.project import Project
from workbench.project.small_voice import MOST_MEGABYTES, export_small_voice
from workbench.project.store.corpus_place import check_outside
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form, ask_file, ask_new_folder, ask_save, inform, with_browse
from workbench.ui.session import Session
from workbench.ui.shell.safekeeping import ask_backup, ask_credit
from workbench.ui.sound_export import typed_path
from workbench.ui.widgets import button, holder, row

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
    is_limited = QCheckBox("At most")
    size = QDoubleSpinBox(suffix=" MB", minimum=0.01, maximum=MOST_MEGABYTES, value=20)
    size.setToolTip("Keeps the units that are chosen most, and every phone, diphone and pin, and compresses the audio.")
    text = QLineEdit(placeholderText="Optional: a text file like what the voice will read")
    browse = button(
        "Browse…", lambda: ask_file(form, "Choose typical text", "Text (*.txt)", lambda path: text.setText(str(path)))
    )
    typical = holder(row(text, browse, grow=0))
    for field, name in ((is_limited, "Limit the size"), (size, "Size"), (text, "Typical text")):
        field.setAccessibleName(name)
    for widget in (size, typical):
        widget.setEnabled(False)
        is_limited.toggled.connect(widget.setEnabled)

    def accept() -> None:
        chosen, megabytes = None if choice.currentIndex() else preset, size.value() if is_limited.isChecked() else 0
        lines = read_sentences(typed_path(text.text(), project.folder)) if megabytes and text.text().strip() else []
        save = partial(_export_voice, session, parent, chosen, megabytes, lines)
        ask_save(parent, "Export the voice", f"{project.folder.name}.voice", save, "Voices (*.voice)")

    intro = (
        "One file that speaks without this project or its corpus: through “workbench say”, from Python, or for other"
        " programs through “workbench serve”. “Using a voice” in the manual shows how."
    )
    intro += f"\n\nIt carries this credit: {project.credit.line}" if project.credit.line else ""
    form = Form(parent, "Export the voice", "Choose a file…", accept, intro)
    form.ask(("Holding", choice), ("Size", holder(row(is_limited, size, grow=1))), ("Typical text", typical))


def _export_voice(
    session: Session, parent: QWidget, preset: Preset | None, megabytes: float, lines: list[str], path: Path
) -> None:
    """Exports the voice, whose size is not limited if `megabytes` is 0."""

    def done(account: str) -> None:
        session.tell(outcome := f"Wrote {path} ({path.stat().st_size / 1e6:.2f} MB)")
        inform(parent, f"{outcome}\n\n{account}")

    title, project = "Exporting the voice", session.project
    if megabytes:
        session.jobs.start(title, partial(export_small_voice, project, path, preset, megabytes, lines), done)
    else:
        session.run(title, partial(export_voice, project, path, preset), f"Wrote {path}")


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
