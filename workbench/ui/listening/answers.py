"""The controls that take a trial's answer. The page around them has the focus, and passes keys on."""

from collections.abc import Callable
from functools import partial
from itertools import chain

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QSlider, QWidget

from workbench.listening.answering import LONGEST_TYPED
from workbench.listening.model import Design, Kind
from workbench.listening.sitting import Sitting
from workbench.listening.wording import GRADES, choices, question
from workbench.ui.widgets import button, column, label, row

Key = Qt.Key
HANDLE_HEIGHT = 14
"""Of a MUSHRA slider, in pixels."""
_SLIDER_STEPS = {
    Key.Key_Up: 1,
    Key.Key_Down: -1,
    Key.Key_PageUp: 10,
    Key.Key_PageDown: -10,
    Key.Key_Home: 100,
    Key.Key_End: -100,
}
_SIDEWAYS = {Key.Key_Left: -1, Key.Key_Right: 1}


def option(text: str, run: Callable[[], object]) -> QPushButton:
    widget = button(text, run, role="option")
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return widget


def mark(widget: QWidget, name: str, is_on: bool) -> None:
    """Set a property that the style sheet goes by."""
    if bool(widget.property(name)) != is_on:
        widget.setProperty(name, is_on)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def digit_of(key: int) -> int:
    """From 1 to 9, or 0 for any other key."""
    return key - Key.Key_0 if Key.Key_1 <= key <= Key.Key_9 else 0


class Answers(QWidget):
    changed = Signal()
    keys_help = ""
    typed = ""

    @property
    def values(self) -> list[float | None]:
        """None where the listener has yet to answer."""
        return []

    def follow(self, sitting: Sitting) -> None:
        """Open up as far as the trial has been heard."""
        self.setEnabled(not sitting.unheard)

    def press(self, key: int) -> None:
        """A key that the page had no use for."""


class Choices(Answers):
    """A row of buttons for each scale."""

    def __init__(self, design: Design) -> None:
        super().__init__()
        self._choices, self._row = choices(design), 0
        self._chosen: list[int | None] = [None] * len(design.scales)
        self.buttons = [
            [
                option(f"{at + 1}\n{text}", partial(self._choose, scale, at))
                for at, (_, text) in enumerate(self._choices)
            ]
            for scale in range(len(design.scales))
        ]
        self._questions = [label(question(design, scale), "large", wrap=True) for scale in design.scales]
        layout = column()
        for asked, buttons in zip(self._questions, self.buttons, strict=True):
            asked.setAlignment(Qt.AlignmentFlag.AlignCenter)
            line = row(*buttons)
            for at in range(len(buttons)):
                line.setStretch(at, 1)
            layout.addWidget(asked)
            layout.addLayout(line)
            layout.addSpacing(12)
        self.setLayout(layout)
        self.keys_help = f"1–{len(self._choices)}: answer" + "     ↑ ↓: other question" * (len(design.scales) > 1)
        self._show()

    @property
    def values(self) -> list[float | None]:
        return [None if at is None else self._choices[at][0] for at in self._chosen]

    def follow(self, sitting: Sitting) -> None:
        """The questions stay bright, to be read while the sounds play."""
        for each in chain.from_iterable(self.buttons):
            each.setEnabled(not sitting.unheard)

    def press(self, key: int) -> None:
        if not self.buttons[0][0].isEnabled():
            return
        if 0 < digit_of(key) <= len(self._choices):
            self._choose(self._row, digit_of(key) - 1)
        elif key in (Key.Key_Up, Key.Key_Down):
            self._row = (self._row + (1 if key == Key.Key_Down else -1)) % len(self._chosen)
            self._show()

    def _choose(self, scale: int, at: int) -> None:
        self._chosen[scale] = at
        self._row = self._chosen.index(None) if None in self._chosen else scale
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        for scale, buttons in enumerate(self.buttons):
            mark(self._questions[scale], "current", scale == self._row and len(self.buttons) > 1)
            for at, each in enumerate(buttons):
                mark(each, "chosen", at == self._chosen[scale])


class _Slider(QSlider):
    """A click anywhere takes the handle there, as on the exported page."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        points_per_pixel = 100 / (self.height() - HANDLE_HEIGHT)
        clicked = 100 - points_per_pixel * (event.position().y() - HANDLE_HEIGHT / 2)
        is_on_handle = abs(clicked - self.value()) < points_per_pixel * HANDLE_HEIGHT / 2
        if event.button() == Qt.MouseButton.LeftButton and not is_on_handle:
            self.setValue(round(clicked))
        super().mousePressEvent(event)


class Sliders(Answers):
    """A slider from 0 to 100 above each version's button. One that was never moved has no value."""

    def __init__(self, design: Design, players: list[QPushButton]) -> None:
        super().__init__()
        self._current = 0
        self._scores: list[float | None] = [None] * len(players)
        self.sliders = [_Slider(Qt.Orientation.Vertical) for _ in players]
        self._numbers = [label("–", "score") for _ in players]
        grid, centre = QGridLayout(), Qt.AlignmentFlag.AlignHCenter
        for line, grade in enumerate(reversed(GRADES), 1):
            grid.addWidget(label(f"{grade}  {100 - 20 * line}–{120 - 20 * line}", "band"), line, 0)
            grid.setRowMinimumHeight(line, 52)
        for at, slider in enumerate(self.sliders):
            slider.setRange(0, 100)
            slider.setValue(50)
            slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            slider.setAccessibleName(f"Version {at + 1}")
            slider.valueChanged.connect(partial(self._rate, at))
            slider.sliderPressed.connect(partial(self._rate, at))
            players[at].pressed.connect(partial(self._select, at))
            self._numbers[at].setAlignment(Qt.AlignmentFlag.AlignCenter)
            grid.addWidget(self._numbers[at], 0, at + 1, centre)
            grid.addWidget(slider, 1, at + 1, len(GRADES), 1, centre)
            grid.addWidget(players[at], len(GRADES) + 2, at + 1)
            grid.setColumnStretch(at + 1, 1)
        grid.setVerticalSpacing(2)
        grid.setRowMinimumHeight(len(GRADES) + 1, 8)
        asked = label(question(design), "large")
        asked.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = column(asked, grid)
        layout.setSpacing(16)
        self.setLayout(layout)
        self.keys_help = f"1–{len(players)}: play     ← →: choose     ↑ ↓, Page Up, Page Down, Home, End: rate"
        self._select(0)

    @property
    def values(self) -> list[float | None]:
        return self._scores

    def follow(self, sitting: Sitting) -> None:
        for cue, slider in enumerate(self.sliders, 1):
            slider.setEnabled({0, cue} <= sitting.heard)

    def press(self, key: int) -> None:
        slider = self.sliders[self._current]
        if 0 < digit_of(key) <= len(self.sliders):
            self._select(digit_of(key) - 1)
        elif key in _SIDEWAYS:
            self._select((self._current + _SIDEWAYS[Key(key)]) % len(self.sliders))
        elif key in _SLIDER_STEPS and slider.isEnabled():
            slider.setValue(slider.value() + _SLIDER_STEPS[Key(key)])

    def _select(self, at: int) -> None:
        self._current = at
        for number, each in enumerate(self._numbers):
            mark(each, "current", number == at)

    def _rate(self, at: int, _: int = 0) -> None:
        self._scores[at] = self.sliders[at].value()
        mark(self.sliders[at], "rated", True)
        self._numbers[at].setText(str(self._scores[at]))
        self._select(at)
        self.changed.emit()


class Typing(Answers):
    def __init__(self, design: Design) -> None:
        super().__init__()
        self.field = QLineEdit(maxLength=LONGEST_TYPED)
        self.field.setAccessibleName(question(design))
        self.field.textChanged.connect(self._take)
        self.setFocusProxy(self.field)
        self.setLayout(column(label(question(design), "large"), self.field))

    def _take(self, text: str) -> None:
        self.typed = text.strip()
        self.changed.emit()


def answers_for(design: Design, players: list[QPushButton]) -> Answers:
    if design.kind is Kind.MUSHRA:
        return Sliders(design, players[1:])
    return Typing(design) if design.kind is Kind.TYPING else Choices(design)
