"""The dialog that lets a project which speaks only phones come to read text."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from workbench.formats.encodings import reading_in
from workbench.progress import Progress
from workbench.project.language_change import change_language
from workbench.project.language_choice import CorpusSurvey
from workbench.project.project import Project
from workbench.ui.dialogs import Form
from workbench.ui.jobs import Jobs
from workbench.ui.new_project.language_chooser import LanguageChooser

_INTRO = "With pronunciations in its own phones, this voice can speak text. Its labels and your corrections are kept."


def ask_how_to_read(
    parent: QWidget, jobs: Jobs, survey: CorpusSurvey, start: Callable[[Callable[[Project, Progress], None]], object]
) -> None:
    """`start` is given the function that changes the project and builds it again."""
    chooser = LanguageChooser(jobs)

    def accept() -> None:
        language = chooser.accepted_choice().language()

        def update(project: Project, progress: Progress) -> None:
            with reading_in(project.encoding):
                change_language(project, language, progress)
            project.build(progress)

        start(update)

    form = Form(parent, "Speak text", "Build the voice", accept, _INTRO)
    form.setMinimumWidth(820)
    form.finished.connect(chooser.stop)
    chooser.search.hide()
    chooser.setFocusProxy(chooser.languages)
    chooser.offer(survey)
    form.ask(("Pronunciations", chooser))
