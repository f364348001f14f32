"""The choice between the sentences that come with the program and a text of the user's own."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QRadioButton, QWidget

from workbench.errors import WorkbenchError
from workbench.project.language_choice import LanguageChoice
from workbench.project.reports.pools import has_pool
from workbench.project.takes.prompt_text import PromptText
from workbench.project.takes.starting import preview_prompts
from workbench.ui.dialogs import ask_file, sentence
from workbench.ui.jobs import Jobs
from workbench.ui.refusals import report
from workbench.ui.widgets import button, column, label, row

_LANE = "Reading the prompts"
_ABOUT_POOL = "The built-in sentences are short and easy. A language model wrote them to cover the sounds."
_ABOUT_OWN = "Any plain text will do, such as a story or your letters. It is split into sentences."
_NO_POOL = "Sentences come with the program only for English and Japanese."


class PromptChooser(QWidget):
    read = Signal()
    """When the reading of the user's file has ended, well or badly."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._choice: LanguageChoice | None = None
        self._asked: tuple[LanguageChoice, Path] | None = None
        self._answer: PromptText | str | None = None
        """The prompts for what was asked, or why there are none, or None while they are being read."""
        self.builtin, self.own = QRadioButton("The built-in sentences"), QRadioButton("My own text")
        self.file = QLineEdit(placeholderText="A text file")
        self.file.setAccessibleName("File of your own text")
        browse = button("Browse…", lambda: ask_file(self, "Choose a text to read", "Text (*.txt)", self._use_file))
        browse.setAccessibleName("Browse for a text")
        self.summary = label(role="faint", wrap=True)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.summary.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.setLayout(column(self.builtin, row(self.own, self.file, browse, grow=1), self.summary))
        self.builtin.setChecked(True)
        self.own.toggled.connect(self._read)
        self.file.textEdited.connect(lambda: self.own.setChecked(True))
        self.file.editingFinished.connect(self._read)

    @property
    def is_reading(self) -> bool:
        return self._asked is not None and self._answer is None

    def set_language(self, choice: LanguageChoice | None) -> None:
        self._choice = choice
        offers_pool = choice is not None and has_pool(choice.language())
        self.builtin.setEnabled(offers_pool)
        if not offers_pool:
            self.own.setChecked(True)
        elif not self.file.text().strip():
            self.builtin.setChecked(True)
        self._read()

    def accepted_text(self) -> PromptText | None:
        """Returns the user's prompts, or None for the built-in ones. Raises `WorkbenchError` if there are none yet."""
        self._read()
        if self.builtin.isChecked():
            return None
        if self._asked is None:
            raise WorkbenchError("choose a text file to read from")
        if self._answer is None:
            raise WorkbenchError("the text is still being read; recording starts in a moment")
        if isinstance(self._answer, str):
            self._asked = None  # The user may mend the file before trying again.
            raise WorkbenchError(self._answer)
        return self._answer

    def stop(self) -> None:
        """Must be called before the widget is deleted, since a job may still be at work for it."""
        self._choice = self._asked = None
        self._jobs.cancel(_LANE)

    def _use_file(self, path: Path) -> None:
        self.file.setText(str(path))
        self._asked = None
        self.own.setChecked(True)
        self._read()

    def _read(self) -> None:
        typed = self.file.text().strip() if self.own.isChecked() else ""
        path = Path(os.path.expanduser(typed))  # noqa: PTH111 (Path's raises if "~name" is no user)
        asked = (self._choice, path) if self._choice and typed else None
        if asked and asked == self._asked:
            return
        self._asked, self._answer = asked, None
        self._jobs.cancel(_LANE)
        if asked:
            self._say("Reading the text…")
            show = partial(self._show, asked)
            self._jobs.start(_LANE, partial(preview_prompts, *asked), show, partial(report, show=show))
        elif self.builtin.isChecked():
            self._say(_ABOUT_POOL)
        else:
            self._say(_ABOUT_OWN if self.builtin.isEnabled() else f"{_NO_POOL} {_ABOUT_OWN}")

    def _show(self, asked: tuple[LanguageChoice, Path], answer: PromptText | str) -> None:
        if asked is self._asked:
            self._answer = answer
            self._say(sentence(answer), "warning") if isinstance(answer, str) else self._say(answer.summary(), "")
            self.read.emit()

    def _say(self, text: str, role: str = "faint") -> None:
        self.summary.setText(text)
        self.summary.setProperty("role", role)
        self.summary.style().polish(self.summary)
        self.file.setAccessibleDescription(text)
