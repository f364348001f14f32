"""A list of languages beside a sample of what the chosen one makes of the corpus's words."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.project.language_choice import CorpusSurvey, LanguageChoice, Offer, sample_pronunciations
from workbench.ui.dialogs import ask_file, sentence
from workbench.ui.jobs import Jobs
from workbench.ui.refusals import report
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import button, column, holder, label, row, search_form

_LANE = "Pronouncing a sample"
DICTIONARY_KINDS = "Dictionaries (*.dict *.txt *.tsv *.lex *.scm *.out)"


class LanguageChooser(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._survey: CorpusSurvey | None = None
        self._chosen: Offer | None = None
        self._is_users_pick = False
        self._refusal = ""
        """Why the present choice does not work, once the sample has shown that."""
        self.advice = label(wrap=True)
        self.search = QLineEdit(placeholderText="Search the languages", clearButtonEnabled=True)
        self.languages: Table[Offer] = Table(
            [Column("Language", lambda offer: offer.name), Column("Code", lambda offer: offer.code, 11)],
            "No such language. Letters or a dictionary will serve for any.",
            sortable=False,
        )
        self.sample: Table[tuple[str, str]] = Table(
            [Column("Word of the corpus", lambda pair: pair[0], 18), Column("Pronunciation", lambda pair: pair[1])],
            sortable=False,
        )
        self.digraphs = QLineEdit(placeholderText="Letters that make one sound, such as ch sh ng")
        self.dictionary = QLineEdit(placeholderText="A file with a word and its phones on each line")
        browse = button(
            "Browse…", lambda: ask_file(self, "Choose a dictionary", DICTIONARY_KINDS, self._use_dictionary)
        )
        self._dictionary_row, self._details = holder(row(self.dictionary, browse, grow=0)), QFormLayout()
        self._details.addRow("Digraphs", self.digraphs)
        self._details.addRow("File", self._dictionary_row)
        both = row(column(self.search, self.languages, grow=1), column(self._details, self.sample, grow=1), grow=0)
        both.setStretch(1, 1)
        self.setLayout(column(self.advice, both, grow=1))
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setMinimumHeight(290)
        self.setFocusProxy(self.search)
        self.search.textChanged.connect(self._filter)
        self.languages.picked.connect(self._pick)
        self.digraphs.textChanged.connect(self._pronounce)
        self.dictionary.editingFinished.connect(self._pronounce)

    def offer(self, survey: CorpusSurvey) -> None:
        """Shows the languages for a corpus. Its guess is selected, unless the user has picked one."""
        self._survey = survey
        self.advice.setText(sentence(survey.advice))
        if not (self._is_users_pick and self._chosen in survey.offers):
            self._chosen = survey.guess
        self._list()
        self._pronounce()

    def accepted_choice(self) -> LanguageChoice:
        """Returns the choice, or raises `WorkbenchError` if there is none or it is known not to work."""
        choice = self._choice()
        if refusal := self._refusal:
            self._pronounce()  # The user may have mended the dictionary's file since.
            raise WorkbenchError(refusal)
        return choice

    def stop(self) -> None:
        """Must be called before the widget is deleted, since a job may still be at work for it."""
        self._survey = None
        self._jobs.cancel(_LANE)

    def _choice(self) -> LanguageChoice:
        if self._chosen is None:
            raise WorkbenchError("choose a language from the list")
        return self._chosen.choice(self.digraphs.text(), self.dictionary.text())

    def _list(self) -> None:
        wanted, offers = search_form(self.search.text().strip()), self._survey.offers if self._survey else ()
        found = [offer for offer in offers if wanted in search_form(f"{offer.name} {offer.code}")]
        self.languages.set_rows(sorted(found, key=lambda offer: not wanted or offer.code != wanted))
        self.languages.show_current(lambda offer: offer == self._chosen)

    def _filter(self) -> None:
        """Keeps the choice among the rows that can be seen, so that Enter never builds with a hidden one."""
        self._list()
        rows = self.languages.rows
        if not rows:
            self._pick(None)
        elif self._chosen not in rows or rows[0].code == self.search.text().strip():
            self.languages.selectRow(0)

    def _pick(self, offer: Offer | None) -> None:
        self._chosen, self._is_users_pick = offer, True
        self._pronounce()

    def _use_dictionary(self, path: object) -> None:
        self.dictionary.setText(str(path))
        self._pronounce()

    def _pronounce(self) -> None:
        self._details.setRowVisible(self.digraphs, bool(self._chosen and self._chosen.takes_digraphs))
        self._details.setRowVisible(self._dictionary_row, bool(self._chosen and self._chosen.takes_dictionary))
        self._refusal = ""
        self._jobs.cancel(_LANE)
        if (survey := self._survey) is None:
            return
        try:
            choice = self._choice()
        except WorkbenchError as error:
            self._show([], sentence(str(error)))
            return
        self._show([], "Pronouncing…")
        asked = survey, choice
        failed = partial(report, show=partial(self._refuse, asked))
        self._jobs.start(_LANE, partial(sample_pronunciations, *asked), partial(self._show_sample, asked), failed)

    def _is_current(self, asked: tuple[CorpusSurvey, LanguageChoice]) -> bool:
        try:
            return self._survey is asked[0] and self._choice() == asked[1]
        except WorkbenchError:
            return False

    def _show_sample(self, asked: tuple[CorpusSurvey, LanguageChoice], rows: list[tuple[str, str]]) -> None:
        if self._is_current(asked):
            self._show(rows, "There are no words to show. Without them, the voice is given phones and not text.")

    def _refuse(self, asked: tuple[CorpusSurvey, LanguageChoice], message: str) -> None:
        if self._is_current(asked):
            self._refusal = message
            self._show([], sentence(message))

    def _show(self, rows: list[tuple[str, str]], otherwise: str) -> None:
        self.sample.empty_text, self.sample.is_amiss = otherwise, bool(self._refusal)
        self.sample.set_rows(rows)
