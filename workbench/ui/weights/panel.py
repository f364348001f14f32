"""The weights panel. Its rows come from the engine's registries, so a new sub-cost appears by itself."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QTabBar, QWidget

from workbench.engine.preset import WEIGHT_SECTIONS, all_settings
from workbench.ui.weights.controls import Control
from workbench.ui.weights.slots import Slots
from workbench.ui.widgets import STRETCH, column, holder, label, tooltip

_TITLES = {"target": "Target costs", "join": "Join costs", "render": "Rendering"}
"""The headings that are not just the section's name."""
_TABS = {"Costs": ("target", "join"), "Search": ("units", "screening", "search"), "Prosody": ("prosody",)}
_LAST_TAB = "Sound"
"""It takes every section that no other tab does."""


class WeightsPanel(QWidget):
    def __init__(self, slots: Slots, heading: QWidget) -> None:
        super().__init__()
        self._slots = slots
        self._model = model = slots.speech
        self.controls: dict[str, Control] = {}
        placed = {section for sections in _TABS.values() for section in sections}
        others = [each for each in dict.fromkeys(key.split(".")[0] for key in all_settings()) if each not in placed]
        self.tabs = QTabBar(documentMode=True, usesScrollButtons=False)
        self.tabs.setAccessibleName("Kind of setting")
        self._pages: list[QWidget] = []
        for title, sections in {**_TABS, _LAST_TAB: others}.items():
            self.tabs.addTab(title)
            self._pages.append(self._page(sections))
        pages = column(*self._pages, STRETCH)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setWidget(holder(pages))
        self.scroller.setMinimumWidth(max(page.minimumSizeHint().width() for page in self._pages) + 16)
        layout = column(heading, self.tabs, self.scroller, grow=2)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._turn_to)
        self._turn_to(0)
        model.outdated.connect(self._show_shares)
        model.preset_changed.connect(self._show_preset)
        model.changed.connect(self._show_shares)
        self._show_preset()

    def sizeHint(self) -> QSize:
        return QSize(330, 420)

    def _page(self, sections: Sequence[str]) -> QWidget:
        grid = QGridLayout()
        grid.setContentsMargins(6, 0, 6, 0)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        for section in sections:
            text = label(_TITLES.get(section, section.capitalize()), "heading")
            text.setContentsMargins(0, 5, 0, 1)
            grid.addWidget(text, grid.rowCount(), 0, 1, 4)
            for key, setting in all_settings().items():
                if key.startswith(f"{section}."):
                    control = self.controls[key] = Control(setting, grid)
                    control.moved.connect(partial(self._slots.change, key))
                    if section in WEIGHT_SECTIONS:
                        control.share.setToolTip(tooltip("Its share of the present path's cost."))
        return holder(grid)

    def _turn_to(self, tab: int) -> None:
        for number, page in enumerate(self._pages):
            page.setVisible(number == tab)

    def _show_preset(self) -> None:
        for key, control in self.controls.items():
            control.show(self._model.preset.get(key))

    def _show_shares(self) -> None:
        totals: Counter[str] = Counter()
        for sentence in self._model.passage.sentences if self._model.passage and not self._model.out_of_date else ():
            totals.update({key: float(costs.sum()) for key, costs in sentence.path.sub_costs.items()})
        whole = max(sum(totals.values()), 1e-9)
        for key, control in self.controls.items():
            control.share.setText(f"{min(totals[key] / whole, 0.99):.0%}" if key in totals else "")
