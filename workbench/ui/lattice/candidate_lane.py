"""The candidates, cheapest on top, and the paths through them."""

from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from workbench.arrays import Bools, Floats, Ints
from workbench.ui.lattice import hearing
from workbench.ui.lattice.describing import hover_text
from workbench.ui.lattice.output_lanes import LatticeLane
from workbench.ui.lattice.scene import BARRED, BLANK, COST_LEVELS
from workbench.ui.speech.passage import Cell
from workbench.ui.theme import Colours, colours, ramp, tint
from workbench.ui.timeline.lane import Frame, Hover, Pointer, draw_segments, indexed_image

_GRID_PIXELS = 4
_PATH_REACH_PIXELS = 4


@cache
def _colour_table(theme: Colours) -> list[int]:
    """Cheap candidates are strong and dear ones fade away. Pruned ones do so in grey."""
    steps = np.linspace(0, 1, COST_LEVELS)
    searched = [ramp(theme.accent, theme.canvas)[int(45 + 190 * step)] for step in steps]
    pruned = [ramp(theme.faint, theme.canvas)[int(130 + 105 * step)] for step in steps]
    return [*searched, *pruned, ramp(theme.warning, theme.canvas)[190], *[tint(theme.canvas).rgba()] * (255 - BARRED)]


class CandidateLane(LatticeLane):
    height = 70
    stretch = 14

    def paint(self, painter: QPainter, frame: Frame) -> None:
        scene, theme = self.model.scene, colours()
        passage = scene.passage
        painter.drawImage(frame.rect, indexed_image(self._levels(frame), _colour_table(theme)))
        visible = frame.visible(passage.bounds_s)
        columns = np.arange(visible.start, visible.stop - 1)
        detours = scene.detours if self.model.shows_runners_up else ()
        others = [(each, theme.faint) for each in detours if each[0][0] < visible.stop and each[0][-1] >= visible.start]
        for (along, ranks, joined), colour in others + [(detour, theme.warning) for detour in self.model.detour()]:
            self.paint_path(painter, frame, along, ranks, joined, colour, 2)
        changed = self.model.speech.changed_columns
        self.paint_path(painter, frame, columns, scene.path_ranks[columns], passage.joined[columns], theme.text, 3)
        fresh = columns[changed[columns]]
        draw_segments(painter, self._bars(frame, fresh, scene.path_ranks[fresh]), tint(theme.highlight), 4)
        for pinned in self.model.pinned_cells():
            box = self.box(frame, pinned)
            painter.setPen(QPen(tint(theme.text), 2))
            painter.drawLine(box.center(), box.center() + QPointF(5, 11))
            painter.setBrush(tint(theme.warning))
            painter.drawEllipse(box.center() + QPointF(6, 13), 4, 4)
            painter.setBrush(Qt.BrushStyle.NoBrush)
        if cell := self.model.speech.cell:
            painter.setPen(QPen(tint(theme.warning), 2))
            painter.drawRect(self.box(frame, cell).adjusted(-1, -1, 1, 1))

    def paint_path(
        self, painter: QPainter, frame: Frame, columns: Ints, ranks: Ints, joined: Bools, colour: str, width: int
    ) -> None:
        """A run is one unbroken line. A join is a gap in it, bridged in the alarm colour if it is among the worst."""
        bars = self._bars(frame, columns, ranks)
        is_dense = _GRID_PIXELS * len(columns) > frame.rect.width()
        links = np.column_stack([bars[:-1, 2:], bars[1:, :2]])
        draw_segments(painter, bars, tint(colour), 2 if is_dense else width)
        if not is_dense:
            draw_segments(painter, links[~joined[1:]], tint(colour), 2)
        if not is_dense and colour != colours().text:
            draw_segments(painter, links[joined[1:]], tint(colour))
        elif not is_dense:
            worst = self.model.scene.worst_joins[columns[1:]]
            draw_segments(painter, links[worst], tint(colours().alarm), 2)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for (x, y), is_worst in zip(links[joined[1:], 2:].tolist(), worst[joined[1:]].tolist(), strict=True):
                radius = 4.5 if is_worst else 2.5
                painter.setPen(tint(colours().canvas if is_worst else colour))
                painter.setBrush(tint(colours().alarm if is_worst else colours().canvas))
                painter.drawEllipse(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))
            painter.setBrush(Qt.BrushStyle.NoBrush)

    def paint_axis(self, painter: QPainter, rect: QRect) -> None:
        painter.setPen(tint(colours().faint))
        line, free_from = painter.fontMetrics().height(), rect.top() - 99.0
        for rank in (1, 2, 5, 10, 20, 50, 100, 200, 500):
            y = max(float(self._middles(rect, np.array([rank - 1]))[0]) - line / 2, rect.top())
            if free_from <= y and y + line <= rect.bottom() and rank <= self.model.scene.row_count:
                text = "cheapest" if rank == 1 else str(rank)
                painter.drawText(QRectF(0, y, rect.width(), line), Qt.AlignmentFlag.AlignRight, text)
                free_from = y + line

    def box(self, frame: Frame, cell: Cell) -> QRectF:
        scene = self.model.scene
        box, rank = frame.box(*scene.passage.bounds_s[cell.column :][:2]), scene.rank_of(cell)
        top, bottom = frame.rect.top() + frame.rect.height() * scene.depth(np.array([rank, rank + 1]))
        return QRectF(box.left(), top, box.width(), bottom - top)

    def press(self, pointer: Pointer) -> None:
        self.model.pick(self._cell_at(pointer))

    def double_click(self, pointer: Pointer) -> None:
        hearing.in_sentence(self.model)

    def hover(self, pointer: Pointer) -> Hover:
        return Hover(hover_text(self.model.scene.passage, self._cell_at(pointer)), Qt.CursorShape.PointingHandCursor)

    def _cell_at(self, pointer: Pointer) -> Cell:
        """The path's line is thicker than the low rows, and a click on it means the chosen unit."""
        scene, rect, y = self.model.scene, pointer.frame.rect, pointer.position.y()
        column = scene.passage.column_at(pointer.time_s)
        if abs(self._middles(rect, scene.path_ranks[[column]])[0] - y) <= _PATH_REACH_PIXELS:
            return scene.passage.chosen_cell(column)
        return scene.cell_at(column, int(scene.rank_at(np.array((y - rect.top()) / rect.height()))))

    def _middles(self, rect: QRect, ranks: Ints) -> Floats:
        return rect.top() + rect.height() * self.model.scene.depth(ranks + 0.47)

    def _bars(self, frame: Frame, columns: Ints, ranks: Ints) -> Floats:
        """(columns, 4): a level line through each cell."""
        bounds_s, ys = self.model.scene.passage.bounds_s, self._middles(frame.rect, ranks)
        lefts, rights = frame.x(bounds_s[columns]), frame.x(bounds_s[columns + 1])
        inset = np.minimum((rights - lefts) / 5, 4)
        return np.column_stack([lefts + inset, ys, rights - inset, ys])

    def _levels(self, frame: Frame) -> Ints:
        """One level for each pixel, so the cost of drawing does not depend on the size of the lattice."""
        scene = self.model.scene
        width, height = (round(size * frame.pixel_ratio) for size in (frame.rect.width(), frame.rect.height()))
        times_s = frame.start_s + (np.arange(width) + 0.5) * frame.span_s / width
        columns = np.clip(np.searchsorted(scene.passage.bounds_s, times_s) - 1, 0, len(scene.counts) - 1)
        ranks = scene.rank_at((np.arange(height) + 0.5) / height)
        levels = scene.levels.take(columns, axis=0).T.take(np.minimum(ranks, scene.row_count - 1), axis=0)
        levels[ranks >= scene.row_count] = BLANK
        least = _GRID_PIXELS * frame.pixel_ratio
        for cells, grid in ((ranks, levels), (columns, levels.T)):
            edges = np.flatnonzero(np.diff(cells)) + 1
            if grid is levels or len(edges) * least < width:
                grid[edges[np.diff(edges, prepend=0) >= least * (grid is levels)] - 1] = BLANK
        return levels
