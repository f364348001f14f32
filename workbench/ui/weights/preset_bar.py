"""Picks the preset."""

from PySide6.QtWidgets import QComboBox, QWidget

from workbench.engine.preset import builtin_names, builtin_preset
from workbench.ui.speech.model import SpeechModel
from workbench.ui.widgets import label, row


class PresetBar(QWidget):
    def __init__(self, model: SpeechModel) -> None:
        super().__init__()
        self.names = QComboBox()
        self.names.addItems(builtin_names())
        self.names.textActivated.connect(lambda name: model.set_preset(builtin_preset(name)))
        self.setLayout(row(label("Preset"), self.names, grow=1, margin=4))
