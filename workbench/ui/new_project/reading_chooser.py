"""The lists in which the user corrects which file, column, speaker and microphone of a corpus are used."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QComboBox, QStyle, QStyleOptionComboBox, QStylePainter, QWidget

from workbench.project.corpus.listing import Choice, Understood
from workbench.project.corpus_choices import CorpusChoices
from workbench.ui.dialogs import ask_file
from workbench.ui.widgets import button, holder, label, row, tooltip

_SCRIPTS = "Transcripts (*.txt *.csv *.tsv *.psv *.json *.jsonl *.data *.list)"
_LONGEST_DETAIL = 60
_NOT_CHOSEN = {"transcripts": "Each recording’s own file, if any"}


class _ElidingList(QComboBox):
    """Ends an entry that does not fit with an ellipsis, where Qt would cut it in the middle of a letter."""

    def paintEvent(self, event: QPaintEvent) -> None:
        option, control = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(control, option, QStyle.SubControl.SC_ComboBoxEditField, self).width()
        option.currentText = self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room - 4)
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(control, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)


class ReadingChooser(QWidget):
    """Shows what was understood. A question that does not arise for the corpus has no list."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choices = CorpusChoices()
        """Only what the user picked. The rest is detected."""
        self.transcripts = self._list("transcripts")
        self.browse = button("Other file…", lambda: ask_file(self, "Choose the transcripts", _SCRIPTS, self._use_file))
        layout = row(self.transcripts, self.browse, grow=0)
        self.lists, self._holders = {"transcripts": self.transcripts}, {}
        for name in ("column", "speaker", "microphone"):
            self.lists[name], title = self._list(name), label(name.capitalize())
            title.setIndent(8)
            self._holders[name] = holder(row(title, self.lists[name], grow=1))
            layout.addWidget(self._holders[name], 1)
        self.setLayout(layout)

    def offer(self, understood: Understood) -> None:
        for name, choice in understood.questions().items():
            self._fill(name, choice)
            if name in self._holders:
                self._holders[name].setVisible(bool(choice.options))

    def _list(self, name: str) -> QComboBox:
        box = _ElidingList(minimumContentsLength=10)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setAccessibleName(name.capitalize())
        box.activated.connect(partial(self._pick, name))
        return box

    def _fill(self, name: str, choice: Choice) -> None:
        box = self.lists[name]
        box.clear()
        details = {option.value: " ".join(option.detail.split()) for option in choice.options}
        for value, detail in (details if choice.used in details else {choice.used: "", **details}).items():
            brief = detail if len(detail) <= _LONGEST_DETAIL else detail[:_LONGEST_DETAIL] + "…"
            box.addItem(f"{value}  ({brief})" if detail else value or _NOT_CHOSEN.get(name, "All"), value)
        if getattr(self.choices, name) and choice.used:
            box.addItem("Detect", "")
        box.setCurrentIndex(box.findData(choice.used))
        box.setToolTip(tooltip(box.currentText()))
        box.view().setTextElideMode(Qt.TextElideMode.ElideRight)
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 700))

    def _pick(self, name: str, index: int) -> None:
        value = self.lists[name].itemData(index)
        if name == "transcripts":
            # Another file may not know the speaker that was picked in this one.
            self.choices = replace(self.choices.with_transcripts(Path(value) if value else None), speaker="")
        else:
            self.choices = replace(self.choices, **{name: value})
        self.changed.emit()

    def _use_file(self, path: Path) -> None:
        self.transcripts.addItem(str(path), str(path))
        self.transcripts.setCurrentIndex(self.transcripts.count() - 1)
        self._pick("transcripts", self.transcripts.currentIndex())
