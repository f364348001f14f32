"""All that a listener sees, from giving a name to being thanked. Not even the test's name is shown."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QScrollArea, QSlider, QWidget

from workbench.errors import WorkbenchError
from workbench.listening.design.forecast import about, measured_durations_s, minutes
from workbench.listening.design.ordering import trials_for
from workbench.listening.design.validation import LONGEST_NAME
from workbench.listening.model import ListeningTest
from workbench.listening.sitting import Sitting
from workbench.listening.store import ListeningStore
from workbench.listening.wording import instructions
from workbench.ui.dialogs import sentence
from workbench.ui.listening.answers import HANDLE_HEIGHT
from workbench.ui.listening.questions.fields import ReplyFields
from workbench.ui.listening.trial_page import ENTER_KEYS, TrialPage
from workbench.ui.playback import Playback
from workbench.ui.theme import colours
from workbench.ui.widgets import STRETCH, button, centred, column, label, row

_Offer = tuple[str, Callable[[], object]]


class Notice(QWidget):
    """A page between trials. Enter takes its first offer, and Tab reaches the others."""

    def __init__(self, title: str, text: str, *offers: _Offer, field: QWidget | None = None) -> None:
        super().__init__()
        self.title, self.problem = title, label(role="warning", wrap=True)
        self.buttons = [button(name, run, role="" if at else "primary") for at, (name, run) in enumerate(offers)]
        words = label(text, "large", wrap=True)
        layout = column(
            label(title, "title"), words, *([field] if field else []), row(*self.buttons, STRETCH), self.problem
        )
        layout.setSpacing(18)
        self.setLayout(centred(layout, 680))
        self.setFocusProxy(field or self.buttons[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ENTER_KEYS:
            event.ignore()
        elif not event.isAutoRepeat():
            next((each for each in self.buttons if each.hasFocus()), self.buttons[0]).click()


class TakingView(QWidget):
    left = Signal()

    def __init__(self, store: ListeningStore, test: ListeningTest, playback: Playback) -> None:
        super().__init__()
        self._store, self._test, self._playback = store, test, playback
        self._usual_volume = playback.player.volume
        self.sitting: Sitting | None = None
        self.page: QWidget | None = None
        self._trial_page: TrialPage | None = None
        """It outlives a pause, with what was typed or rated on it."""
        self._has_set_volume = False
        self.place, self._keys = label(role="heading"), label(role="faint", wrap=True)
        self._keys.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.bar, self._stop = QProgressBar(textVisible=False), button("Stop", self._pause)
        self.bar.setFixedHeight(8)
        self._stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._stage = QScrollArea(widgetResizable=True)
        self._stage.setFrameShape(QScrollArea.Shape.NoFrame)
        self._stage.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        top = row(self.place, self.bar, self._stop, grow=1)
        top.setSpacing(14)
        self.setLayout(column(top, self._stage, self._keys, grow=1, margin=16))
        self.setStyleSheet(_style_sheet())
        playback.reserved_for = self
        playback.problem_changed.connect(self._follow_device)

    def begin(self) -> None:
        self.sitting, self._has_set_volume, design = None, False, self._test.design
        self._drop_trial_page()
        length = about(minutes(design, trials_for(design, 0), measured_durations_s(self._test)))
        name = QLineEdit(placeholderText="Your name, or a code", maxLength=LONGEST_NAME)
        name.setAccessibleName("Your name")

        def start() -> None:
            try:
                self.sitting = Sitting(self._store, self._test, name.text())
            except WorkbenchError as error:
                page.problem.setText(sentence(str(error)))
            else:
                self._instruct()

        text = f"This takes {length}. You can stop at any time, and go on later by giving the same name."
        page = Notice("Listening test", text, ("Start", start), ("Leave", self.left.emit), field=name)
        self._turn_to(page, "Enter: start     Esc: leave")

    def finish(self) -> None:
        self._silence()
        self._playback.reserved_for = None
        self._playback.problem_changed.disconnect(self._follow_device)
        self._playback.player.volume = self._usual_volume

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_Escape or event.isAutoRepeat():
            return
        if self.sitting:
            self._pause()
        else:
            self.left.emit()

    def _instruct(self) -> None:
        assert self.sitting is not None
        if self.sitting.owes_replies:
            self._ask_about(self.sitting)
            return
        title = "Welcome back" if self.sitting.number else "What to do"
        self._turn_to(Notice(title, instructions(self._test.design), ("Continue", self._check_volume)))

    def _ask_about(self, sitting: Sitting) -> None:
        fields = ReplyFields(self._test.design.questions)

        def reply() -> None:
            try:
                sitting.reply(fields.replies)
            except WorkbenchError as error:
                page.problem.setText(sentence(str(error)))
                self._stage.ensureWidgetVisible(page.problem)
            else:
                self._instruct()

        page = Notice("About you", "You may leave any question open.", ("Continue", reply), field=fields)
        self._turn_to(page, "Tab: next question     Enter: continue     Esc: stop")

    def _check_volume(self) -> None:
        assert self.sitting is not None
        player = self._playback.player
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setRange(2, 20)
        slider.setAccessibleName("Volume")
        # Equal steps of the square root sound about equally large.
        slider.setValue(round(20 * player.volume**0.5))
        slider.valueChanged.connect(lambda value: setattr(player, "volume", (value / 20) ** 2))
        text = (
            "You should hear speech now. Make it comfortably loud, here or with the computer's own volume keys, "
            "and then leave it so for the whole test."
        )
        page = Notice("Check the volume", text, ("I hear it well", self._show_trial), field=slider)
        self._turn_to(page, "← →: volume     Enter: continue     Esc: stop")
        if not self._playback.play(page, self.sitting.volume_samples(), self._test.rate, loop=True):
            self._follow_device(self._playback.problem)

    def _show_trial(self) -> None:
        assert self.sitting is not None
        if not self._playback.check_device():
            self._follow_device(self._playback.problem)
            return
        self._has_set_volume = True
        if self._trial_page is None:
            self._trial_page = TrialPage(self.sitting, self._playback)
            self._trial_page.answered.connect(self._go_on)
        self._turn_to(self._trial_page, self._trial_page.keys_help)
        self._trial_page.begin()

    def _drop_trial_page(self) -> None:
        if self._trial_page:
            self._trial_page.deleteLater()
        self._trial_page = None

    def _go_on(self) -> None:
        sitting = self.sitting
        assert sitting is not None
        self._drop_trial_page()
        if sitting.is_finished:
            self.sitting = None
            text = "That was the last one, and all your answers are stored."
            if code := self._test.design.completion_code:
                page = Notice(
                    "Thank you", f"{text} Your completion code is", *self._farewells(), field=_code_field(code)
                )
            else:
                page = Notice("Thank you", text, *self._farewells())
            self._turn_to(page, "Enter: next listener     Esc: leave")
        elif sitting.trials[sitting.number - 1].is_practice and not sitting.trial.is_practice:
            text = "From here on your answers count."
            self._turn_to(Notice("That was the practice", text, ("Begin", self._show_trial)))
        else:
            self._show_trial()

    def _pause(self) -> None:
        text = "Your answers so far are stored. Go on now, or later by giving the same name."
        self._turn_to(
            Notice("Stopped", text, ("Go on", self._resume), *self._farewells()), "Enter: go on     Tab: other buttons"
        )

    def _resume(self) -> None:
        if self._has_set_volume:
            self._show_trial()
        else:
            self._instruct()

    def _farewells(self) -> list[_Offer]:
        return [("Next listener", self.begin), ("Back to the workbench", self.left.emit)]

    def _follow_device(self, problem: str) -> None:
        if problem and self.sitting:
            text = f"{sentence(problem)} Your answers so far are stored. Connect it again to go on."
            self._turn_to(
                Notice("Paused: no sound", text, ("Try again", self._retry), self._farewells()[1]), "Enter: try again"
            )

    def _retry(self) -> None:
        self._playback.player.reconnect()
        if self._playback.check_device():
            self._check_volume()
        elif isinstance(self.page, Notice):
            self.page.problem.setText("There is still no sound device.")

    def _silence(self) -> None:
        if isinstance(self.page, TrialPage):
            self.page.halt()
        self._playback.stop()

    def _turn_to(self, page: QWidget, keys: str = "Enter: continue     Esc: stop") -> None:
        self._silence()
        if self.page:
            old = self._stage.takeWidget()
            old.setParent(self)
            if old is not self._trial_page:
                # It may be in the middle of handling the key that led here.
                old.deleteLater()
        self.page = page
        self._stage.setWidget(page)
        page.show()
        self._keys.setText(keys)
        for widget in (self.place, self.bar, self._stop):
            widget.setVisible(isinstance(page, TrialPage))
        if self.sitting:
            self.place.setText(self.sitting.place)
            self.bar.setRange(0, len(self.sitting.trials))
            self.bar.setValue(self.sitting.number)
        page.setFocus()


def _code_field(code: str) -> QLineEdit:
    field = QLineEdit(code, readOnly=True)
    field.setAccessibleName("Completion code")
    field.setStyleSheet("font-size: 18pt; font-weight: 600")
    return field


def _style_sheet() -> str:
    theme = colours()
    return f"""
        QPushButton, QLineEdit {{ font-size: 12pt; padding: 7px 18px; }}
        QLineEdit {{ padding: 7px; }}
        QComboBox {{ font-size: 12pt; min-height: 32px; }}
        QPushButton[role="option"] {{
            background: {theme.button}; border: 2px solid {theme.line}; border-radius: 6px; padding: 8px 4px;
            font-size: 11pt;
        }}
        QPushButton[role="option"]:hover {{ border-color: {theme.faint}; }}
        QPushButton[role="option"]:disabled {{ background: {theme.window}; }}
        QPushButton[chosen="true"], QPushButton[playing="true"] {{
            background: {theme.accent}; border-color: {theme.accent}; color: {theme.canvas};
        }}
        QSlider:vertical {{ min-width: 40px; }}
        QSlider::groove:vertical {{ background: {theme.line}; width: 6px; border-radius: 3px; }}
        QSlider::handle:vertical {{
            background: {theme.button}; border: 2px solid {theme.faint}; border-radius: 4px;
            height: {HANDLE_HEIGHT - 4}px; margin: 0 -14px;
        }}
        QSlider::handle:vertical:disabled {{ background: {theme.window}; border-color: {theme.line}; }}
        QSlider[rated="true"]::handle:vertical {{ background: {theme.accent}; border-color: {theme.accent}; }}
        QLabel[current="true"] {{ color: {theme.accent}; font-weight: 600; }}
        QLabel[role="score"] {{ font-size: 13pt; border: 2px solid transparent; border-radius: 4px; min-width: 44px; }}
        QLabel[role="score"][current="true"] {{ border-color: {theme.accent}; }}
        QLabel[role="band"] {{ color: {theme.faint}; border-top: 1px solid {theme.line}; padding-right: 12px; }}
    """
