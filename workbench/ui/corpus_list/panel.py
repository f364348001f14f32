"""The corpus list's widget."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.project.catalogue import Record
from workbench.ui.editor.model import EditorModel
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import column


class CorpusPanel(QWidget):
    def __init__(self, editor: EditorModel) -> None:
        super().__init__()
        self._editor = editor
        self.filter = QLineEdit(placeholderText="Filter by name or text", clearButtonEnabled=True)
        self.table: Table[Record] = Table(
            [Column("Name", lambda record: record.name, 12), Column("Text", lambda record: record.text)],
            "No utterance matches the filter.",
        )
        self.setLayout(column(self.filter, self.table, margin=2))
        self.filter.textChanged.connect(self._refresh)
        self.table.picked.connect(lambda record: editor.open(record.name))
        editor.opened.connect(self._show_current)
        self._refresh()

    def _refresh(self) -> None:
        wanted, records = self.filter.text().casefold(), self._editor.session.project.catalogue.records.values()
        self.table.set_rows([record for record in records if wanted in f"{record.name} {record.text}".casefold()])
        self._show_current()

    def _show_current(self) -> None:
        self.table.show_current(lambda record: record.name == self._editor.name)
