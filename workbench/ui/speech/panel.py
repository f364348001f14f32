"""The text box above the lattice, and the summary below it."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from workbench.engine.pipeline import Request
from workbench.ui.dialogs import ask_file
from workbench.ui.lattice.key import KeyButton
from workbench.ui.speech.model import SpeechModel
from workbench.ui.speech.text_box import TextBox
from workbench.ui.widgets import OneLine, button, column, label, row, tooltip

_TEXT_SHARE = 0.17
"""The most of the panel's height that the text box takes."""


class SpeechPanel(QWidget):
    def __init__(self, model: SpeechModel, lattice: QWidget) -> None:
        super().__init__()
        self.model = model
        self.text = TextBox()
        self._shown: Request | None = None
        self._typed: Request | None = None
        self._spoken_text = ""
        """The request's text as the box holds it, which may differ in its line ends."""
        self.phones = QCheckBox("Phones")
        self.phones.setToolTip(tooltip("The text is phone symbols between spaces."))
        self.phones.setEnabled(model.session.project.language.reads_text)
        self.speak_button = button("Speak", self.speak_or_stop, "Speak the text (Enter)", "primary")
        self.speak_button.setFixedWidth(self.fontMetrics().horizontalAdvance("Speak") + 44)
        self.summary, self.notices = OneLine("faint"), OneLine("warning")
        self.page = QSpinBox(prefix="Page ", minimum=1)
        self.page.setKeyboardTracking(False)
        top = row(self.text, self.speak_button, self.phones, grow=0)
        for widget in (self.speak_button, self.phones):
            widget.setFixedHeight(self.speak_button.sizeHint().height())
            top.setAlignment(widget, Qt.AlignmentFlag.AlignTop)
        self.unspoken = label("The text has changed. Press Enter to speak it.", "warning")
        self.page.setFixedHeight(self.fontMetrics().height() + 4)
        bottom = row(self.summary, self.unspoken, self.page, KeyButton(), grow=0)
        for line in (top, bottom):
            line.setContentsMargins(4, 0, 4, 0)
        self.notices.setIndent(4)
        layout = column(top, lattice, self.notices, bottom, grow=1)
        layout.setSpacing(2)
        self.setLayout(layout)
        self.text.textChanged.connect(self._mark_unspoken)
        self.phones.toggled.connect(self._mark_unspoken)
        self.text.entered.connect(self.speak)
        self.phones.toggled.connect(self._prompt)
        self.page.valueChanged.connect(lambda number: model.turn_to(number - 1))
        model.changed.connect(self._refresh)
        model.unchanged.connect(lambda: self.summary.setText(f"{self.summary.text()}   It sounds the same."))
        model.request_changed.connect(self._show_request)
        model.session.playback.moved.connect(self._name_button)
        self._show_request()
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(900, 420)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.text.limit_height(round(_TEXT_SHARE * self.height()))

    def speak(self) -> None:
        self._typed = request = Request(self.text.toPlainText(), self.phones.isChecked())
        self.model.say_edited(
            self.model.request if self.model.request.like and request.text == self.model.request.text else request
        )

    def speak_or_stop(self) -> None:
        playback = self.model.session.playback
        playback.stop() if playback.owner is self.model else self.speak()

    def ask_recording(self) -> None:
        def copy_recording(path: Path) -> None:
            from workbench.project.copy_synthesis import speech_to_copy  # It brings every reader of labels with it.

            project = self.model.session.project
            self.model.session.jobs.start(
                "Analysing the recording",
                lambda progress: speech_to_copy(project.voice(progress), project.judge.acoustics, path),
                lambda speech: self.model.say(Request(f"[like {path.name}]", like=speech)),
            )

        ask_file(self, "Choose a recording to copy", "Audio (*.wav *.flac *.mp3 *.ogg)", copy_recording)

    def export_wav(self) -> None:
        from workbench.formats.sound.sound_output import SoundOutput
        from workbench.ui.sound_export import ask_speech_file

        ask_speech_file(self.model.session, self, self.model.request, self.model.preset, ".wav", SoundOutput())

    def _prompt(self) -> None:
        example = " ".join(self.model.session.project.phoneset.names[1:6])
        what = f"phones between spaces, such as “{example}”," if self.phones.isChecked() else "a sentence"
        self.text.setPlaceholderText(f"Type {what} and press Enter")

    def _show_request(self) -> None:
        if self._shown is not self.model.request:
            # What was typed here may arrive late, and must not replace what has been typed since.
            is_typed = self.model.request is self._typed
            if not is_typed and self.text.toPlainText() != self.model.request.text:
                self.text.setPlainText(self.model.request.text)
            self._spoken_text = self.model.request.text if is_typed else self.text.toPlainText()
            self.phones.setChecked(self.model.request.is_phones)
        self._shown = self.model.request
        self._prompt()
        self._refresh()

    def _mark_unspoken(self) -> None:
        request = self.model.request
        is_same = self.text.toPlainText() == self._spoken_text
        self.unspoken.setVisible(
            bool(self.model.passage) and not (is_same and self.phones.isChecked() == request.is_phones)
        )

    def _name_button(self) -> None:
        self.speak_button.setText("Stop" if self.model.session.playback.owner is self.model else "Speak")

    def _refresh(self) -> None:
        model, passage = self.model, self.model.passage
        self.page.setVisible(len(model.pages) > 1)
        self.page.blockSignals(True)
        self.page.setMaximum(max(len(model.pages), 1))
        self.page.setSuffix(f" of {len(model.pages)}")
        self.page.setValue(model.page + 1)
        self.page.blockSignals(False)
        self.notices.setText(" ".join(model.notices))
        self._mark_unspoken()
        self.notices.setVisible(bool(self.notices.text()))
        if passage is None:
            self.summary.setText("")
            return
        units, runs, costs = len(passage.chosen), len(passage.run_bounds) - 1, passage.local_costs
        changed = f"   units changed: {model.changed_columns.sum()}" if model.changed_columns.any() else ""
        self.summary.setText(
            f"{passage.starts_s[-1]:.2f} s   {units} units in {runs} runs ({units / runs:.1f} a run)   "
            f"cost: mean {costs.mean():.2f}, RMS {np.sqrt(np.mean(costs**2)):.2f}, largest {costs.max():.2f}{changed}"
        )
