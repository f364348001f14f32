"""The box in which one types what the voice is to say."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit


class TextBox(QPlainTextEdit):
    """Enter speaks, and Shift+Enter begins a new line. The box grows with its text."""

    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setAccessibleName("Text to speak")
        self._most_pixels = 0
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._fit()

    def limit_height(self, pixels: int) -> None:
        """A text that needs more room than this scrolls."""
        self._most_pixels = pixels
        self._fit()

    def _fit(self) -> None:
        line = self.fontMetrics().height() + 1
        margins = 2 * (round(self.document().documentMargin()) + self.frameWidth())
        # The layout of plain text measures its height in lines.
        lines = min(round(self.document().size().height()), (self._most_pixels - margins) // line)
        self.setFixedHeight(max(lines, 1) * line + margins)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.entered.emit()
        else:
            super().keyPressEvent(event)
