"""The systems that a test can compare, each with a tick box."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from workbench.listening.design.validation import NATURAL, preset_system
from workbench.listening.model import Source, System
from workbench.ui.weights.slots import NAMES, Slots
from workbench.ui.widgets import tooltip


class SystemList(QListWidget):
    """At first A and B are ticked, or A and the natural recordings if A and B are the same."""

    def __init__(self, slots: Slots) -> None:
        super().__init__()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSpacing(2)
        self.setAccessibleName("Systems")
        self._systems: list[System] = []
        is_one = slots.presets[0] == slots.presets[1]
        for title, preset in (
            [(" and ".join(NAMES), slots.presets[0])] if is_one else zip(NAMES, slots.presets, strict=True)
        ):
            is_saved = preset == slots.saved(preset.name)
            name = preset.name if is_saved else f"{preset.name[:80]} ({title[0]}, changed)"
            self._add(preset_system(preset.named(name)), f"now {title}" if is_saved else "", preset.description, True)
        self._add(NATURAL, "the speaker's recordings", "Only for sentences that are in the corpus.", is_one)
        for name in slots.names:
            if (saved := slots.saved(name)) and saved not in slots.presets:
                self._add(preset_system(saved), "", saved.description, False)

    @property
    def ticked(self) -> tuple[System, ...]:
        return tuple(
            system for at, system in enumerate(self._systems) if self.item(at).checkState() == Qt.CheckState.Checked
        )

    def add_folder(self, folder: Path) -> None:
        taken, wanted = {system.name for system in self._systems}, folder.name[:80] or "folder"
        names = (f"{wanted} {number}" if number > 1 else wanted for number in range(1, len(taken) + 2))
        system = System(next(name for name in names if name not in taken), Source.FOLDER, str(folder))
        item = self._add(system, "folder of audio", str(folder), True)
        self.scrollToItem(item)
        self.itemChanged.emit(item)

    def _add(self, system: System, remark: str, tip: str, is_ticked: bool) -> QListWidgetItem:
        item = QListWidgetItem(f"{system.name} – {remark}" if remark else system.name)
        item.setToolTip(tooltip(tip))
        item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        self._systems.append(system)
        self.addItem(item)
        return item
