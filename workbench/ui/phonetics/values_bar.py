"""The line under the editor that gives the values at the cursor, and has a switch for each display."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QToolButton, QWidget

from workbench.ui.phonetics.model import Display, Phonetics
from workbench.ui.phonetics.values import Values, values_at
from workbench.ui.widgets import OneLine, row, tooltip

DISPLAYS: dict[Display, tuple[str, str, str]] = {
    "formants": ("Formants", "Formants over the spectrogram", "Shift+F"),
    "intensity": ("Intensity", "Intensity over the spectrogram", "Shift+I"),
    "slice": ("Slice", "Spectral slice", "Shift+L"),
    "instances": ("Instances", "Instances of a phone", "Shift+O"),
}
"""Each display's caption, full name and key."""
_PAUSE_MS = 50


class ValuesBar(QWidget):
    refreshed = Signal()

    def __init__(self, phonetics: Phonetics) -> None:
        super().__init__()
        self._phonetics, self.text = phonetics, OneLine()
        self.text.setAccessibleName("Values at the cursor")
        self.switches: dict[Display, QToolButton] = {}
        for display, (caption, name, key) in DISPLAYS.items():
            switch = self.switches[display] = QToolButton(autoRaise=True)
            switch.setText(caption)
            switch.setCheckable(True)
            switch.setAccessibleName(name)
            switch.setToolTip(tooltip(f"{name} ({key})"))
            switch.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            switch.setFixedHeight(self.fontMetrics().height() + 5)
            switch.setMinimumWidth(20)
            switch.clicked.connect(partial(self._switch, display))
        layout = row(self.text, *self.switches.values(), grow=0)
        layout.setContentsMargins(6, 0, 2, 0)
        layout.setSpacing(1)
        self.setLayout(layout)
        # A drag changes the selection at every frame, and must not wait for a measurement each time.
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._refresh)
        phonetics.editor.changed.connect(self._refresh_soon)
        phonetics.changed.connect(self._refresh)
        self._refresh()

    def values(self) -> Values:
        editor = self._phonetics.editor
        return values_at(editor.shown, *editor.selection, self._phonetics.settings, editor.cursor_hz)

    def _switch(self, display: Display, is_checked: bool = False) -> None:
        self._phonetics.toggle(display)

    def _refresh_soon(self) -> None:
        if not self._pause.isActive():
            self._pause.start()

    def _refresh(self) -> None:
        self.text.setText(self.values().line() if self._phonetics.editor.is_open else "")
        for display, switch in self.switches.items():
            switch.setChecked(display in self._phonetics.displays)
        self.refreshed.emit()
