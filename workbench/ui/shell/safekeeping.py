"""The File menu's Back up and Credit."""

from datetime import datetime
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.project.backup import back_up, check_backup_folder
from workbench.ui.dialogs import Form, with_browse
from workbench.ui.session import Session


def ask_backup(session: Session, parent: QWidget) -> None:
    project = session.project
    place = QLineEdit(str(project.catalogue.setting("backup_folder") or project.folder.parent))
    name = QLineEdit(f"{project.folder.name} backup {datetime.now():%Y-%m-%d %H.%M.%S}")

    def accept() -> None:
        if not (place.text().strip() and name.text().strip()):
            raise WorkbenchError("choose a folder and a name")
        within = Path(place.text()).expanduser().absolute()
        folder = within / name.text().strip()
        check_backup_folder(project, folder)
        session.remember(backup_folder=str(within))
        session.run("Backing up", lambda progress: back_up(project, folder, progress), f"Backed up to {folder}")

    intro = (
        "Copies your takes, corrections, lexicon, presets and listening tests into a new folder, which opens as a"
        " project. A corpus that you brought is not copied, so keep a copy of that too."
    )
    form = Form(parent, "Back up", "Back up", accept, intro)
    form.ask(("In the folder", with_browse(place, form)), ("Name", name))


def ask_credit(session: Session, parent: QWidget) -> None:
    field = QPlainTextEdit(session.project.credit.line, tabChangesFocus=True)

    def accept() -> None:
        session.project.set_credit(field.toPlainText())
        session.tell("The credit is saved.")

    intro = "Say whose recordings these are, and under what licence. Exported voices and listening pages carry this."
    Form(parent, "Credit", "Save", accept, intro).ask(("", field))
