"""One row of controls for one setting."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QGridLayout, QSlider, QWidget

from workbench.engine.settings import Setting, Value
from workbench.ui.widgets import label, tooltip

_STEPS = 200


class Control(QObject):
    moved = Signal(object, bool)
    """With the value, and whether the user has let go."""

    def __init__(self, setting: Setting, grid: QGridLayout) -> None:
        super().__init__(grid)
        self.setting = setting
        self.title, self.share = label(setting.title), label(role="faint")
        self.share.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.share.setFixedWidth(self.share.fontMetrics().horizontalAdvance("99%") + 2)
        line = grid.rowCount()
        if setting.choices:
            self.choice = QComboBox()
            self._guard(self.choice)
            self.choice.addItems(setting.choices)
            self.choice.textActivated.connect(lambda text: self.moved.emit(text, True))
            placed: list[tuple[QWidget, int, int]] = [(self.title, 0, 1), (self.choice, 1, 2)]
        elif isinstance(setting.default, bool):
            self.switch = QCheckBox(setting.title)
            self.switch.clicked.connect(lambda checked: self.moved.emit(checked, True))
            placed = [(self.switch, 0, 4)]
        else:
            self.slider, self.number = QSlider(Qt.Orientation.Horizontal), QDoubleSpinBox()
            self._guard(self.slider, self.number)
            self._prepare_number()
            placed = [(self.title, 0, 1), (self.slider, 1, 1), (self.number, 2, 1), (self.share, 3, 1)]
        for widget, column, span in placed:
            grid.addWidget(widget, line, column, 1, span)
            widget.setToolTip(tooltip(setting.help))
            widget.setStatusTip(f"{setting.title}: {setting.help}")
            widget.setAccessibleName(setting.title)

    def _guard(self, *widgets: QWidget) -> None:
        for widget in widgets:
            widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the panel must not change whatever passes under the pointer."""
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False

    def show(self, value: Value) -> None:
        self.blockSignals(True)
        if isinstance(value, str):
            self.choice.setCurrentText(value)
        elif isinstance(value, bool):
            self.switch.setChecked(value)
        else:
            if not self.slider.isSliderDown():
                self.slider.setValue(round((min(value, self._top) - self.setting.low) / self._step))
            self.number.setValue(value)
        self.blockSignals(False)

    @property
    def _top(self) -> float:
        return self.setting.usual_high or self.setting.high

    @property
    def _step(self) -> float:
        return (self._top - self.setting.low) / _STEPS

    def _prepare_number(self) -> None:
        is_whole = isinstance(self.setting.default, int)
        self.slider.setRange(0, _STEPS)
        self.slider.setMinimumWidth(50)
        self.number.setDecimals(0 if is_whole else 2)
        self.number.setRange(self.setting.low, self.setting.high)
        self.number.setSingleStep(1 if is_whole or self._top > 20 else 0.05)
        self.number.setKeyboardTracking(False)
        self.number.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.number.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.number.setFixedWidth(self.number.fontMetrics().horizontalAdvance("100.00") + 10)
        self.number.setFixedHeight(self.number.fontMetrics().height() + 6)
        self.number.valueChanged.connect(lambda value: self.moved.emit(value, True))
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._slide)

    def _slide(self) -> None:
        value = round(self.setting.low + self.slider.value() * self._step, self.number.decimals())
        self.moved.emit(value, not self.slider.isSliderDown())
