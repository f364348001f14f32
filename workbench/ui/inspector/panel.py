"""The inspector's widget."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QStackedLayout, QToolButton, QWidget

from workbench.engine.preset import all_settings
from workbench.engine.search.alternatives import WhyNot
from workbench.ui.inspector.join_view import JoinView
from workbench.ui.lattice import hearing
from workbench.ui.lattice import override_commands as override
from workbench.ui.lattice.describing import context_line, source_line, status_of
from workbench.ui.lattice.model import LatticeModel
from workbench.ui.lattice.smoothing_curves import SmoothingCurves
from workbench.ui.widgets import STRETCH, OneLine, column, holder, label, row, tooltip

_REASONS = 3
_NEAR_JOIN_S = 0.02
_HINT = (
    "1. Type a sentence, and press Enter.\n"
    "2. Click the lattice's path where it sounds wrong. Its large dots are the worst joins.\n"
    "3. That recording opens in the Editor. Drag the boundary or pitch mark that is out of place.\n"
    "4. Press F5 to hear the sentence again.\n\n"
    "F1 shows these steps again."
)


class InspectorPanel(QWidget):
    def __init__(self, model: LatticeModel) -> None:
        super().__init__()
        self._model = model
        self.heading, self.source, self.verdict = OneLine("heading"), OneLine("faint"), label(wrap=True)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.verdict.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 2)
        self.join, self.smoothed = JoinView(), OneLine("faint")
        hear = row(
            label("Hear", "faint"),
            self._tool("Alone", hearing.alone, "Just this unit (A)"),
            self._tool("Recording", hearing.in_recording, "In its own recording (R)"),
            self._tool("Sentence", hearing.in_sentence, "In this sentence, in place of the chosen unit (Enter)"),
            self._tool("Join", hearing.its_join, "Just the join that leads into it (J)"),
            self._tool("Δ", hearing.with_and_without_smoothing, "The join with smoothing, and then without (S)"),
            STRETCH,
        )
        self.pin = self._tool("Pin", override.toggle_pin, "Make this sentence use it (P)")
        act = row(
            self.pin,
            self._tool("Ban here", override.toggle_ban, "Keep it out of this sentence (X)"),
            self._tool("Ban everywhere", override.ban_everywhere, "Keep it out of the whole voice (Shift+X)"),
            STRETCH,
        )
        details = column(self.heading, self.source, self.verdict, self.join, self.smoothed, hear, act, grow=3, margin=4)
        details.setSpacing(2)
        hint = label(_HINT, wrap=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        hint.setMargin(10)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(hint)
        self._pages.addWidget(holder(details))
        model.changed.connect(self._refresh)
        model.speech.outdated.connect(self._dim)

    def sizeHint(self) -> QSize:
        return QSize(330, 220)

    def _tool(self, text: str, run: Callable[[LatticeModel], None], tip: str) -> QToolButton:
        tool = QToolButton()
        tool.setText(text)
        tool.setToolTip(tooltip(tip))
        tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        tool.clicked.connect(lambda: run(self._model))
        return tool

    def _dim(self) -> None:
        for text in (self.heading, self.verdict, self.smoothed):
            text.setEnabled(not self._model.speech.out_of_date)

    def _refresh(self) -> None:
        model, cell = self._model, self._model.speech.cell
        self._pages.setCurrentIndex(int(cell is not None))
        if cell is None:
            return
        (sentence, at), status = model.located, status_of(model.scene.passage, cell)
        self.heading.setText(f"{sentence.pool.name(at)} ({status})   {context_line(sentence, cell.candidate)}")
        self.source.setText(source_line(sentence, cell.candidate))
        self.pin.setText("Unpin" if override.is_pinned(model) else "Pin")
        self.join.show_join(sentence, at, cell.candidate, model.heard)
        self._show_smoothing(at)
        if status == "chosen":
            parts = sorted(
                ((key, float(costs[at])) for key, costs in sentence.path.sub_costs.items()), key=lambda part: -part[1]
            )
            text = f"It costs {sentence.path.local_costs[at]:.2f}, mostly for {_listed(parts[:_REASONS], '.2f')}."
        else:
            parts, text = list(model.why_not.differences.items()) if model.why_not else [], _why_not(model.why_not)
        self.verdict.setText(text)
        self.verdict.setToolTip(tooltip("\n".join([text, *(f"{cost:+.2f}\u2003{_title(key)}" for key, cost in parts)])))

    def _show_smoothing(self, at: int) -> None:
        """Gives the largest changes that smoothing made near the start of the unit in column `at`."""
        heard = self._model.heard
        self.smoothed.setVisible(self._model.scene.smoothing.shows_change)
        figures = SmoothingCurves([heard]).figures(float(heard.unit_bounds_s[at]), _NEAR_JOIN_S) if heard else "…"
        self.smoothed.setText(f"Δ {figures}")
        meaning = f"The most that smoothing changed within {1000 * _NEAR_JOIN_S:.0f} ms of this unit's start"
        self.smoothed.setToolTip(tooltip(f"{meaning}: {figures} (st: semitones)."))


def _title(key: str) -> str:
    return all_settings()[key].title


def _listed(parts: list[tuple[str, float]], form: str) -> str:
    return ", ".join(f"{_title(key)} {cost:{form}}" for key, cost in parts) or "nothing"


def _why_not(answer: WhyNot | None) -> str:
    if answer is None:
        return "Why not this one? Searching…"
    reasons = _listed(list(answer.differences.items())[:_REASONS], "+.2f")
    if answer.needs_forbidden_join:
        return f"Why not? Every path through it needs a join that the preset forbids. Apart from that: {reasons}."
    if answer.extra < -1e-4:
        return f"The best path through it costs {-answer.extra:.2f} less, but pruning or a pin kept it out: {reasons}."
    return f"Why not? The best path through it, in orange, costs {answer.extra:.2f} more: {reasons}."
