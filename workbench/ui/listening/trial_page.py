"""One trial: its sounds, which play by themselves once, and its answer."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from workbench.errors import WorkbenchError
from workbench.listening.loop import Region, loop_turn
from workbench.listening.model import Kind
from workbench.listening.sitting import Sitting
from workbench.ui.dialogs import sentence
from workbench.ui.listening.answers import answers_for, mark, option
from workbench.ui.listening.loop_bar import KEYS_HELP, LoopBar
from workbench.ui.playback import Playback
from workbench.ui.widgets import STRETCH, button, centred, column, label, row

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_GAP_MS = 150


class TrialPage(QWidget):
    answered = Signal()

    def __init__(self, sitting: Sitting, playback: Playback) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Listen, and then answer")
        self._sitting, self._playback, self._cues = sitting, playback, sitting.cues
        self._kind, self._playing = sitting.test.design.kind, -1
        self._queue: list[int] = []
        self._last_played = 0
        self._was_asked_about_blank = False
        self._gap = QTimer(self, singleShot=True, interval=_GAP_MS)
        self._gap.timeout.connect(self._play_on)
        self.players = [option("", partial(self._play, [cue])) for cue in range(len(self._cues))]
        self.answers = answers_for(sitting.test.design, self.players)
        self.next, self.state = button("Next", self._submit, role="primary"), label(role="faint", wrap=True)
        self.next.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        above = self.players[:1] if self._kind is Kind.MUSHRA else self.players
        for player in above:
            player.setMinimumWidth(170)
        layout = column(row(STRETCH, *above, STRETCH), self.answers, row(self.state, self.next, grow=0))
        layout.setSpacing(18)
        self.loop = LoopBar() if self._kind is Kind.MUSHRA else None
        if self.loop:
            layout.insertWidget(2, self.loop)
            layout.setSpacing(12)
            self.loop.changed.connect(self._follow_loop)
        self.setLayout(centred(layout, 1100 if len(self._cues) > 3 or self._kind is Kind.COMPARISON else 860))
        self.answers.changed.connect(self._refresh)
        playback.ended.connect(self._heard)

    @property
    def keys_help(self) -> str:
        letters = ", ".join(cue.key for cue in self._cues if cue.key.isalpha())
        title = "reference" if self._kind is Kind.MUSHRA else "play"
        again = "" if self._kind is Kind.TYPING else "Space: play all" if letters else "Space: play again"
        parts = (again, letters and f"{letters}: {title}", self.answers.keys_help, "Enter: next", "Esc: stop")
        return "     ".join(filter(None, parts)) + (f"\n{KEYS_HELP}" if self.loop else "")

    def begin(self) -> None:
        self._sitting.start_clock()
        self._play(self._sitting.unheard)

    def halt(self) -> None:
        """What was playing does not count as heard."""
        self._gap.stop()
        self._playing, self._queue = -1, []

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys = event.key(), [ord(cue.key or "\0") for cue in self._cues]
        if key == Qt.Key.Key_Escape:
            event.ignore()
        elif key in ENTER_KEYS:
            if not event.isAutoRepeat():
                self._submit()
        elif key == Qt.Key.Key_Space and self._region:
            self._follow_loop(is_wanted=self._playing < 0)
        elif key == Qt.Key.Key_Space:
            self._play(self._sitting.unheard or list(range(len(keys))))
        else:
            if key and key in keys and not event.isAutoRepeat():
                self._play([keys.index(key)])
            self.answers.press(key)
            if self.loop and not (key == Qt.Key.Key_L and event.isAutoRepeat()):
                self.loop.press(key)

    @property
    def _region(self) -> Region | None:
        return self.loop.region if self.loop else None

    def _follow_loop(self, is_wanted: bool = True) -> None:
        """Plays the region of the version that was played last, or falls silent if the loop is off or not wanted."""
        self.halt()
        self._playback.stop()
        self._play([self._last_played] if self._region and is_wanted else [])

    def _play(self, cues: list[int]) -> None:
        # Starting a sentence over would be a second hearing of its beginning.
        if self._kind is not Kind.TYPING or self._playing < 0:
            self._queue = [cue for cue in cues if self._sitting.may_play(cue)]
            self._play_on()

    def _play_on(self) -> None:
        self._gap.stop()
        if self._queue:
            self._playing = self._last_played = self._queue.pop(0)
            samples, rate = self._sitting.samples(self._playing), self._sitting.test.rate
            if region := self._region:
                self._playback.play(self, loop_turn(samples, rate, region), rate, loop=True)
            else:
                self._playback.play(self, samples, rate)
        self._refresh()

    def _heard(self, owner: object) -> None:
        if owner is self and self._playing >= 0:
            self._sitting.heard.add(self._playing)
            self._playing = -1
            self._gap.start()
            self._refresh()

    def _refresh(self) -> None:
        sitting = self._sitting
        for cue, player in enumerate(self.players):
            player.setText(f"{'✓' if cue in sitting.heard else '▶'}  {self._cues[cue].title}")
            player.setEnabled(sitting.may_play(cue))
            mark(player, "playing", cue == self._playing)
        self.answers.follow(sitting)
        if self.loop:
            # Hearing a part is not hearing the whole.
            self.loop.setEnabled(not sitting.unheard)
        if self.answers.focusProxy() and self.answers.isEnabled():
            self.answers.setFocus()
        is_complete = None not in self.answers.values
        self.next.setEnabled(is_complete and not sitting.unheard)
        if sitting.unheard:
            titles = ", ".join(self._cues[cue].title for cue in sitting.unheard)
            self.state.setText("Listen to the end." if len(self._cues) == 1 else f"Still to hear to the end: {titles}")
        else:
            self.state.setText("" if is_complete else "Now give your answer.")

    def _submit(self) -> None:
        if not self.next.isEnabled():
            return
        if self._kind is Kind.TYPING and not self.answers.typed and not self._was_asked_about_blank:
            self._was_asked_about_blank = True
            self.state.setText("Press Enter again if you caught no word at all.")
            return
        try:
            self._sitting.answer([value for value in self.answers.values if value is not None], self.answers.typed)
        except WorkbenchError as error:
            self.state.setText(f"Your answer could not be stored. {sentence(str(error))}")
        else:
            self.answered.emit()
