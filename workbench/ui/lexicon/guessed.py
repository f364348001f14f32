"""The list of the corpus's words whose pronunciation was guessed."""

from functools import partial

from workbench.plurals import count_of
from workbench.project.reports.guessed_words import GuessedWord, guessed_words
from workbench.project.store.history import Kind, Step
from workbench.ui.dialogs import sentence
from workbench.ui.refusals import report
from workbench.ui.session import Session
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import LazyPanel, column, label

_TITLE = "Guessed in the corpus"


class GuessedList(LazyPanel):
    """Reads the transcripts in a job when it is first seen, and again after a change that may alter the list."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._is_stale = session, True
        self.title = label(_TITLE)
        self.table: Table[GuessedWord] = Table(
            [
                Column("Word", lambda word: word.text, 16),
                Column("Times", lambda word: word.count, 6, ",", "How often the transcripts have the word"),
                Column("Pronunciation", lambda word: word.pronunciation),
            ],
            "Reading the transcripts…",
        )
        self.table.setAccessibleName("Guessed words")
        self.setLayout(column(self.title, self.table, grow=1))
        session.edited.connect(self._follow)

    def refresh(self) -> None:
        if self._is_stale:
            self._is_stale = False
            work, failed = partial(guessed_words, self._session.project), partial(report, show=self._complain)
            self._session.jobs.start("Looking for guessed words", work, self._show, failed)

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.LEXICON, Kind.SCRIPT, Kind.TAKE):
            self._is_stale = True
            self.refresh_if_on_show()

    def _show(self, words: list[GuessedWord]) -> None:
        self.title.setText(f"{_TITLE}: {count_of(len(words), 'word')}")
        self.table.empty_text, self.table.is_amiss = "No word's pronunciation had to be guessed.", False
        self.table.set_rows(words)

    def _complain(self, message: str) -> None:
        self._is_stale = True
        self.table.empty_text, self.table.is_amiss = sentence(message), True
        self.table.set_rows([])
