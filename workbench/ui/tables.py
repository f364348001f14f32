"""A read-only table of rows that stays quick with many thousands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from workbench.ui.theme import colours, tint
from workbench.ui.widgets import in_own_direction, tooltip

Row = TypeVar("Row")
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_GAP = "\N{NO-BREAK SPACE}"
"""Parts a number from the text in the next column."""


@dataclass(frozen=True)
class Column(Generic[Row]):
    title: str
    value: Callable[[Row], Any]
    """What it sorts by; None shows as nothing."""
    width: int = 0
    """In characters; 0 takes the spare room."""
    form: str = ""
    """A format specification, for numbers."""
    help: str = ""
    keeps_end: bool = False
    """Whether a text that does not fit loses its start. The names of utterances differ at their end."""

    def text(self, row: Row) -> str:
        value = self.value(row)
        return "" if value is None else format(value, self.form)[:500]


class _Model(QAbstractTableModel):
    def __init__(self, table: "Table[Any]") -> None:
        super().__init__(table)
        self._table = table

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._table.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self._table.columns)

    def data(self, index: _Index, role: int = 0) -> Any:
        if role not in _CELL_ROLES:
            return None
        column, row = self._table.columns[index.column()], self._table.rows[index.row()]
        if role == _DISPLAY:
            return in_own_direction(column.text(row)) + _GAP * bool(column.form)
        if role == _TIP:
            return tooltip(column.text(row))
        return _NUMBER_ALIGNMENT if column.form else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or role not in _CELL_ROLES:
            return None
        column = self._table.columns[section]
        if role == _ALIGNMENT:
            return _NUMBER_ALIGNMENT if column.form else _TEXT_ALIGNMENT
        return column.title + _GAP * bool(column.form) if role == _DISPLAY else tooltip(column.help)


_DISPLAY, _TIP, _ALIGNMENT = _CELL_ROLES = tuple(
    int(role) for role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.TextAlignmentRole)
)
_NUMBER_ALIGNMENT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
_TEXT_ALIGNMENT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


class _EndKeeper(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: _Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideLeft
        option.features &= ~QStyleOptionViewItem.ViewItemFeature.WrapText


class Table(QTableView, Generic[Row]):
    picked = Signal(object)
    """With the row that the user clicked or moved to."""
    chosen = Signal(object)
    """With the row that the user double-clicked."""

    def __init__(
        self, columns: Sequence[Column[Row]], empty_text: str = "", sortable: bool = True, lines: int = 1
    ) -> None:
        super().__init__()
        self.columns, self.empty_text = columns, empty_text
        self.is_amiss = False
        """Whether `empty_text` tells of an error."""
        self.rows: list[Row] = []
        self._given: Sequence[Row] = []
        self._is_quiet = False
        self._model = _Model(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(lines > 1)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(lines * self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        for number, column in enumerate(columns):
            if column.keeps_end:
                self.setItemDelegateForColumn(number, _EndKeeper(self))
            if column.width:
                header.resizeSection(
                    number, column.width * self.fontMetrics().horizontalAdvance("0") + 10 + 4 * bool(column.form)
                )
            else:
                header.setSectionResizeMode(number, QHeaderView.ResizeMode.Stretch)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(sortable)
        header.setSectionsClickable(sortable)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort_again)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.doubleClicked.connect(lambda index: self.chosen.emit(self.rows[index.row()]))

    @property
    def current(self) -> Row | None:
        selected = self.selectionModel().selectedRows()
        return self.rows[selected[0].row()] if selected else None

    def set_rows(self, rows: Sequence[Row]) -> None:
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        if not self.rows:
            QTimer.singleShot(0, self, self._reveal_current)
        self._model.beginResetModel()
        self._given, self.rows = rows, list(rows)
        if 0 <= header.sortIndicatorSection() < len(self.columns):
            value = self.columns[header.sortIndicatorSection()].value
            descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            present = sorted((row for row in rows if value(row) is not None), key=value, reverse=descending)
            self.rows = present + [row for row in rows if value(row) is None]
        self._model.endResetModel()
        self.verticalScrollBar().setValue(scrolled)

    def show_current(self, is_it: Callable[[Row], bool]) -> None:
        """Select a row without announcing it."""
        number = next((number for number, row in enumerate(self.rows) if is_it(row)), None)
        self._is_quiet = True
        if number is None:
            self.clearSelection()
        else:
            self.selectRow(number)
        self._is_quiet = False

    def step(self, direction: int) -> None:
        """Pick the next row or the previous one, going round at the ends."""
        selected = self.selectionModel().selectedRows()
        if self.rows:
            self.clearSelection()
            self.selectRow((selected[0].row() + direction) % len(self.rows) if selected else 0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click on the row that is selected already picks it again."""
        if self.selectionModel().isSelected(self.indexAt(event.position().toPoint())):
            self._announce()
        super().mousePressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        QTimer.singleShot(0, self, self._reveal_current)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(tint(colours().alarm if self.is_amiss else colours().faint))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(14, 4, -14, -4), flags, self.empty_text)

    def _reveal_current(self) -> None:
        """Qt scrolls to a row only once the table is on show and laid out."""
        for index in self.selectionModel().selectedRows():
            self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def _sort_again(self) -> None:
        current = self.current
        self.set_rows(self._given)
        self.show_current(lambda row: row is current)

    def _announce(self) -> None:
        if not self._is_quiet and self.current is not None:
            self.picked.emit(self.current)
