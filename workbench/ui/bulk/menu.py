"""The menu for the selected rows of the corpus list, the queue and the phone search."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QPoint, Signal
from PySide6.QtWidgets import QApplication, QComboBox, QSpinBox

from workbench.dsp.pitch.tracking import PitchRange
from workbench.plurals import count_of
from workbench.project.edit.batch import edits
from workbench.project.edit.batch.edits import BulkEdit, Selection
from workbench.ui.actions import Action
from workbench.ui.bulk.preview import preview_batch
from workbench.ui.dialogs import Form
from workbench.ui.session import Session
from workbench.ui.tables import Table

Row = TypeVar("Row")
MENU = "Review/Selected rows"
_EDITS = (edits.APPLY_SUGGESTIONS, edits.ACCEPT, edits.APPROVE, edits.EXCLUDE, edits.INCLUDE, edits.REALIGN)
_FOR_KEYS = {"Y": edits.APPLY_SUGGESTIONS, "A": edits.ACCEPT, "X": edits.EXCLUDE}
"""The keys for one suspect that act on all the selected rows instead, while a list with several has the focus."""


@dataclass(frozen=True)
class _List:
    table: Table[Any]
    noun: str
    selection: Callable[[Sequence[Any]], Selection]


class BulkMenu(QObject):
    """Its entries act on the list that last had the focus.

    To add an entry, declare `entry(text, run)`, where `run` is given the selection, or `edit_entry` for a `BulkEdit`.
    """

    menu_requested = Signal(object, tuple)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._lists: list[_List] = []
        self._last: _List | None = None

    def serve(self, table: Table[Row], noun: str, selection: Callable[[Sequence[Row]], Selection]) -> None:
        """Gives a table the menu. `noun` names one of its rows, and `selection` says what rows stand for."""
        served = _List(table, noun, selection)
        self._lists.append(served)
        table.entered.connect(lambda: setattr(self, "_last", served))
        table.menu_requested.connect(partial(self._pop_up, served))

    def declared_actions(self) -> list[Action]:
        tables = [each.table for each in self._lists]
        return [
            *map(self.edit_entry, _EDITS),
            self.entry("Find marks again…", self._ask_marks),
            Action(MENU, "Select all", lambda: self._list.table.selectAll(), "Ctrl+A", self._has_list, within=tables),
        ]

    def entry(self, text: str, run: Callable[[Selection], object]) -> Action:
        """Returns a menu entry that calls `run` with what is selected."""
        return Action(MENU, text, lambda: run(self._selection()), enabled=self._can_edit)

    def edit_entry(self, edit: BulkEdit) -> Action:
        """Returns a menu entry that previews an edit of what is selected, and then stores it as one step."""
        return self.entry(f"{edit.title}…", partial(self.preview, edit))

    def or_many(self, action: Action) -> Action:
        """Returns an action for one suspect, changed to serve for all the selected rows if it has a bulk form."""
        if (edit := _FOR_KEYS.get(action.keys)) is None:
            return action

        def run() -> None:
            if self._last and self._last.table is QApplication.focusWidget() and len(self._last.table.selected) > 1:
                self.preview(edit, self._selection())
            else:
                action.run()

        return replace(action, run=run)

    def preview(self, edit: BulkEdit, selection: Selection) -> None:
        session, table = self._session, self._list.table
        intro = f"You selected {count_of(len(table.selected), self._list.noun)}."
        preview_batch(session, table, edit.title, intro, partial(edit.prepare, session.project, selection))

    @property
    def _list(self) -> _List:
        assert self._last is not None
        return self._last

    def _has_list(self) -> bool:
        return self._last is not None and not self._last.table.visibleRegion().isEmpty()

    def _can_edit(self) -> bool:
        return self._has_list() and bool(self._list.table.selected) and not self._session.project.refusal

    def _selection(self) -> Selection:
        return self._list.selection(self._list.table.selected)

    def _pop_up(self, served: _List, position: QPoint) -> None:
        self._last = served
        self.menu_requested.emit(position, (MENU,))

    def _ask_marks(self, selection: Selection) -> None:
        usual = self._session.project.analysis_settings.pitch_range
        low, high = (
            QSpinBox(minimum=20, maximum=1200, suffix=" Hz", value=round(hz)) for hz in (usual.low_hz, usual.high_hz)
        )
        polarity = QComboBox()
        for text, value in (("As each recording has it", 1), ("The opposite", -1), ("Find it again", None)):
            polarity.addItem(text, value)

        def accept() -> None:
            self.preview(edits.finding_marks(PitchRange(low.value(), high.value()), polarity.currentData()), selection)

        intro = "With the speaker's usual range, this gives much the same marks as the build did."
        form = Form(self._list.table, "Find marks again", "Preview", accept, intro)
        form.ask(("Lowest F0", low), ("Highest F0", high), ("Polarity", polarity))
