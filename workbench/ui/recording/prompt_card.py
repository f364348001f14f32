"""The sentence to read, as large as it can be shown."""

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.ui.theme import colours, tint
from workbench.ui.widgets import in_own_direction

_LARGEST_PT, _NOTICE_PT, _SMALLEST_PT = 34, 13, 9
_CENTRED = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)


class PromptCard(QWidget):
    """It has the focus while a person records. Nothing that a screen reader sees of it changes during a take."""

    def __init__(self) -> None:
        super().__init__()
        self.text, self.is_recording, self._is_notice = "", False, False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumHeight(110)
        self.setAccessibleName("Sentence to read")
        self.setAccessibleDescription("Space starts and stops recording.")

    def show_prompt(self, text: str, is_recording: bool) -> None:
        if not is_recording:
            self.setAccessibleName(f"Sentence to read: {text}")
        self.text, self.is_recording, self._is_notice = text, is_recording, False
        self.update()

    def show_notice(self, text: str) -> None:
        """Says why there is no sentence, in small letters so that it is not taken for one."""
        self.setAccessibleName(text)
        self.text, self.is_recording, self._is_notice = text, False, True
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
            text = in_own_direction(self.text)
            painter.setFont(self._fitted(text, room))
            painter.setPen(tint(theme.faint if self._is_notice else theme.text))
            painter.drawText(room, _CENTRED, text)

    def _fitted(self, text: str, room: QRect) -> QFont:
        """Returns the largest font in which the text fits."""
        font = QFont(self.font())
        for size_pt in range(_NOTICE_PT if self._is_notice else _LARGEST_PT, _SMALLEST_PT - 1, -1):
            font.setPointSize(size_pt)
            bounds = QFontMetrics(font).boundingRect(room, _CENTRED, text)
            if bounds.height() <= room.height() and bounds.width() <= room.width():
                break
        return font
