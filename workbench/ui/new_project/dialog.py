"""The dialog that makes a project from a corpus."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.formats.encodings import CODE_PAGES
from workbench.progress import Progress
from workbench.project.language_choice import CorpusSurvey, survey_corpus
from workbench.project.project import Project, is_project
from workbench.ui.dialogs import Form, sentence, with_browse
from workbench.ui.jobs import Jobs
from workbench.ui.new_project.language_chooser import LanguageChooser
from workbench.ui.refusals import report
from workbench.ui.widgets import OneLine, holder, row

SURVEY_LANE = "Looking at the corpus"
_UNDECODED = "The transcripts' encoding cannot be told. Choose the one in which they read rightly."


class NewProjectForm(Form):
    """Asks for the project's folder, the transcripts' encoding and the language, and shows what each choice gives.

    `start` is given the function that makes the project.
    """

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        survey: CorpusSurvey,
        folder: Path,
        start: Callable[[Callable[[Progress], Project]], object],
    ) -> None:
        intro = f"Build a voice from {survey.corpus}? That folder is only read: your work goes into a project."
        super().__init__(parent, "New project", "Build the voice", self._make, intro)
        self._jobs, self._survey, self._start, self._is_open = jobs, survey, start, True
        self.place, self.encoding, self.excerpt = QLineEdit(str(folder)), QComboBox(), OneLine()
        self.encoding.setAccessibleName("Encoding")
        self.encoding.addItem("Unicode, or detect", "")
        for code, name in CODE_PAGES.items():
            self.encoding.addItem(name, code)
        self.encoding.currentIndexChanged.connect(self._survey_again)
        self.language = LanguageChooser(jobs)
        self.finished.connect(self._stop)
        self.setMinimumWidth(820)
        self._show(survey)
        self.ask(
            ("Project folder", with_browse(self.place, self)),
            ("Text encoding", holder(row(self.encoding, self.excerpt, grow=1))),
            ("Language", self.language),
        )

    def _survey_again(self) -> None:
        self.excerpt.setText("Reading the transcripts…")
        work = partial(survey_corpus, self._survey.corpus, self.encoding.currentData())
        self._jobs.start(SURVEY_LANE, work, self._show, partial(report, show=self._complain))

    def _show(self, survey: CorpusSurvey) -> None:
        if self._is_open and survey.encoding == self.encoding.currentData():
            self._survey = survey
            self.excerpt.setText(_UNDECODED if survey.is_undecoded else survey.excerpt)
            self.problem.hide()
            self.language.offer(survey)

    def _complain(self, message: str) -> None:
        if self._is_open:
            self.excerpt.setText(sentence(message))

    def _make(self) -> None:
        survey, target = self._survey, Path(self.place.text()).expanduser()
        if not self.place.text().strip() or is_project(target):
            raise WorkbenchError("choose a folder that does not hold a project yet")
        if survey.encoding != self.encoding.currentData():
            raise WorkbenchError("the transcripts have not been read in this encoding yet")
        if survey.is_undecoded:
            raise WorkbenchError("choose the transcripts' encoding")
        self._start(partial(self.language.accepted_choice().create_project, target, survey))

    def _stop(self) -> None:
        self._is_open = False
        self._jobs.cancel(SURVEY_LANE)
        self.language.stop()
