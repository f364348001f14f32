"""The corpus list's widget."""

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLineEdit, QWidget

from workbench.project.reports.overview import State, Summary, summarise
from workbench.ui.editor.model import EditorModel
from workbench.ui.review.model import ReviewModel
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import column, row, search_form, tooltip


class CorpusPanel(QWidget):
    def __init__(self, editor: EditorModel, review: ReviewModel) -> None:
        super().__init__()
        self._editor, self._review = editor, review
        self._summaries: list[Summary] = []
        self.filter = QLineEdit(placeholderText="Filter by name or text", clearButtonEnabled=True)
        self.state, self.least = QComboBox(), QDoubleSpinBox(prefix="≥ ", decimals=0, maximum=99)
        self.state.setAccessibleName("State")
        self.least.setAccessibleName("Least score")
        self.state.addItems(["any state", *State])
        self.least.setToolTip(tooltip("Show only utterances whose score is at least this."))
        self.table: Table[Summary] = Table(
            [
                Column("Name", lambda each: each.name, 11, keeps_end=True),
                Column("Text", self._text),
                Column("State", lambda each: each.state, 8),
                Column("Score", lambda each: each.score or None, 6, ".1f", "That of the utterance's worst suspect."),
            ],
            "No utterance matches the filter.",
        )
        self.setLayout(column(row(self.filter, self.state, self.least, grow=0), self.table, margin=2))
        self.setFocusProxy(self.table)
        self.table.allow_many(lambda summary: summary.name)
        for signal in (self.filter.textChanged, self.state.activated, self.least.valueChanged):
            signal.connect(self._apply_filter)
        self.table.picked.connect(lambda summary: editor.open(summary.name))
        editor.opened.connect(self._show_current)
        review.changed.connect(self._refresh)

    def _text(self, summary: Summary) -> str:
        if not summary.is_readable:
            return f"(unusable file) {summary.text}".strip()
        can_be_typed = summary.state == State.SET_ASIDE and self._editor.session.project.language.reads_text
        return summary.text or ("(press T to type it)" if can_be_typed else "")

    def _refresh(self) -> None:
        def show(summaries: list[Summary]) -> None:
            self._summaries = summaries
            self._apply_filter()

        session, suspects = self._editor.session, dict(self._review.by_utterance)
        session.jobs.start("Listing the corpus", lambda progress: summarise(session.project, suspects), show)

    def _apply_filter(self) -> None:
        wanted, least = search_form(self.filter.text()), self.least.value()
        state = self.state.currentText() if self.state.currentIndex() else None
        rows = [each for each in self._summaries if each.score >= least and state in (None, each.state)]
        self.table.set_rows(
            [each for each in rows if wanted in search_form(f"{each.name} {each.text}")] if wanted else rows
        )
        if len(self.table.selected) < 2:
            self._show_current()

    def _show_current(self) -> None:
        name = self._editor.name
        self.table.show_current(lambda summary: summary.name == name)
