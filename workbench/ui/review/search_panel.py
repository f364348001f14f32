"""Steps through every instance of a sequence of phones."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.project.reports.phone_search import Hit, find_phones
from workbench.ui.dialogs import sentence
from workbench.ui.editor.hearing import Hearing
from workbench.ui.editor.model import Tier
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import OneLine, column

_HINT = "Type phones between spaces and press Enter; * is any phone. F3 then steps through every instance."


class SearchPanel(QWidget):
    def __init__(self, hearing: Hearing) -> None:
        super().__init__()
        self._hearing, self._session = hearing, hearing.model.session
        self.query, self.count = QLineEdit(placeholderText="Phones to find", clearButtonEnabled=True), OneLine("faint")
        self.table: Table[Hit] = Table(
            [
                Column("Utterance", lambda hit: hit.utterance, 11, keeps_end=True),
                Column("Phones", lambda hit: hit.context),
                Column("ms", lambda hit: 1000 * (hit.end - hit.start) / hearing.model.rate, 5, ".0f"),
            ],
            _HINT,
        )
        self.setLayout(column(self.query, self.table, self.count, grow=1, margin=2))
        self.setFocusProxy(self.query)
        self.table.allow_many(lambda hit: hit)
        self.query.returnPressed.connect(lambda: self.search(self.query.text()))
        self.table.picked.connect(self._visit)

    def search(self, query: str) -> None:
        utterances = self._session.project.utterances
        self.query.setText(query)
        self._session.jobs.start(
            "Searching", lambda progress: find_phones(utterances, query, progress), self._show, self._fail
        )

    def _show(self, hits: list[Hit]) -> None:
        self.table.empty_text = "The corpus has no such sequence." if self.query.text().strip() else _HINT
        self.table.is_amiss = False
        self.table.clearSelection()
        self.table.set_rows(hits)
        self.count.setText("")
        # A user who has gone on to other work keeps both the focus and the editor's selection.
        if hits and self.isAncestorOf(self.window().focusWidget() or self.window()):
            self.table.step(1)

    def _fail(self, error: BaseException) -> None:
        self._show([])
        self.table.empty_text = sentence(str(error)) if isinstance(error, WorkbenchError) else _HINT
        self.table.is_amiss = isinstance(error, WorkbenchError)

    def _visit(self, hit: Hit) -> None:
        self.count.setText(f"{self.table.currentIndex().row() + 1:,} of {len(self.table.rows):,}")
        self._hearing.model.tier = Tier.PHONES
        self._hearing.model.show_stretch(hit.utterance, hit.start, hit.end)
        self._hearing.play_around()
