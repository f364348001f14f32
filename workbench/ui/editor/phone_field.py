"""Types a phone's name, with completion from the phone set."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QToolTip, QWidget

from workbench.speech.phoneset import PhoneSet
from workbench.ui.widgets import search_form, tooltip


class PhoneField(QLineEdit):
    def __init__(self, panel: QWidget, phoneset: PhoneSet) -> None:
        super().__init__(panel, alignment=Qt.AlignmentFlag.AlignCenter)
        self._panel, self._phoneset = panel, phoneset
        self._accept: Callable[[str], object] | None = None
        self._asker = panel
        """The widget that had the focus, and gets it back."""
        completer = QCompleter(sorted(phoneset.names), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setCompleter(completer)
        self.setAccessibleName("Phone")
        self.setFixedWidth(8 * self.fontMetrics().horizontalAdvance("0"))
        self.returnPressed.connect(self._finish)
        self.hide()

    def ask(self, centre: QPoint, current: str, accept: Callable[[str], object]) -> None:
        self._accept, self._asker = accept, QApplication.focusWidget() or self._panel
        self.adjustSize()
        self.move(
            min(centre.x() - self.width() // 2, self._panel.width() - self.width()), centre.y() - self.height() // 2
        )
        self.setText(current)
        self.selectAll()
        self.show()
        self.raise_()
        self.setFocus()

    def dismiss(self) -> None:
        self._accept = None
        if self.hasFocus():
            (self._asker if self._asker is not self and self._asker.isVisible() else self._panel).setFocus()
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.dismiss() if event.key() == Qt.Key.Key_Escape else super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            # Hidden at once, it would seem to have lost the focus by being hidden, not by the user's choice.
            QTimer.singleShot(0, self, self._hide_if_left)

    def _hide_if_left(self) -> None:
        if not self.hasFocus():
            self.hide()

    def _finish(self) -> None:
        """A beginning that only one phone has is enough."""
        text, names, accept = self.text().strip(), self._phoneset.names, self._accept
        begun = [name for name in names if search_form(name).startswith(search_form(text))]
        phone = self._phoneset.resolve(text) or (begun[0] if len(begun) == 1 else None)
        if phone is None:
            hint = f"“{text}” is not a phone. Choose from:\n{' '.join(begun or names)}"
            above = self.rect().topLeft() - QPoint(0, 8 * self.fontMetrics().height())
            QToolTip.showText(self.mapToGlobal(above), tooltip(hint), self)
            return
        self.dismiss()
        if accept:
            accept(phone)
