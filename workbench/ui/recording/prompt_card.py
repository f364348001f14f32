"""The sentence to read, as large as it can be shown."""

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.ui.theme import colours, tint
from workbench.ui.widgets import in_own_direction

_LARGEST_PT, _SMALLEST_PT = 34, 9
_READING_SHARE = 0.6
"""The size of a reading's letters, as a share of the sentence's."""
_CENTRED = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)


class PromptCard(QWidget):
    """It has the focus while a person records. Nothing that a screen reader sees of it changes during a take."""

    def __init__(self) -> None:
        super().__init__()
        self.text, self.reading, self.is_recording = "", "", False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(110)
        self.setAccessibleName("Sentence to read")
        self.setAccessibleDescription("Space starts and stops recording.")

    def show_prompt(self, text: str, reading: str, is_recording: bool) -> None:
        if not is_recording:
            self.setAccessibleName(f"Sentence to read: {text}")
        self.text, self.reading, self.is_recording = text, reading, is_recording
        self.update()

    def event(self, event: QEvent) -> bool:
        # A key that is held down repeats, which would start and stop take after take.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and event.isAutoRepeat():
            event.accept()
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, room = colours(), self.rect().adjusted(28, 12, -28, -12)
        edge = theme.alarm if self.is_recording else theme.accent if self.hasFocus() else theme.line
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(tint(edge), 5 if self.is_recording else 1.5))
            painter.setBrush(tint(theme.canvas))
            painter.drawRoundedRect(self.rect().adjusted(3, 3, -3, -3), 10, 10)
            parts = self._fitted(room)
            top = room.center().y() - sum(height for *_, height in parts) // 2
            for (text, font, height), colour in zip(parts, (theme.text, theme.faint), strict=False):
                painter.setFont(font)
                painter.setPen(tint(colour))
                painter.drawText(QRect(room.left(), top, room.width(), height), _CENTRED, text)
                top += height

    def _fitted(self, room: QRect) -> list[tuple[str, QFont, int]]:
        """Returns the sentence and its reading, each with its font and height, at the largest size that fits."""
        for size_pt in range(_LARGEST_PT, _SMALLEST_PT - 1, -1):
            parts, widest = [], 0
            for text, share in ((in_own_direction(self.text), 1), (self.reading, _READING_SHARE)):
                font = QFont(self.font())
                font.setPointSizeF(size_pt * share)
                bounds = QFontMetrics(font).boundingRect(room, _CENTRED, text) if text else QRect()
                parts.append((text, font, bounds.height()))
                widest = max(widest, bounds.width())
            if sum(height for *_, height in parts) <= room.height() and widest <= room.width():
                break
        return parts
