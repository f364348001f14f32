"""The dialog that makes a project from a corpus."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.formats.encodings import CODE_PAGES
from workbench.progress import Progress
from workbench.project.corpus_choices import CorpusChoices
from workbench.project.language_choice import CorpusSurvey, survey_corpus
from workbench.project.project import Project, is_project
from workbench.ui.dialogs import Form, sentence, with_browse
from workbench.ui.jobs import Jobs
from workbench.ui.new_project.language_chooser import LanguageChooser
from workbench.ui.new_project.reading_chooser import ReadingChooser
from workbench.ui.new_project.recording_preview import RecordingPreview
from workbench.ui.playback import Playback
from workbench.ui.refusals import report
from workbench.ui.widgets import OneLine, holder, row

SURVEY_LANE = "Looking at the corpus"
_HEIGHT = 620
_UNDECODED = "The transcripts' encoding cannot be told. Choose the one in which they read rightly."


class NewProjectForm(Form):
    """Shows how a corpus was understood, lets the user correct that, and asks for the project's folder.

    `start` is given the function that makes the project.
    """

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        playback: Playback,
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
        self._refusal = ""
        """Why the corpus cannot be read with the present choices."""
        self.reading = ReadingChooser()
        self.reading.changed.connect(self._survey_again)
        self.recordings = RecordingPreview(survey.corpus, jobs, playback)
        self.language = LanguageChooser(jobs)
        self.language.setMinimumHeight(200)
        self.finished.connect(self._stop)
        self.setMinimumWidth(940)
        self._show(survey)
        self.ask(
            ("Project folder", with_browse(self.place, self)),
            ("Transcripts", self.reading),
            ("Text encoding", holder(row(self.encoding, self.excerpt, grow=1))),
            ("Recordings", self.recordings),
            ("Language", self.language),
        )
        self.resize(self.width(), _HEIGHT)

    @property
    def _choices(self) -> CorpusChoices:
        return replace(self.reading.choices, encoding=self.encoding.currentData())

    def _survey_again(self) -> None:
        self._refusal = ""
        self.excerpt.setText("")
        self.recordings.withdraw("Reading the transcripts…")
        work = partial(survey_corpus, self._survey.corpus, self._choices)
        self._jobs.start(SURVEY_LANE, work, self._show, partial(report, show=partial(self._complain, self._choices)))

    def _show(self, survey: CorpusSurvey) -> None:
        if self._is_open and survey.choices == self._choices:
            self._survey = survey
            self.excerpt.setText(_UNDECODED if survey.is_undecoded else survey.excerpt)
            self.problem.hide()
            self.reading.offer(survey.listing.understood)
            self.recordings.offer(survey.listing)
            self.language.offer(survey)

    def _complain(self, choices: CorpusChoices, message: str) -> None:
        if self._is_open and choices == self._choices:
            self._refusal = message
            self.recordings.withdraw(sentence(message), is_amiss=True)

    def _make(self) -> None:
        survey, target = self._survey, Path(self.place.text()).expanduser()
        if not self.place.text().strip() or is_project(target):
            raise WorkbenchError("choose a folder that does not hold a project yet")
        if survey.choices != self._choices:
            raise WorkbenchError(self._refusal or "the transcripts are still being read; try again in a moment")
        if survey.is_undecoded:
            raise WorkbenchError("choose the transcripts' encoding")
        self._start(partial(self.language.accepted_choice().create_project, target, survey))

    def _stop(self) -> None:
        self._is_open = False
        self._jobs.cancel(SURVEY_LANE)
        self.recordings.stop()
        self.language.stop()
