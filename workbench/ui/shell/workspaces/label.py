"""The models and panels for correcting a corpus, put together."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from workbench.engine.preset import Preset
from workbench.project.edit.batch.edits import of_places, of_suspects, of_utterances
from workbench.ui.actions import Action
from workbench.ui.annotations.actions import find_notes_action
from workbench.ui.bulk.conflicts import Conflicts
from workbench.ui.bulk.importing import import_actions
from workbench.ui.bulk.menu import BulkMenu
from workbench.ui.corpus_list.panel import CorpusPanel
from workbench.ui.coverage.panel import CoveragePanel
from workbench.ui.editor.actions import editor_actions
from workbench.ui.editor.hearing import Hearing
from workbench.ui.editor.panel import EditorPanel
from workbench.ui.health.panel import HealthPanel
from workbench.ui.lexicon.panel import LexiconPanel
from workbench.ui.relearning.panel import RelearnPanel
from workbench.ui.review.model import ReviewModel
from workbench.ui.review.panel import ReviewPanel
from workbench.ui.review.search_panel import SearchPanel
from workbench.ui.shell.docks import Docks, Workspace
from workbench.ui.tables import Table


class LabelWorkspace:
    def __init__(self, docks: Docks, editor_panel: EditorPanel, preset: Callable[[], Preset]) -> None:
        self._docks, self._editor_panel = docks, editor_panel
        editor = editor_panel.model
        self.hearing = Hearing(editor)
        self.review = ReviewModel(self.hearing)
        self.bulk, self.conflicts = BulkMenu(editor.session), Conflicts(editor, docks)
        self.corpus = CorpusPanel(editor, self.review)
        self.queue = ReviewPanel(self.review, editor, preset, self._in_sight, self.bulk.or_many)
        self.search = SearchPanel(self.hearing)
        self.coverage, self.lexicon = CoveragePanel(editor.session), LexiconPanel(editor.session, preset)
        self.health = HealthPanel(editor.session)
        self.relearning = RelearnPanel(editor)
        panels = {
            "Corpus": self.corpus,
            "Review": self.queue,
            "Find": self.search,
            "Relearn": self.relearning,
            "Coverage": self.coverage,
            "Lexicon": self.lexicon,
            "Corpus health": self.health,
        }
        for title, panel in panels.items():
            docks.add_panel(title, panel)
        docks.add_workspace(Workspace("Label", "Correct labels and pitch marks", self._arrange, editor_panel, 3))
        self.health.chart.opened.connect(self._open)
        self.coverage.map.clicked.connect(self._find)
        for signal in (self.review.moved, self.conflicts.shown, self.corpus.table.picked, self.search.table.picked):
            signal.connect(lambda *_: docks.reveal("Editor"))
        self.lists: list[Table[Any]] = [self.corpus.table, self.queue.table, self.search.table]
        self.lists.append(self.relearning.table)
        self.relearning.table.picked.connect(lambda _: docks.reveal("Editor"))
        self._serve_lists()
        docks.keys.share(self.lists, docks.docks["Editor"])
        for table in self.lists:
            table.chosen.connect(lambda _: docks.go_to("Editor"))

    def declared_actions(self) -> list[Action]:
        within = [self._editor_panel.timeline, *self.lists]
        return [
            *editor_actions(self._editor_panel, self.hearing, self.lists, self._in_sight),
            *self.queue.declared_actions(within),
            *self.relearning.declared_actions(within, self._in_sight, self._docks),
            *self.bulk.declared_actions(),
            *import_actions(self._editor_panel.model.session, self._docks),
            *self.conflicts.declared_actions(),
            Action(
                "Review",
                "Next utterance",
                lambda: self.corpus.table.step(1),
                "Ctrl+Down",
                within=within,
            ),
            Action("Review", "Previous utterance", lambda: self.corpus.table.step(-1), "Ctrl+Up", within=within),
            Action("Review", "Find phones…", self._find, "Ctrl+F"),
            Action("Review", "Next instance", lambda: self.search.table.step(1), "F3 Ctrl+G"),
            Action("Review", "Previous instance", lambda: self.search.table.step(-1), "Shift+F3 Ctrl+Shift+G"),
            find_notes_action(self._editor_panel.notes, self._docks, lambda: self._docks.go_to("Editor")),
            Action("Review/Corpus health", "Show", lambda: self._docks.go_to("Corpus health"), "Ctrl+Shift+H"),
            *self.health.declared_actions(),
        ]

    def _serve_lists(self) -> None:
        """Gives the three lists the menu for their selected rows."""
        bulk, review = self.bulk, self.review
        bulk.serve(
            self.corpus.table, "utterance", lambda rows: of_utterances((row.name for row in rows), review.by_utterance)
        )
        bulk.serve(self.queue.table, "suspect", of_suspects)
        bulk.serve(self.search.table, "instance", lambda rows: of_places(rows, review.by_utterance))
        bulk.menu_requested.connect(self._docks.menu_requested)

    def _in_sight(self, action: Action) -> Action:
        """Returns the action, changed so that it only brings the editor forward if that cannot be seen."""

        def run() -> None:
            if self._docks.is_on_show("Editor"):
                action.run()
            else:
                self._docks.reveal("Editor")
                self._editor_panel.model.session.tell("Nothing was changed, because the editor was out of sight.")

        return replace(action, run=run)

    def _open(self, name: str) -> None:
        self._editor_panel.model.open(name)
        self._docks.go_to("Editor")

    def _find(self, query: str = "") -> None:
        self._docks.go_to("Find")
        self.search.setFocus()
        if query:
            self.search.search(query)

    def _arrange(self) -> None:
        lists = [(0.45, ["Corpus"]), (0.55, ["Review", "Relearn", "Find"])]
        self._docks.arrange((0.33, lists), (0.67, [(1, ["Editor", "Coverage", "Lexicon", "Corpus health"])]))
