"""The shortcut sheet, the About box and the choice of sound device."""

from collections.abc import Sequence

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLineEdit, QWidget

from workbench import __version__
from workbench.project.demo import DEMO_CREDIT
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form, inform
from workbench.ui.playback import Playback
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import column

_FIRST_STEPS = (
    ("1. Type a sentence, and hear it", "Ctrl+L, the sentence, Enter"),
    ("2. Find a glitch, and open its recording", "Click it in the lattice, or press N there"),
    ("3. Mend the recording in the editor", "Drag a boundary or a pitch mark"),
    ("4. Hear the sentence again", "F5"),
)
_MOUSE = (
    ("Give a panel the keys", "Click it, its title or its tab"),
    ("Zoom about the pointer", "Wheel"),
    ("Pan", "Shift+wheel, or drag with the middle button"),
    ("Change the spectrogram's contrast", "Alt+wheel"),
    ("Extend the selection", "Shift+click"),
    ("Relabel a phone, change a word, or add a mark", "Double-click it"),
    ("Drop a drag", "Esc"),
)


class ShortcutSheet(QDialog):
    def __init__(self, parent: QWidget, actions: Sequence[Action]) -> None:
        super().__init__(parent)
        self._rows = [("First steps", *step) for step in _FIRST_STEPS]
        self._rows += [
            (
                action.menu.replace("/", " > "),
                action.text.rstrip("…"),
                "   or   ".join(action.key_names),
            )
            for action in actions
            if action.keys
        ] + [("Mouse", *gesture) for gesture in _MOUSE]
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.table: Table[tuple[str, str, str]] = Table(
            [
                Column("Menu", lambda row: row[0], 26),
                Column("Action", lambda row: row[1]),
                Column("Keys", lambda row: row[2]),
            ]
        )
        self.filter.setAccessibleName("Filter")
        self.table.setAccessibleName("Shortcuts")
        self.filter.textChanged.connect(self._refresh)
        self.setWindowTitle("Shortcuts")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setLayout(column(self.filter, self.table, margin=8))
        self.resize(880, 600)
        self._refresh("")

    def _refresh(self, wanted: str) -> None:
        self.table.set_rows([row for row in self._rows if wanted.casefold() in " ".join(row).casefold()])


def show_about(parent: QWidget) -> None:
    dictionary = "English pronunciations come from the CMU Pronouncing Dictionary, and Japanese ones from Open JTalk."
    inform(parent, f"Voice Workbench {__version__}\n\n{DEMO_CREDIT}\n\n{dictionary}")


def ask_device(parent: QWidget, playback: Playback, settings: QSettings) -> None:
    devices = QComboBox()

    def list_devices() -> None:
        selected = devices.currentData() or settings.value("device", "")
        devices.clear()
        devices.addItem("The system's default", "")
        for name in playback.find_devices():
            devices.addItem(name, name)
        devices.setCurrentIndex(max(devices.findData(selected), 0))

    def accept() -> None:
        settings.setValue("device", devices.currentData())
        playback.player.use_device(devices.currentData() or None)
        playback.check_device()

    list_devices()
    form = Form(parent, "Output device", "Use it", accept)
    form.buttons.addButton("Look again", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(list_devices)
    form.ask(("Play through", devices))
