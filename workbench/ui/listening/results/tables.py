"""The tables of systems, pairs, listeners and stimuli."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from workbench.listening.analysis.costs import RatedStimulus
from workbench.listening.analysis.outcomes import SHARES
from workbench.listening.analysis.results import estimate_name, span
from workbench.listening.analysis.screening import Standing
from workbench.listening.analysis.summary import Pair, SystemMean
from workbench.listening.analysis.verdict import p_text
from workbench.ui.tables import Column, Table

_P_HELP = "Holm-corrected, with listeners and sentences as samples. Below 0.05, the systems differ."
_EXACT_HELP = "The exact binomial test of all answers pooled, uncorrected. It speaks of these listeners only."


class SystemTable(Table[SystemMean]):
    def __init__(self) -> None:
        columns: list[Column[SystemMean]] = [
            Column("System", lambda each: each.system),
            Column("Ratings", lambda each: each.n, 8, "d"),
            Column("Mean", lambda each: each.mean, 8, "z.2f"),
            Column("95% interval", lambda each: span(each.low, each.high), 17, ">"),
            Column("z-score", lambda each: each.z_mean, 9, "z.2f", "Each listener's scores, to mean 0 and deviation 1"),
            Column("95% interval", lambda each: span(each.z_low, each.z_high), 17, ">"),
        ]
        super().__init__(columns, "No listener counts. Tick one under Listeners.", sortable=False)

    def suit(self, kind: str) -> None:
        for column in (4, 5):
            self.setColumnHidden(column, kind in SHARES)


class PairTable(Table[Pair]):
    def __init__(self) -> None:
        super().__init__(self._columns(""), "There is no pair of systems to compare.", sortable=False)

    def suit(self, kind: str) -> None:
        self.columns = self._columns(kind)
        for column in (4, 5):
            self.setColumnHidden(column, kind not in SHARES)

    @staticmethod
    def _columns(kind: str) -> list[Column[Pair]]:
        return [
            Column("A", lambda pair: pair.a),
            Column("B", lambda pair: pair.b),
            Column(estimate_name(kind), lambda pair: pair.estimate, 9, "z.2f"),
            Column("95% interval", lambda pair: span(pair.low, pair.high), 17, ">", "Not corrected for many pairs"),
            Column("Count", lambda pair: f"{pair.wins} to {pair.losses}", 11, ">", "Without “no preference”"),
            Column("Exact p", lambda pair: p_text(pair.p_binomial), 8, ">", _EXACT_HELP),
            Column("p", lambda pair: p_text(pair.p), 8, ">", _P_HELP),
            Column("Differ", lambda pair: "yes" if pair.differs else "not shown", 11, ">"),
        ]


class _Ticks(QStyledItemDelegate):
    def __init__(self, table: "ListenerTable") -> None:
        super().__init__(table)
        self._table = table

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        option.features |= QStyleOptionViewItem.ViewItemFeature.HasCheckIndicator
        option.checkState = Qt.CheckState.Checked if self._table.rows[index.row()].included else Qt.CheckState.Unchecked


class ListenerTable(Table[Standing]):
    toggled = Signal(object)
    """With the listener whose tick was clicked, or on whom Space was pressed."""

    def __init__(self) -> None:
        super().__init__(
            [
                Column(
                    "Counts", lambda each: "yes" if each.included else "no", 8, help="Click or press Space to change"
                ),
                Column("Listener", lambda each: each.listener, 20),
                Column("Screening", _screening),
                Column("Ratings", lambda each: each.n, 8, "d"),
            ]
        )
        self.setItemDelegateForColumn(0, _Ticks(self))
        self.clicked.connect(self._click)

    def _click(self, index: QModelIndex) -> None:
        if index.column() == 0:
            self.toggled.emit(self.rows[index.row()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.current:
            self.toggled.emit(self.current)
        else:
            super().keyPressEvent(event)


def _screening(standing: Standing) -> str:
    overruled = ["your decision"] if standing.included != standing.passes else []
    return "; ".join([*standing.reasons, *overruled]) or "passed"


def stimulus_table() -> Table[RatedStimulus]:
    return Table(
        [
            Column("Sentence (click to open its lattice)", lambda each: each.text),
            Column("System", lambda each: each.stimulus.system, 16),
            Column("Score", lambda each: each.score, 8, "z.2f"),
            Column("Ratings", lambda each: each.n, 8, "d"),
            Column("Largest cost", lambda each: each.stimulus.costs["largest"], 13, ".2f"),
        ],
    )
