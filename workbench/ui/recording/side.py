"""The column beside the prompt: the voice so far, and how recording is set up."""

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QComboBox, QLineEdit, QProgressBar, QWidget

from workbench.plurals import count_of
from workbench.project.reports.pools import has_pool
from workbench.project.takes import prompts
from workbench.ui.dialogs import ask_file, sentence
from workbench.ui.microphone import MicrophoneChooser
from workbench.ui.new_project.room_check import RoomCheckDialog
from workbench.ui.recording.growth import Growth
from workbench.ui.recording.model import Advance, Booth, Phase
from workbench.ui.widgets import STRETCH, OneLine, button, column, label, row

_ADVANCE = "recording/advance"


class SideColumn(QWidget):
    def __init__(self, booth: Booth, growth: Growth, settings: QSettings) -> None:
        super().__init__()
        self._booth, self._growth, self._settings = booth, growth, settings
        script, history = booth.script, booth.session.project.history
        self.minutes, self.count = label(role="title"), label(role="faint")
        self.coverage, self.covered = QProgressBar(textVisible=False), label(wrap=True)
        self.coverage.setAccessibleName("Share of the sounds that are recorded")
        self.coverage.setFixedHeight(10)
        self.sentence = QLineEdit(script.wanted, placeholderText="Type a sentence that matters to you", maxLength=500)
        self.sentence.setAccessibleName("A sentence to hear in your voice")
        self.sentence.setCursorPosition(0)
        self.speak_button = button("Hear it in your voice (V)", self.speak)
        self.note = label(role="faint", wrap=True)
        self.microphone, self.advance, self.source = MicrophoneChooser(booth.source), QComboBox(), OneLine("faint")
        self.advance.setAccessibleName("How a take ends")
        self.advance.addItems([each.value for each in Advance])
        booth.advance = Advance.__members__.get(str(settings.value(_ADVANCE)), Advance.BY_KEY)
        self.advance.setCurrentText(booth.advance.value)
        self.room = button("Check the level and the room…", self._check_room)
        self.own_text = button("Use my own text…", self._ask_text, "Read sentences from a text file")
        self.builtin = button("Use the built-in", lambda: booth.attempt(lambda: script.use_text(None)))
        self.builtin.setAccessibleName("Use the built-in sentences")
        self.unskip = button("", lambda: booth.attempt(lambda: prompts.restore_skipped(history)))
        layout = column(
            *(label("Your voice so far", "heading"), self.minutes, self.count, self.coverage, self.covered),
            *(self.sentence, self.speak_button, self.note, STRETCH),
            *(label("Microphone", "heading"), self.microphone, self.room, self.advance),
            *(label("Sentences", "heading"), self.source, row(self.own_text, self.builtin), self.unskip),
        )
        for index in (13, 5):
            layout.insertSpacing(index, 12)
        self.setLayout(layout)
        self.setFixedWidth(46 * self.fontMetrics().averageCharWidth())
        self.sentence.returnPressed.connect(self.speak)
        self.sentence.editingFinished.connect(lambda: script.want(self.sentence.text().strip()))
        self.advance.currentTextChanged.connect(self._set_advance)
        for signal in (booth.changed, growth.changed):
            signal.connect(self._refresh)
        self._refresh()

    def speak(self) -> None:
        if self._booth.phase == Phase.READY:
            self._booth.script.want(self.sentence.text().strip())
            self._growth.speak(self._booth.script.wanted or self._booth.session.project.language.greeting)

    def _check_room(self) -> None:
        session = self._booth.session
        RoomCheckDialog(self.window(), session.jobs, session.playback, self._settings).open()

    def _ask_text(self) -> None:
        ask_file(self, "Choose a text to read", "Text (*.txt)", self._booth.script.use_file)

    def _set_advance(self, text: str) -> None:
        self._booth.advance = Advance(text)
        self._settings.setValue(_ADVANCE, self._booth.advance.name)

    def _refresh(self) -> None:
        growth, script, project = self._growth, self._booth.script, self._booth.session.project
        minutes, seconds = divmod(round(growth.duration_s), 60)
        self.minutes.setText(f"{minutes} min {seconds} s" if minutes else f"{seconds} s")
        self.count.setText(f"of speech, in {count_of(growth.count, 'sentence')}")
        percent = int(100 * script.coverage.share) if script.coverage else 0
        self.coverage.setValue(percent)
        self.coverage.setToolTip(sentence(str(script.coverage)) if script.coverage else "")
        self.covered.setText(f"It has {percent}% of the sounds that these sentences need." if script.coverage else "")
        self.note.setText(growth.note)
        self.source.setText(f"From {script.source_name}" if script.source_name else "")
        skipped = prompts.skipped_prompts(project.history)
        self.unskip.setText(f"Bring back {count_of(len(skipped), 'skipped sentence')}")
        self.unskip.setVisible(bool(skipped))
        self.builtin.setVisible(has_pool(project.language) and script.source_name not in ("", prompts.BUILTIN_NAME))
        is_ready = self._booth.phase == Phase.READY
        self.speak_button.setEnabled(is_ready)
        for widget in (self.microphone, self.room, self.own_text, self.builtin, self.unskip):
            widget.setEnabled(is_ready and not project.refusal)
