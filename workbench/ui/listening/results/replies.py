"""The tab that shows what the listeners said about themselves."""

from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.listening.analysis.replies import Replies, Respondent
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import column

_WIDEST = 44


class RepliesTab(QWidget):
    """Its first row sums up the listeners who count, and the others give each listener's replies."""

    def __init__(self) -> None:
        super().__init__()
        self.table: Table[Respondent] | None = None
        self._shown, self._layout = Replies(), column()
        self.setLayout(self._layout)

    def show_replies(self, replies: Replies) -> None:
        tallies = tuple(map(replies.tally, range(len(replies.questions))))
        if self.table is None or replies.questions != self._shown.questions:
            if self.table is not None:
                self.table.hide()
                self.table.deleteLater()
            columns = [
                Column(
                    question.text, partial(_reply, at), min(max(len(question.text), 24), _WIDEST), help=question.text
                )
                for at, question in enumerate(replies.questions)
            ]
            self.table = Table([Column("Listener", _name, 20), *columns], sortable=False)
            self.table.horizontalHeader().setStretchLastSection(True)
            self.table.setAccessibleName("Replies about the listeners")
            self._layout.addWidget(self.table)
        self._shown = replies
        self.table.set_rows([Respondent("All who count", True, tallies), *replies.respondents])


def _name(respondent: Respondent) -> str:
    return respondent.listener + " (not counted)" * (not respondent.included)


def _reply(at: int, respondent: Respondent) -> str:
    return respondent.replies[at]
