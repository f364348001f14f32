"""Picks, saves and swaps presets."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QComboBox, QToolButton, QWidget

from workbench.engine.preset import builtin_names, builtin_preset, format_preset, read_preset
from workbench.formats.textfile import write_text
from workbench.project.edit.tuning_store import free_preset_name
from workbench.ui.actions import Action, switch
from workbench.ui.dialogs import ask_file, ask_save, ask_text
from workbench.ui.weights.fit_form import ask_fit
from workbench.ui.weights.slots import NAMES, Choice, Slots
from workbench.ui.widgets import row, tooltip

_LIST_MARGIN = 30
"""Room for the scroll bar of the list of presets, in pixels."""


class PresetBar(QWidget):
    menu_requested = Signal(object)

    def __init__(self, slots: Slots) -> None:
        super().__init__()
        self._slots = slots
        self._choices: list[Choice] = []
        self.names, self.buttons, more = QComboBox(), QButtonGroup(self), QToolButton()
        self.names.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.names.setAccessibleName("Preset")
        for number, name in enumerate(NAMES):
            tool = QToolButton()
            tool.setText(name)
            tool.setCheckable(True)
            tool.setProperty("role", "slot")
            self.buttons.addButton(tool, number)
        more.setText("Save, fit…")
        more.clicked.connect(lambda: self.menu_requested.emit(more.mapToGlobal(more.rect().bottomLeft())))
        self.setLayout(row(*self.buttons.buttons(), self.names, more, grow=2, margin=4))
        self.buttons.idClicked.connect(slots.activate)
        self.names.activated.connect(self._load)
        slots.changed.connect(self._refresh)

    def declared_actions(self) -> list[Action]:
        slots, speech = self._slots, self._slots.speech
        return [
            Action("Voice", "Swap A and B", lambda: slots.activate(1 - slots.active), "F6"),
            Action("Voice", "Copy these settings to the other of A and B", slots.copy_to_other),
            Action("Voice", "Save the preset", self._save, "Ctrl+S", starts_group=True),
            Action("Voice", "Save a copy as…", self._ask_name, "Ctrl+Shift+S"),
            Action("Voice", "Reset the preset", slots.reset),
            Action("Voice", "Delete the preset", slots.delete, enabled=lambda: slots.is_own),
            Action(
                "Voice", "Import a preset…", lambda: ask_file(self, "Import a preset", "Presets (*.toml)", self._import)
            ),
            Action(
                "Voice", "Export the preset…", lambda: ask_save(self, "Export the preset", "preset.toml", self._export)
            ),
            Action("Voice", "Fit the weights to the corpus…", partial(ask_fit, slots, self), starts_group=True),
            switch("Voice", "Play after every change", speech, "plays_changes"),
        ]

    def _load(self, index: int) -> None:
        preset = self._choices[index].preset
        self._slots.put(preset, self._slots.active)
        self._slots.speech.session.tell(f"{preset.name}: {preset.description}".removesuffix(": "))

    def _save(self) -> None:
        self._slots.save_as(self._slots.speech.preset.name) if self._slots.is_own else self._ask_name()

    def _ask_name(self) -> None:
        speech = self._slots.speech
        name = free_preset_name(speech.session.project.history, speech.preset.name)
        intro = "It is kept in the project, and “workbench say --preset” takes its name."
        ask_text(self, "Save the preset", intro, name, self._slots.save_as, "Save")

    def _import(self, path: Path) -> None:
        if kept := self._slots.adopt(read_preset(path), self._slots.active):
            self._slots.speech.session.tell(kept)

    def _export(self, path: Path) -> None:
        write_text(path, format_preset(self._slots.speech.preset))
        self._slots.speech.session.tell(f"Wrote {path}")

    def _refresh(self) -> None:
        slots = self._slots
        preset = slots.speech.preset
        self.names.clear()
        self._choices = slots.choices()
        for choice in self._choices:
            name = choice.preset.name
            self.names.addItem(choice.title, name)
            description = builtin_preset(name).description if name in builtin_names() else ""
            self.names.setItemData(self.names.count() - 1, tooltip(description), Qt.ItemDataRole.ToolTipRole)
        self.names.view().setMinimumWidth(self.names.view().sizeHintForColumn(0) + _LIST_MARGIN)
        self.names.setCurrentIndex(self.names.findData(preset.name))
        self.names.setToolTip(tooltip(preset.description))
        self.buttons.button(slots.active).setChecked(True)
        for number, name in enumerate(NAMES):
            self.buttons.button(number).setToolTip(
                tooltip(f"{name}: {slots.title(number)}. F6 swaps, even while it plays.")
            )
