"""What the lattice's lanes share: the scene, the picked candidate, and what is known about it."""

import numpy as np
from PySide6.QtCore import QObject, Signal

from workbench.arrays import Bools, Ints
from workbench.engine.overrides import Overrides, spots_of
from workbench.engine.overriding.apply_overrides import pinned_column
from workbench.engine.overriding.renumber_overrides import on_present_words
from workbench.engine.search.alternatives import WhyNot, why_not
from workbench.engine.search.candidates import source_of
from workbench.engine.waveform.render import render
from workbench.engine.waveform.synthesis import Synthesis
from workbench.project.edit.label_edits import EditRefused
from workbench.speech.transcription import NO_WORD
from workbench.ui.editor.model import EditorModel
from workbench.ui.lattice.comparison import Comparison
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
        self.word_run: tuple[int, range] | None = None
        """The number of a sentence and those of its selected words, if the selection was extended over words."""
        self.heard: Synthesis | None = None
        """The sentence as it sounds with the picked candidate in it. It is None until that has been rendered."""
        self.comparison = Comparison(self.session, self)
        self._last_worst = -1
        self._run_passage: Passage | None = None
        self._scene: Scene | None = None
        self._prepared: Scene | None = None
        speech.prepare = self._prepare
        speech.changed.connect(self._drop_stale_run)
        speech.selected.connect(self._drop_stale_run)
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
        """Returns a sentence's own overrides, numbered by the words that it is read as now."""
        request, spoken = self.scene.passage.requests[sentence], self.scene.passage.sentences[sentence]
        words = spoken.plan.transcription.words
        return on_present_words(spoken.voice, request.text, request.overrides_in(spoken.voice), words)[0]

    def pick(self, cell: Cell) -> None:
        """Select a candidate, and open its recording at that spot."""
        self.speech.select(cell)
        self.speech.view.reveal(*self.selection_s)
        source = source_of(self.located[0].pool, cell.candidate)
        self.editor.show_stretch(source.utterance, source.start, source.end)
        self.source_opened.emit()

    def _word_at(self, column: int) -> tuple[int, int]:
        """The number of a column's sentence, and that of the last word that it has a part in, or `NO_WORD`."""
        sentence, local = self.scene.passage.locate(column)
        phones = sentence.pool.targets.phone[slice(*sentence.pool.columns.bounds[local : local + 2])]
        tokens = sentence.plan.transcription.tokens
        return self.scene.passage.sentence_number(column), max(tokens[phone].word for phone in phones.tolist())

    def selected_words(self) -> tuple[int, range]:
        """The number of a sentence and those of its selected words. Unless a run is selected, it is the picked word."""
        number, word = self._word_at(self.cell.column)
        if not self.word_run and word == NO_WORD:
            raise EditRefused("pick a unit within a word first")
        return self.word_run or (number, range(word, word + 1))

    def extend_words_to(self, column: int) -> None:
        """Selects the words from the picked unit to a column, if both are in words of one sentence."""
        (number, anchor), (other, word) = self._word_at(self.cell.column), self._word_at(column)
        if number == other and NO_WORD not in (anchor, word):
            self._select_words(number, anchor, word)

    def extend_words(self, direction: int) -> None:
        """Moves by one word the end of the selection that is away from the picked unit."""
        (number, words), anchor = self.selected_words(), self._word_at(self.cell.column)[1]
        anchor = anchor if anchor in words else words[0]
        end = (words[-1] if words[0] == anchor else words[0]) + direction
        if 0 <= end < len(self.scene.passage.sentences[number].plan.transcription.words):
            self._select_words(number, anchor, end)

    def _select_words(self, number: int, one: int, other: int) -> None:
        self.word_run, self._run_passage = (number, range(min(one, other), max(one, other) + 1)), self.speech.passage
        self.changed.emit()

    def _drop_stale_run(self) -> None:
        """A run of words stays selected while the text is the same and the picked unit lies within the run."""
        passage, cell = self.speech.passage, self.speech.cell
        if self.word_run and passage and cell and passage.has_same_words(self._run_passage):
            (number, words), (picked, word) = self.word_run, self._word_at(cell.column)
            if number == picked and word in words and words[-1] < len(self.located[0].plan.transcription.words):
                return
        self.word_run = None

    def words_span_s(self, number: int, words: range) -> tuple[float, float]:
        """When a run of words in one sentence begins and ends."""
        passage = self.scene.passage
        sentence = passage.sentences[number]
        spans = sentence.plan.transcription.word_spans()
        start_s, end_s = passage.starts_s[number] + sentence.phone_bounds_s[[spans[words[0]][1], spans[words[-1]][2]]]
        return float(start_s), float(end_s)

    def kept_spans_s(self) -> list[tuple[str, tuple[float, float]]]:
        """Each kept phrase in the passage, with its start and end."""
        return [
            (each.phrase, self.words_span_s(number, each.words))
            for number, sentence in enumerate(self.scene.passage.sentences)
            for each in sentence.plan.kept
        ]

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
            if (shapes := sentence.plan.overrides.shapes)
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
        self.heard = passage.locate(cell.column)[0] if cell and passage else None

        def done(answer: tuple[WhyNot, Synthesis]) -> None:
            if self.speech.cell == cell and self.speech.passage is passage:
                self.why_not, self.heard = answer
                self.changed.emit()

        if cell and passage and cell != passage.chosen_cell(cell.column):
            (sentence, column), self.heard = self.located, None
            lattice, swapped = sentence.lattice, sentence.path.swapped(column, cell.candidate)
            self.session.jobs.start(
                "Searching through the candidate",
                lambda progress: (why_not(lattice, cell.candidate), render(lattice, swapped)),
                done,
            )
        self.changed.emit()
