"""The check of the level and the room: a few seconds of listening, and a verdict in plain words."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from workbench.project.takes.room import RoomCheck, check_room
from workbench.ui.dialogs import sentence
from workbench.ui.jobs import Jobs
from workbench.ui.microphone import LevelMeter, MicrophoneInput, microphone_for
from workbench.ui.playback import Playback
from workbench.ui.widgets import button, column, label, row

_LANE = "Checking the level and the room"
# The first moment is left out, since it has the click of the button and the device's settling.
_SETTLED_S, _SPOKEN_S, _WHOLE_S = 0.4, 5.0, 7.0
_CHECK = "Check the sound"
_INVITATION = (
    "Sit as you will while recording, and press “Check the sound”. Say any sentence in your usual voice, and then stay "
    "silent. The microphone is on for seven seconds, and nothing is saved."
)


class RoomCheckPanel(QWidget):
    """Has the microphone open only while it listens."""

    def __init__(self, source: MicrophoneInput, jobs: Jobs) -> None:
        super().__init__()
        self._source, self._jobs = source, jobs
        self._is_listening = self._is_awaited = False
        self.result: RoomCheck | None = None
        self.check = button(_CHECK, self._toggle)
        self.check.setAccessibleDescription(_INVITATION)
        self.meter, self.words = LevelMeter(source), label(_INVITATION, "faint", wrap=True)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.words.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.check.setMinimumWidth(self.check.sizeHint().width())
        self.setLayout(column(row(self.check, self.meter, grow=1), self.words, grow=1))
        self.setFocusProxy(self.check)
        source.heard.connect(self._listen)
        source.changed.connect(self._follow)

    def stop(self) -> None:
        """Must be called before the widget is deleted, since a job may still be at work for it."""
        self._source.close()
        self._is_awaited = False
        self._jobs.cancel(_LANE)

    def _toggle(self) -> None:
        self.stop() if self._is_listening else self._source.open()

    def _follow(self) -> None:
        """Starts afresh, since whatever was found so far may be of another microphone."""
        self._is_listening, self._is_awaited, self.result = self._source.is_open, False, None
        self.check.setText("Stop" if self._is_listening else _CHECK)
        if problem := self._source.problem or self._source.microphone.absence:
            self._say(sentence(problem), "warning", aloud=True)
        else:
            self._say(_INVITATION, "faint")

    def _listen(self) -> None:
        microphone = self._source.microphone
        if microphone.heard_s < _SPOKEN_S:
            self._say("The microphone is on. Say a sentence now, such as what you had for breakfast.", "heading")
        elif microphone.heard_s < _WHOLE_S:
            self._say("The microphone is on. Now stay silent…", "heading")
        else:
            samples, rate = microphone.recent(microphone.heard_s - _SETTLED_S), microphone.rate
            self._source.close()
            self._say("Measuring…", "faint")
            self._is_awaited = True
            self._jobs.start(_LANE, lambda _: check_room(samples, rate), self._conclude)

    def _conclude(self, result: RoomCheck) -> None:
        if self._is_awaited:
            self.result = result
            self._say(" ".join(result.messages), "" if result.is_good else "warning", aloud=True)

    def _say(self, text: str, role: str, aloud: bool = False) -> None:
        """A screen reader is told nothing while the microphone is on, because its voice would be measured."""
        if text == self.words.text():
            return
        self.words.setText(text)
        self.words.setProperty("role", role)
        self.words.style().polish(self.words)
        if aloud:
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self.words, text))


class RoomCheckDialog(QDialog):
    """The check by itself, for the start of a later sitting."""

    def __init__(self, window: QWidget, jobs: Jobs, playback: Playback, settings: QSettings) -> None:
        super().__init__(window)
        self.setWindowTitle("Level and room")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(560)
        self.room = RoomCheckPanel(microphone_for(self, playback, settings), jobs)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.room, buttons, grow=0, margin=14))
        self.room.setFocus()

    def done(self, result: int) -> None:
        self.room.stop()
        super().done(result)
