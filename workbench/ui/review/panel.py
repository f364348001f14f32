"""The review queue's widget."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from workbench.engine.preset import Preset
from workbench.formats.sentences import read_sentences
from workbench.project.checks.suspect import Suspect, Topic
from workbench.ui.actions import Action
from workbench.ui.dialogs import ask_file
from workbench.ui.editor.model import EditorModel
from workbench.ui.review.model import ReviewModel, is_same
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import OneLine, button, column, row


class ReviewPanel(QWidget):
    def __init__(
        self,
        model: ReviewModel,
        editor: EditorModel,
        preset: Callable[[], Preset],
        in_sight: Callable[[Action], Action],
        or_many: Callable[[Action], Action],
    ) -> None:
        """`in_sight` makes an action refuse to run while the editor cannot be seen.

        `or_many` makes it act on all the selected rows when there are several.
        """
        super().__init__()
        self._model, self._editor, self._preset = model, editor, preset
        self.topic, self.count = QComboBox(), OneLine("faint")
        self.topic.addItems(["All suspects", *(topic.capitalize() for topic in Topic)])
        self.topic.setAccessibleName("Kind of suspect")
        self.table: Table[Suspect] = Table(
            [
                Column("Score", lambda suspect: suspect.score, 5, ".1f", "From 3 on, it is likely wrong."),
                Column("Utterance", lambda suspect: suspect.utterance, 11, keeps_end=True),
                Column("Suggestion and reason", lambda suspect: suspect.description),
            ],
            "Nothing is suspect here.",
            lines=2,
        )
        self._apply, self._accept, self._exclude, self._exclude_all = (
            or_many(in_sight(Action("Review", text, self._then_next(decide), key)))
            for text, decide, key in (
                ("Apply the suggestion", model.apply_suggestion, "Y"),
                ("Accept", model.accept, "A"),
                ("Exclude or include the unit", model.exclude_unit, "X"),
                ("Exclude or include the utterance", model.exclude_utterance, "Shift+X"),
            )
        )
        buttons = row(
            button("Next (N)", lambda: self._advance(1), "Go to the next suspect and play it"),
            button("Apply (Y)", self._apply.trigger, "Mend it as suggested. Shift+Y plays the suggestion first"),
            button("Accept (A)", self._accept.trigger, "It is right as it is"),
            button("Exclude (X)", self._exclude.trigger, "Keep this unit out of the voice"),
        )
        self.setLayout(column(row(self.topic, self.count, grow=1), self.table, buttons, grow=1, margin=2))
        # The keys that the buttons name work in the table, so a click on a button puts the focus there.
        for widget in (self, *self.findChildren(QPushButton)):
            widget.setFocusProxy(self.table)
        self.table.allow_many(lambda suspect: (suspect.utterance, suspect.start, suspect.end))
        self.topic.activated.connect(self._filter)
        self.table.picked.connect(lambda suspect: model.begin_walk(self.table.rows, suspect))
        model.changed.connect(self._refresh)
        model.current_changed.connect(self._show_current)

    def declared_actions(self, within: Sequence[QWidget]) -> list[Action]:
        model = self._model
        keyed = [
            Action("Review", "Next suspect", lambda: self._advance(1), "N"),
            Action("Review", "Previous suspect", lambda: self._advance(-1), "Shift+N"),
            Action("Review", "Hear the suggestion", model.hear_suggestion, "Shift+Y"),
            self._apply,
            self._accept,
            self._exclude,
            self._exclude_all,
        ]
        return [
            *(replace(action, within=within) for action in keyed),
            Action(
                "Review",
                "Rank by my sentences…",
                lambda: ask_file(self, "Choose your sentences", "Text (*.txt)", self._rank),
            ),
            Action(
                "Review",
                "Rank by the checks alone",
                lambda: model.rank_by([], self._preset()),
                enabled=lambda: model.usage,
            ),
        ]

    def _then_next(self, decide: Callable[[], bool]) -> Callable[[], None]:
        def run() -> None:
            if self._editor.is_open and decide():
                self._advance(1)

        return run

    def _advance(self, direction: int) -> None:
        self._model.advance(direction, self.table.rows)

    def _rank(self, path: Path) -> None:
        self._model.rank_by(read_sentences(path), self._preset())

    def _filter(self) -> None:
        self._refresh()
        self._model.begin_walk(self.table.rows)

    def _refresh(self) -> None:
        queue, topic = self._model.queue, self.topic.currentText().lower()
        self.table.set_rows(
            [suspect for suspect in queue if suspect.topic == topic] if self.topic.currentIndex() else queue
        )
        self.count.setText(
            f"{len(self.table.rows):,}, " + ("ranked by your sentences" if self._model.usage else "worst first")
        )
        if len(self.table.selected) < 2:
            self._show_current()

    def _show_current(self) -> None:
        current = self._model.current
        if current in self.table.rows:
            self.table.show_current(lambda suspect: suspect == current)
        else:
            self.table.show_current(lambda suspect: current is not None and is_same(suspect, current))
