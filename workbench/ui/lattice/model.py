"""What the lattice's lanes share: the scene, the picked candidate, and what is known about it."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.arrays import Bools, Ints
from workbench.engine.apply_overrides import pinned_column
from workbench.engine.overrides import Overrides, spots_of
from workbench.engine.search.alternatives import WhyNot, why_not
from workbench.engine.search.candidates import source_of
from workbench.engine.waveform.synthesis import Synthesis
from workbench.project.edit.label_edits import EditRefused
from workbench.ui.editor.model import EditorModel
from workbench.ui.lattice.scene import Scene
from workbench.ui.speech.model import SpeechModel
from workbench.ui.speech.passage import Cell, Passage

_AROUND_JOIN_S = 2.0


class LatticeModel(QObject):
    changed = Signal()
    source_opened = Signal()
    pronunciation_wanted = Signal()

    def __init__(self, speech: SpeechModel, editor: EditorModel) -> None:
        super().__init__(speech)
        self.speech, self.editor, self.session = speech, editor, speech.session
        self.shows_runners_up = False
        self.opens_next_choice = False
        """Set by a ban, after which the editor would go on showing a unit that is no longer heard."""
        self.why_not: WhyNot | None = None
        """For the picked candidate, if it is not the chosen one."""
        self._last_worst = -1
        self._scene: Scene | None = None
        self._prepared: Scene | None = None
        speech.prepare = self._prepare
        speech.selected.connect(self._explain)
        speech.settled.connect(self._open_new_choice)

    def _prepare(self, passage: Passage) -> None:
        scene = Scene(passage)
        _ = scene.words, scene.phones, scene.achieved_f0, scene.target_f0, scene.worst_joins, passage.local_costs
        if self.shows_runners_up:
            _ = scene.detours
        self._prepared = scene

    @property
    def scene(self) -> Scene:
        if self.speech.passage is None:
            raise EditRefused("speak a sentence first")
        if self._scene is None or self._scene.passage is not self.speech.passage:
            prepared, passage = self._prepared, self.speech.passage
            self._scene = prepared if prepared and prepared.passage is passage else Scene(passage)
        return self._scene

    @property
    def cell(self) -> Cell:
        if self.speech.cell is None:
            raise EditRefused("click a candidate in the lattice first")
        return self.speech.cell

    @property
    def located(self) -> tuple[Synthesis, int]:
        """The picked candidate's sentence, and its column there."""
        return self.scene.passage.locate(self.cell.column)

    @property
    def selection_s(self) -> tuple[float, float]:
        if self.speech.cell is None:
            return -1.0, -1.0
        start_s, end_s = self.scene.passage.bounds_s[self.speech.cell.column :][:2]
        return float(start_s), float(end_s)

    def overrides(self, sentence: int) -> Overrides:
        passage = self.scene.passage
        return passage.requests[sentence].overrides_in(passage.sentences[sentence].voice)

    def pick(self, cell: Cell) -> None:
        """Select a candidate, and open its recording at that spot."""
        self.speech.select(cell)
        self.speech.view.reveal(*self.selection_s)
        source = source_of(self.located[0].pool, cell.candidate)
        self.editor.show_stretch(source.utterance, source.start, source.end)
        self.source_opened.emit()

    def _open_new_choice(self) -> None:
        is_wanted, self.opens_next_choice = self.opens_next_choice, False
        if is_wanted and self.speech.cell:
            self.pick(self.speech.cell)

    def step_across(self, direction: int) -> None:
        passage, cell = self.scene.passage, self.speech.cell
        self.pick(passage.chosen_cell(min(max(cell.column + direction, 0), len(passage.chosen) - 1) if cell else 0))

    def step_down(self, ranks: int) -> None:
        self.pick(self.scene.cell_at(self.cell.column, self.scene.rank_of(self.cell) + ranks))

    def next_join(self, direction: int) -> None:
        joins, column = np.flatnonzero(self.scene.passage.joined), self.speech.cell.column if self.speech.cell else -1
        beyond = joins[joins > column] if direction > 0 else joins[joins < column][::-1]
        if len(beyond):
            self.pick(self.scene.passage.chosen_cell(int(beyond[0])))

    def next_worst_join(self) -> None:
        """The dearest; or while the one that this gave last is selected, the next dearest."""
        passage, cell = self.scene.passage, self.speech.cell
        order = [column for column in np.argsort(-passage.join_costs, kind="stable").tolist() if passage.joined[column]]
        if order:
            at = (
                order.index(cell.column) + 1 if cell and cell.column == self._last_worst and cell.column in order else 0
            )
            self._last_worst = order[at % len(order)]
            self.pick(passage.chosen_cell(self._last_worst))
            self.speech.view.show_around(*self.selection_s, min(self.speech.view.span_s, _AROUND_JOIN_S))

    def pinned_cells(self) -> list[Cell]:
        passage = self.scene.passage
        return [
            passage.chosen_cell(int(passage.first_columns[number]) + place[0])
            for number, sentence in enumerate(passage.sentences)
            for pin in self.overrides(number).pins
            if (place := pinned_column(sentence.pool, pin))
            and source_of(sentence.pool, sentence.path.candidates[place[0]]).utterance == pin.utterance
        ]

    def shaped_spans_s(self) -> list[list[float]]:
        passage = self.scene.passage
        return [
            (passage.starts_s[number] + sentence.phone_bounds_s[phone : phone + 2]).tolist()
            for number, sentence in enumerate(passage.sentences)
            if (shapes := self.overrides(number).shapes)
            for phone, spot in enumerate(spots_of(sentence.plan.transcription))
            if spot in shapes
        ]

    def detour(self) -> list[tuple[Ints, Ints, Bools]]:
        """Where the best path through the picked candidate parts from the chosen one, if there is such a path."""
        if self.why_not is None:
            return []
        apart = np.flatnonzero(self.why_not.path.candidates != self.located[0].path.candidates)
        return [self.scene.stretch_of(self.scene.passage.sentence_number(self.cell.column), self.why_not.path, apart)]

    def _explain(self) -> None:
        cell, passage, self.why_not = self.speech.cell, self.speech.passage, None

        def done(answer: WhyNot) -> None:
            if self.speech.cell == cell and self.speech.passage is passage:
                self.why_not = answer
                self.changed.emit()

        if cell and passage and cell != passage.chosen_cell(cell.column):
            lattice = self.located[0].lattice
            self.session.jobs.start(
                "Searching through the candidate", lambda progress: why_not(lattice, cell.candidate), done
            )
        self.changed.emit()
