"""A read-only table of rows that stays quick with many thousands."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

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
    """With the row that the user clicked or moved to. Selecting several picks none."""
    chosen = Signal(object)
    """With the row that the user double-clicked."""
    entered = Signal()
    """It has got the focus."""
    menu_requested = Signal(QPoint)
    """With the place on the screen for a context menu."""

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
        self._identity: Callable[[Row], Hashable] = id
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
        number = self._current_number()
        return None if number is None else self.rows[number]

    @property
    def selected(self) -> list[Row]:
        return [self.rows[number] for number in self._selected_numbers()]

    def allow_many(self, identity: Callable[[Row], Hashable]) -> None:
        """Lets the user select several rows. Those stay selected in new rows that have the same `identity`."""
        self._identity = identity
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)

    def set_rows(self, rows: Sequence[Row]) -> None:
        selected, current = self.selected, self.current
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
        if len(selected) > 1 and current is not None:
            self._select_again(selected, current)
        self.verticalScrollBar().setValue(scrolled)

    def show_current(self, is_it: Callable[[Row], bool]) -> None:
        """Select a row without announcing it."""
        number = next((number for number, row in enumerate(self.rows) if is_it(row)), None)
        self._is_quiet = True
        if number is None:
            self.clearSelection()
        else:
            self._select_only(number)
        self._is_quiet = False

    def step(self, direction: int) -> None:
        """Pick the next row or the previous one, going round at the ends."""
        number = self._current_number()
        if self.rows:
            self.clearSelection()
            self._select_only(0 if number is None else (number + direction) % len(self.rows))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click on the row that is selected already picks it again."""
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if is_plain and self.selectionModel().isSelected(self.indexAt(event.position().toPoint())):
            self._announce()
        super().mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._request_menu(event.globalPos() if event.reason() == QContextMenuEvent.Reason.Mouse else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Not every system turns the Menu key and Shift+F10 into a request for the context menu."""
        if QKeySequence(event.keyCombination()).toString() in ("Menu", "Shift+F10"):
            self._request_menu(None)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.entered.emit()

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
        if (number := self._current_number()) is not None:
            self.scrollTo(self._model.index(number, 0), QTableView.ScrollHint.PositionAtCenter)

    def _request_menu(self, position: QPoint | None) -> None:
        if QApplication.activePopupWidget() is None:
            below = self.visualRect(self.currentIndex()).bottomLeft()
            room = self.viewport().rect()
            self.menu_requested.emit(
                position or self.viewport().mapToGlobal(below if room.contains(below) else room.center())
            )

    def _selected_numbers(self) -> list[int]:
        """Qt's `selectedRows` asks the model about every cell, which is slow for thousands of rows."""
        ranges = self.selectionModel().selection()
        parts = (ranges.at(at) for at in range(ranges.count()))
        return sorted({number for part in parts for number in range(part.top(), part.bottom() + 1)})

    def _current_number(self) -> int | None:
        numbers, cursor = self._selected_numbers(), self.currentIndex().row()
        return cursor if cursor in numbers else next(iter(numbers), None)

    def _select_only(self, number: int) -> None:
        """Where several rows may be selected, Qt would extend the selection if a shortcut's Shift or Ctrl is down."""
        mode = self.selectionMode()
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setCurrentIndex(self._model.index(number, 0))
        self.setSelectionMode(mode)

    def _select_again(self, rows: Sequence[Row], current: Row) -> None:
        wanted, identities = set(map(self._identity, rows)), list(map(self._identity, self.rows))
        selection, index = QItemSelection(), self._model.index
        for is_wanted, run in groupby(range(len(identities)), lambda number: identities[number] in wanted):
            if is_wanted:
                numbers = list(run)
                selection.select(index(numbers[0], 0), index(numbers[-1], len(self.columns) - 1))
        self.show_current(lambda row: self._identity(row) == self._identity(current))
        self._is_quiet = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_quiet = False

    def _sort_again(self) -> None:
        current = self.current
        self.set_rows(self._given)
        if len(self.selected) < 2:
            self.show_current(lambda row: row is current)

    def _announce(self) -> None:
        if not self._is_quiet and len(selected := self.selected) == 1:
            self.picked.emit(selected[0])
