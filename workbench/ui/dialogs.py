"""Questions and messages. None runs an event loop of its own: the answer goes to a callback."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QWidget,
)

from workbench.errors import WorkbenchError
from workbench.ui.accessible_names import name_controls
from workbench.ui.curtain import when_no_test
from workbench.ui.widgets import button, column, holder, label, row

_Button = QDialogButtonBox.StandardButton


def sentence(message: str) -> str:
    """An error's message as the window shows it. One that opens with a file's name keeps its case."""
    opens_with_word = message.split(" ")[0].isalpha()
    message = message[:1].upper() + message[1:] if opens_with_word else message
    return message if message.endswith((".", "?", "…")) else message + "."


def _open(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if not isinstance(dialog, QFileDialog):
        name_controls(dialog, dialog.windowTitle())
    when_no_test(dialog, dialog.open)


def show_error(parent: QWidget | None, message: str, details: str = "") -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "Voice Workbench", sentence(message), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    _open(box)
    return box


def inform(parent: QWidget, message: str) -> None:
    box = QMessageBox(QMessageBox.Icon.NoIcon, "Voice Workbench", message, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    _open(box)


def show_text(parent: QWidget, title: str, text: str) -> None:
    dialog, buttons = QDialog(parent), QDialogButtonBox(_Button.Close)
    dialog.setWindowTitle(title)
    dialog.setLayout(column(QPlainTextEdit(text, readOnly=True, tabChangesFocus=True), buttons, margin=10))
    dialog.resize(760, 440)
    buttons.rejected.connect(dialog.reject)
    _open(dialog)


class Form(QDialog):
    """Stays open, with the reason, if `accept` raises a `WorkbenchError`."""

    def __init__(self, parent: QWidget, title: str, verb: str, accept: Callable[[], object], intro: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(520)
        self._accept = accept
        self.fields, self.problem = QFormLayout(), label(role="warning", wrap=True)
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.button(_Button.Ok).setText(verb)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        heading = [label(intro, wrap=True)] if intro else []
        self._layout = layout = column(*heading, self.fields, self.problem, self.buttons, grow=len(heading), margin=14)
        layout.setSpacing(10)
        self.setLayout(layout)
        self.problem.hide()

    def ask(self, *rows: tuple[str, QWidget]) -> None:
        for title, widget in rows:
            self.fields.addRow(title, widget)
        _open(self)
        if rows:
            rows[0][1].setFocus()

    def accept(self) -> None:
        try:
            self._accept()
        except WorkbenchError as error:
            self.problem.setText(sentence(str(error)))
            self.problem.show()
            self.resize(self.width(), max(self.height(), self._layout.totalHeightForWidth(self.width())))
        else:
            super().accept()


def ask_text(
    parent: QWidget, title: str, intro: str, text: str, accept: Callable[[str], object], verb: str = "OK"
) -> None:
    field = QLineEdit(text)
    field.selectAll()
    Form(parent, title, verb, lambda: accept(field.text().strip()), intro).ask(("", field))


def _ask_path(dialog: QFileDialog, chosen: Callable[[Path], object]) -> None:
    # After quick typing, Qt's own dialog can list a stale selection before the typed one.
    dialog.filesSelected.connect(lambda names: chosen(Path(names[-1])))
    _open(dialog)


def ask_folder(parent: QWidget, title: str, chosen: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, fileMode=QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    _ask_path(dialog, chosen)


def ask_new_folder(
    parent: QWidget, title: str, suggested: Path, chosen: Callable[[Path], object], intro: str = ""
) -> None:
    """Asks for a folder to write into, which need not exist yet. A bare name means a folder beside `suggested`."""
    field = QLineEdit(str(suggested))
    field.selectAll()

    def accept() -> None:
        if not (typed := field.text().strip()):
            raise WorkbenchError("give the name of a folder")
        chosen(suggested.parent / os.path.expanduser(typed))  # noqa: PTH111 (Path's raises if "~name" is no user)

    form = Form(parent, title, "Export", accept, intro or "The folder is made if it does not exist yet.")
    form.ask(("Folder", with_browse(field, form)))


def ask_file(parent: QWidget, title: str, kinds: str, chosen: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, "", f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    _ask_path(dialog, chosen)


def ask_files(parent: QWidget, title: str, kinds: str, chosen: Callable[[list[Path]], object]) -> None:
    dialog = QFileDialog(parent, title, "", f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(lambda names: chosen(list(map(Path, names))))
    _open(dialog)


def ask_save(parent: QWidget, title: str, name: str, chosen: Callable[[Path], object], kinds: str = "") -> None:
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, title, "", kinds or f"{suffix[1:].upper()} files (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])
    dialog.selectFile(name)
    _ask_path(dialog, chosen)


def with_browse(field: QLineEdit, parent: QWidget) -> QWidget:
    """A field for a folder, with a button to look for one."""
    browse = button("Browse…", lambda: ask_folder(parent, "Choose a folder", lambda path: field.setText(str(path))))
    both = holder(row(field, browse, grow=0))
    both.setFocusProxy(field)
    return both
