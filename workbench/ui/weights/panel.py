"""The weights panel. Its rows come from the engine's registries, so a new sub-cost appears by itself."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from workbench.engine.preset import WEIGHT_SECTIONS, all_settings
from workbench.ui.weights.controls import Control
from workbench.ui.weights.slots import Slots
from workbench.ui.widgets import column, holder, label, tooltip

_SECTIONS = {
    "target": "Target costs",
    "join": "Join costs",
    "search": "Search",
    "screening": "Screening",
    "units": "Units",
    "prosody": "Prosody",
    "render": "Rendering",
}


class WeightsPanel(QWidget):
    def __init__(self, slots: Slots, heading: QWidget) -> None:
        super().__init__()
        self._model = model = slots.speech
        self.controls: dict[str, Control] = {}
        grid = QGridLayout()
        grid.setContentsMargins(6, 0, 6, 6)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        for section, title in _SECTIONS.items():
            grid.addWidget(text := label(title, "heading"), grid.rowCount(), 0, 1, 4)
            text.setContentsMargins(0, 7, 0, 2)
            for key, setting in all_settings().items():
                if key.startswith(f"{section}."):
                    control = self.controls[key] = Control(setting, grid)
                    control.moved.connect(partial(slots.change, key))
                    if section in WEIGHT_SECTIONS:
                        control.share.setToolTip(tooltip("Its share of the present path's cost."))
        grid.setRowStretch(grid.rowCount(), 1)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setWidget(holder(grid))
        self.scroller.setMinimumWidth(grid.minimumSize().width() + 16)
        self.setLayout(column(heading, self.scroller, grow=1))
        model.preset_changed.connect(self._show_preset)
        model.changed.connect(self._show_shares)
        self._show_preset()

    def sizeHint(self) -> QSize:
        return QSize(330, 420)

    def _show_preset(self) -> None:
        for key, control in self.controls.items():
            control.show(self._model.preset.get(key))

    def _show_shares(self) -> None:
        totals: Counter[str] = Counter()
        for sentence in self._model.passage.sentences if self._model.passage else ():
            totals.update({key: float(costs.sum()) for key, costs in sentence.path.sub_costs.items()})
        whole = max(sum(totals.values()), 1e-9)
        for key, control in self.controls.items():
            control.share.setText(f"{min(totals[key] / whole, 0.99):.0%}" if key in totals else "")
