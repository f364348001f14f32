"""The dialog that starts a voice from nothing but a microphone."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.locations import user_data
from workbench.progress import Progress
from workbench.project.language_choice import LanguageChoice, Offer
from workbench.project.project import Project
from workbench.project.takes.starting import free_name, new_folder, start_project
from workbench.ui.dialogs import Form, ask_file, with_browse
from workbench.ui.jobs import Jobs
from workbench.ui.microphone import MicrophoneChooser, microphone_for
from workbench.ui.new_project.language_chooser import DICTIONARY_KINDS
from workbench.ui.new_project.prompt_chooser import PromptChooser
from workbench.ui.new_project.room_check import RoomCheckPanel
from workbench.ui.playback import Playback
from workbench.ui.widgets import button, holder, row

_INTRO = "You read sentences aloud, one at a time, and hear your voice grow. You can stop and go on another day."


class RecordVoiceForm(Form):
    """`start` is given a title, and the function that makes the project."""

    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        playback: Playback,
        settings: QSettings,
        languages: list[Offer],
        start: Callable[[str, Callable[[Progress], Project]], object],
    ) -> None:
        super().__init__(parent, "Record a voice", "Start recording", self._make, _INTRO)
        self._languages, self._start = languages, start
        self._awaits_text = False
        projects = user_data() / "projects"
        self.name, self.place = QLineEdit(free_name(projects)), QLineEdit(str(projects))
        self.name.selectAll()
        self.place.setAccessibleName("Folder to keep the voice in")
        self.language = QComboBox(maxVisibleItems=16)
        self.language.addItems([offer.name for offer in languages])
        self.digraphs = QLineEdit(placeholderText="Letters that make one sound, such as ch sh ng")
        self.dictionary = QLineEdit(placeholderText="A file with a word and its phones on each line")
        self.dictionary.setAccessibleName("Dictionary")
        browse = button("Browse…", lambda: ask_file(self, "Choose a dictionary", DICTIONARY_KINDS, self._use_file))
        self._dictionary_row = holder(row(self.dictionary, browse, grow=0))
        self.prompts = PromptChooser(jobs)
        self.source = microphone_for(self, playback, settings)
        self.microphones, self.room = MicrophoneChooser(self.source), RoomCheckPanel(self.source, jobs)
        self.language.currentIndexChanged.connect(self._follow_language)
        self.digraphs.editingFinished.connect(self._follow_language)
        self.dictionary.editingFinished.connect(self._follow_language)
        self.prompts.read.connect(self._go_on)
        self.setMinimumWidth(700)
        self.fields.setVerticalSpacing(10)
        self.ask(
            ("Name", self.name),
            ("Keep it in", with_browse(self.place, self)),
            ("Language", self.language),
            ("Digraphs", self.digraphs),
            ("Dictionary", self._dictionary_row),
            ("What to read", self.prompts),
            ("Microphone", self.microphones),
            ("Level and room", self.room),
        )
        self._follow_language()
        self.source.look_again()

    def done(self, result: int) -> None:
        self.room.stop()
        self.prompts.stop()
        super().done(result)

    def _choice(self) -> LanguageChoice:
        return self._languages[self.language.currentIndex()].choice(self.digraphs.text(), self.dictionary.text())

    def _use_file(self, path: Path) -> None:
        self.dictionary.setText(str(path))
        self._follow_language()

    def _follow_language(self) -> None:
        offer = self._languages[self.language.currentIndex()]
        self.fields.setRowVisible(self.digraphs, offer.takes_digraphs)
        self.fields.setRowVisible(self._dictionary_row, offer.takes_dictionary)
        self._awaits_text = False
        self.problem.hide()
        try:
            self.prompts.set_language(self._choice())
        except WorkbenchError:  # It is said when the form is accepted.
            self.prompts.set_language(None)

    def _go_on(self) -> None:
        if self._awaits_text:
            self.accept()

    def _make(self) -> None:
        choice = self._choice()
        choice.language()
        self.prompts.set_language(choice)
        try:
            text = self.prompts.accepted_text()
        finally:
            self._awaits_text = self.prompts.is_reading
        folder = new_folder(self.place.text(), self.name.text())
        self._start(f"Making {folder.name}", partial(start_project, folder, choice, text))
