"""The box in which one types what the voice is to say."""

from math import ceil

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit

_MEASURED_LINES = 10


class TextBox(QPlainTextEdit):
    """Enter speaks, and Shift+Enter begins a new line. The box grows with its text."""

    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setAccessibleName("Text to speak")
        self._most_pixels = 0
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self.textChanged.connect(self._fit)
        self._fit()

    def limit_height(self, pixels: int) -> None:
        """A text that needs more room than this scrolls."""
        self._most_pixels = pixels
        self._fit()

    def _fit(self) -> None:
        line = self._line_pixels()
        margins = 2 * (round(self.document().documentMargin()) + self.frameWidth())
        # The layout of plain text measures its height in lines.
        lines = min(round(self.document().size().height()), (self._most_pixels - margins) // line)
        self.setFixedHeight(max(lines, 1) * line + margins)

    def _line_pixels(self) -> int:
        """Scripts such as Thai and Devanagari come from other fonts, whose lines are taller than our own font's."""
        first = self.document().firstBlock().layout()
        heights = [first.lineAt(number).height() for number in range(min(first.lineCount(), _MEASURED_LINES))]
        return ceil(max([self.fontMetrics().height(), *heights])) + 1

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.entered.emit()
        else:
            super().keyPressEvent(event)
