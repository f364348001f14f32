"""Gets from a path to an open, built project, asking what has to be asked."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.errors import WorkbenchError
from workbench.locations import user_data
from workbench.progress import Progress, as_one_bar
from workbench.project.corpus_choices import DETECTED
from workbench.project.default_folders import demo_project, project_for
from workbench.project.demo import DEMO_CREDIT, DEMO_STAGES, create_demo
from workbench.project.project import NoRecordings, Project, is_project
from workbench.project.store.corpus_place import CorpusMissing
from workbench.project.store.matching import NothingMatches
from workbench.text.languages.english import ENGLISH
from workbench.ui.dialogs import Form, show_error, with_browse
from workbench.ui.jobs import Jobs
from workbench.ui.playback import Playback
from workbench.ui.refusals import report
from workbench.ui.shell.mismatches import ask_about_mismatches

WORTH_ASKING_S = 2.0
_WARMING_UP = "Preparing the synthesiser"
_RESUMABLE = "Finished work is kept, so a build that is cancelled goes on from there the next time."


class Opener(QObject):
    began = Signal(str, str)
    """With a title and a note. Whatever project is open must be closed before this returns."""
    opened = Signal(object)
    gave_up = Signal(object)
    """With the project's folder, if it got as far as having one."""

    def __init__(self, window: QWidget, jobs: Jobs, playback: Playback) -> None:
        super().__init__(window)
        self._window, self._jobs, self._playback = window, jobs, playback

    def open(self, path: Path) -> None:
        """A project, or a corpus."""
        if is_project(path):
            self.start(f"Opening {path.resolve().name}", lambda progress: Project(path))
        elif is_project(folder := project_for(path)):
            self.open(folder)
        else:
            self._offer_project(path, folder)

    def start(
        self,
        title: str,
        get: Callable[[Progress], Project],
        note: str = _RESUMABLE,
        update: Callable[[Project, Progress], None] | None = None,
        stages: Mapping[str, float] | None = None,
    ) -> None:
        """With `stages`, one bar covers the whole of the work, as `as_one_bar` explains."""
        opened: list[Path] = []

        def work(progress: Progress) -> Project:
            progress = as_one_bar(progress, {**stages, _WARMING_UP: sum(stages.values()) / 20}) if stages else progress
            project = get(progress)
            opened.append(project.folder)
            try:
                if update:
                    update(project, progress)
                _warm_up(project, progress)
            except BaseException:
                project.close()
                raise
            return project

        def failed(error: BaseException) -> None:
            self.gave_up.emit(opened[0] if opened else None)
            if isinstance(error, CorpusMissing) and opened:
                self.ask_for_corpus(opened[0], Path(error.path))
            elif isinstance(error, NothingMatches) and opened:
                ask_about_mismatches(self._window, self, opened[0], error.state, "No voice was built. ")
            else:
                self._complain(error)

        def begin() -> None:
            self.began.emit(title, note)
            self._jobs.start(title, work, self.opened.emit, failed, lane="opening")

        self.after_asking(begin)

    def after_asking(self, leave: Callable[[], None]) -> None:
        """Leaving a project stops its jobs, so one that has been at work for a while is not given up unasked."""
        now, jobs = time.monotonic(), self._jobs.running.values()
        if job := next((job for job in jobs if now - job.started > WORTH_ASKING_S and job.lane != "opening"), None):
            intro = f"“{job.title}” is not finished, and would be stopped."
            Form(self._window, "Work in progress", "Stop it and go on", leave, intro).ask()
        else:
            leave()

    def open_demo(self) -> None:
        note = f"The first start takes about half a minute, and later ones a moment.\n\n{DEMO_CREDIT}"
        self.start("Preparing the demo voice", partial(create_demo, demo_project()), note, stages=DEMO_STAGES)

    def download_arctic(self) -> None:
        from workbench.project.download import ARCTIC_CREDIT, ARCTIC_URL, download_arctic

        def get(progress: Progress) -> Project:
            corpus = download_arctic(user_data() / "corpora", progress)
            folder = project_for(corpus)
            if is_project(folder):
                return Project(folder)
            return Project.create(folder, corpus, ENGLISH, progress, credit=ARCTIC_CREDIT)

        self.start("Downloading CMU ARCTIC and building its voice", get, f"From {ARCTIC_URL}")

    def record_voice(self, settings: QSettings) -> None:
        """Asks what is needed to record a new voice, and opens its empty project."""
        from workbench.project.takes.starting import recordable_languages
        from workbench.ui.new_project.record_voice import RecordVoiceForm

        start = partial(self.start, note="")
        ask = partial(RecordVoiceForm, self._window, self._jobs, self._playback, settings, start=start)
        self._jobs.start("Listing the languages", recordable_languages, ask, self._complain)

    def rebuild(self, folder: Path, corpus: Path | None = None) -> None:
        def update(project: Project, progress: Progress) -> None:
            if corpus:
                project.move_corpus(corpus)
            project.build(progress)

        self.start(f"Updating {folder.name} from its corpus", lambda progress: Project(folder), update=update)

    def ask_for_corpus(self, folder: Path, old: Path) -> None:
        place = QLineEdit(str(old))
        place.selectAll()

        def accept() -> None:
            corpus = Path(place.text()).expanduser()
            if not place.text().strip() or not corpus.is_dir():
                raise WorkbenchError("there is no such folder")
            self.rebuild(folder, corpus)

        intro = f"The corpus is no longer in {old}. Your corrections are safe. Where is it now?"
        form = Form(self._window, "Find the corpus", "Open", accept, intro)
        form.ask(("Corpus folder", with_browse(place, form)))

    def offer_text(self, project: Project) -> None:
        """Asks where a project that speaks only phones is to get pronunciations from, and builds it again."""
        from workbench.project.language_choice import survey_for_text
        from workbench.ui.new_project.dialog import SURVEY_LANE
        from workbench.ui.new_project.reading_text import ask_how_to_read

        folder = project.folder
        start = partial(self.start, f"Teaching {folder.name} to read", lambda progress: Project(folder), _RESUMABLE)
        ask = partial(ask_how_to_read, self._window, self._jobs, start=start)
        self._jobs.start(SURVEY_LANE, partial(survey_for_text, project), ask, self._complain)

    def _complain(self, error: BaseException) -> None:
        report(error, partial(show_error, self._window))

    def _offer_project(self, corpus: Path, folder: Path) -> None:
        from workbench.project.language_choice import survey_corpus
        from workbench.ui.new_project.dialog import SURVEY_LANE, NewProjectForm

        start = partial(self.start, f"Building a voice from {corpus.resolve().name}")
        ask = partial(NewProjectForm, self._window, self._jobs, self._playback, folder=folder, start=start)
        self._jobs.start(SURVEY_LANE, partial(survey_corpus, corpus, DETECTED), ask, self._complain)


def _warm_up(project: Project, progress: Progress) -> None:
    """Load or compile what the first sentence and the editor need, while progress is on show."""
    try:
        voice = project.voice(progress)
    except NoRecordings:
        return
    progress(_WARMING_UP, 0, 1)
    if voice.index.phone_counts[1:].any() and voice.index.phone_counts[0]:
        speak(voice, Request(voice.phoneset.names[1], is_phones=True), builtin_preset("default"))
    _ = project.utterance(voice.names[0]).match
