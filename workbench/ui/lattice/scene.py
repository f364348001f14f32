"""A passage laid out for drawing: each column's candidates in order of cost."""

from functools import cached_property

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.pitch.marks_f0 import implied_f0
from workbench.engine.search.alternatives import runners_up
from workbench.engine.search.lattice import Path
from workbench.engine.units.context import is_spoken
from workbench.engine.waveform.contours import target_contour
from workbench.engine.waveform.modify_prosody import delivered, transform
from workbench.ui.lattice.smoothing_curves import SmoothingCurves
from workbench.ui.speech.passage import Cell, Passage
from workbench.ui.timeline.pictures import SoundPicture

COST_LEVELS = 120
PRUNED, BARRED, BLANK = COST_LEVELS, 2 * COST_LEVELS, 255
"""A pruned candidate's level is its cost's level plus PRUNED."""
_TALL_ROWS = 3.0
_MOST_ROWS = 1000
_RUNNERS_UP = 6


class Scene:
    def __init__(self, passage: Passage) -> None:
        self.passage = passage
        self.picture = SoundPicture(passage.samples, passage.rate)
        self.smoothing = SmoothingCurves(passage.sentences)
        self.counts = np.concatenate([np.diff(sentence.pool.offsets) for sentence in passage.sentences])
        self.row_count = min(int(self.counts.max()), _MOST_ROWS)
        self._orders: list[Ints] = []
        self._ranks: list[Ints] = []
        self.levels = np.full((len(self.counts), self.row_count), BLANK, np.uint8)
        kept_costs = np.concatenate([each.lattice.target_costs[each.lattice.kept[::7]] for each in passage.sentences])
        low, high = np.percentile(kept_costs, [1, 97])
        for first, sentence in zip(passage.first_columns.tolist(), passage.sentences, strict=False):
            pool, costs = sentence.pool, sentence.lattice.target_costs
            pruned = np.ones(len(pool), bool)
            pruned[sentence.lattice.kept] = False
            # Costs are not negative, so their bits sort as they do.
            order = np.argsort(pool.column << 33 | pruned.astype(np.int64) << 32 | costs.view(np.int32))
            ranks = np.empty(len(pool), np.int64)
            ranks[order] = np.arange(len(pool)) - pool.offsets[pool.column]
            shares = np.clip((costs - low) / max(high - low, 1e-6), 0, 1)
            shown = ranks < self.row_count
            self.levels[first + pool.column[shown], ranks[shown]] = (shares * (COST_LEVELS - 1) + PRUNED * pruned)[
                shown
            ]
            barred = shown & ~sentence.lattice.allowed
            self.levels[first + pool.column[barred], ranks[barred]] = BARRED
            self._orders.append(order)
            self._ranks.append(ranks)
        self.path_ranks = np.concatenate(
            [ranks[sentence.path.candidates] for ranks, sentence in zip(self._ranks, passage.sentences, strict=True)]
        )

    def rank_of(self, cell: Cell) -> int:
        return int(self._ranks[self.passage.sentence_number(cell.column)][cell.candidate])

    def cell_at(self, column: int, rank: int) -> Cell:
        sentence, local = self.passage.locate(column)
        place = sentence.pool.offsets[local] + min(max(rank, 0), self.counts[column] - 1)
        return Cell(column, int(self._orders[self.passage.sentence_number(column)][place]))

    def depth(self, rank: Floats | Ints) -> Floats:
        """How far down a rank is drawn, from 0 to 1. The best rows are tall and the rest thin, so all are in sight."""
        return np.asarray(np.log1p(np.minimum(rank, self.row_count) / _TALL_ROWS) / self._depth_scale)

    def rank_at(self, depth: Floats) -> Ints:
        ranks = np.expm1(np.clip(depth, 0, 1) * self._depth_scale) * _TALL_ROWS
        return np.asarray(np.minimum(ranks, max(self.row_count, 4) - 1).astype(np.int64))

    @property
    def _depth_scale(self) -> float:
        return float(np.log1p(max(self.row_count, 4) / _TALL_ROWS))

    @cached_property
    def worst_joins(self) -> Bools:
        """The dearest tenth of the joins."""
        costs, joined = self.passage.join_costs, self.passage.joined
        return joined & (costs > 0) & (costs >= np.percentile(costs[joined], 90)) if joined.any() else joined

    @cached_property
    def detours(self) -> list[tuple[Ints, Ints, Bools]]:
        """For each runner-up, where it leaves the path and a column either side: columns, ranks and joins."""
        detours = []
        for number, sentence in enumerate(self.passage.sentences):
            for path in runners_up(sentence.lattice, _RUNNERS_UP):
                apart = np.flatnonzero(path.candidates != sentence.path.candidates)
                detours.append(self.stretch_of(number, path, apart))
        return detours

    def stretch_of(self, sentence: int, path: Path, apart: Ints) -> tuple[Ints, Ints, Bools]:
        columns = np.arange(max(apart[0] - 1, 0), min(apart[-1] + 2, len(path.candidates)))
        return (
            self.passage.first_columns[sentence] + columns,
            self._ranks[sentence][path.candidates[columns]],
            path.joined[columns],
        )

    @cached_property
    def words(self) -> tuple[Floats, list[str]]:
        return self._tier([each.plan.transcription.word_tier() for each in self.passage.sentences])

    @cached_property
    def phones(self) -> tuple[Floats, list[str]]:
        phones = [sentence.plan.transcription.phones for sentence in self.passage.sentences]
        return self._tier([(list(range(len(each) + 1)), each) for each in phones])

    @cached_property
    def achieved_f0(self) -> tuple[Floats, Floats]:
        passage = self.passage
        starts = np.round(passage.starts_s * passage.rate).astype(np.int64)
        marks = [start + sentence.marks for start, sentence in zip(starts, passage.sentences, strict=False)]
        return implied_f0(np.concatenate(marks), passage.rate)

    @cached_property
    def target_f0(self) -> tuple[Floats, Floats]:
        """Times and Hz, with NaN in pauses."""
        times, values = [], []
        for start_s, sentence in zip(self.passage.starts_s, self.passage.sentences, strict=False):
            targets, positions = sentence.pool.targets, np.arange(0, len(sentence.samples), sentence.rate / 80)
            contour = target_contour(targets, sentence.bounds, positions)
            contour = delivered(contour, sentence.path, sentence.bounds, positions)
            hz = np.exp(transform(contour, sentence.voice, sentence.lattice.preset.render))
            rows = np.searchsorted(sentence.bounds, positions, side="right") - 1
            times.append(start_s + positions / sentence.rate)
            values.append(np.where(is_spoken(targets.context[rows]), hz, np.nan))
        return np.concatenate(times), np.concatenate(values)

    def _tier(self, tiers: list[tuple[list[int], list[str]]]) -> tuple[Floats, list[str]]:
        passage = self.passage
        parts = [
            start_s + sentence.phone_bounds_s[boundaries[:-1]]
            for start_s, sentence, (boundaries, _) in zip(passage.starts_s, passage.sentences, tiers, strict=False)
        ]
        return np.concatenate([*parts, passage.starts_s[-1:]]), [text for _, labels in tiers for text in labels]
