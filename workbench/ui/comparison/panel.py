"""The test sentences' widget: which changed, the measures, and a plot."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QPlainTextEdit

from workbench.engine.pipeline import Request
from workbench.engine.preset import all_settings
from workbench.formats.sentences import read_sentences
from workbench.formats.ssml_text import is_ssml
from workbench.project.edit.tuning_store import keep_sentences, kept_sentences
from workbench.project.store.history import Kind, Step
from workbench.tuning.comparison import Change, changes
from workbench.tuning.measures import JOIN_TYPES, tabulate, tabulate_pitch
from workbench.ui.comparison.model import ComparisonModel, Run
from workbench.ui.dialogs import Form, ask_file, sentence
from workbench.ui.plots import Plot
from workbench.ui.tables import Column, Table
from workbench.ui.theme import colours
from workbench.ui.widgets import STRETCH, LazyPanel, button, column, row

_WORSE_BY = (
    "How much the sentence's distortion rose: the steps at its joins, and its distance from how the speaker usually "
    "sounds. It is measured on the sound, and uses no preset's weights."
)
_OWN_WEIGHTS = "Each side's costs are by its own weights here, so a lower one need not be better."
_EMPTY = "Keep a few sentences here, and see which of them each change affects. Press Edit to add some."
_PLOTS = ("Distortion of each sentence", "Largest sub-costs", "Joins by type")
_MEASURES = "Table of measures"
_TITLES = {
    "ndss": "Runs (NDSS)",
    "alss": "Units a run (ALSS)",
    "rms_cost": "RMS cost",
    "pitch_steps": "Pitch steps a minute",
    "speaker_pitch_steps": "Speaker's steps",
    "pitch_range": "Range, semitones",
    "speaker_pitch_range": "Speaker's range",
}
_Measure = tuple[str, float | None, float | None]


class ComparisonPanel(LazyPanel):
    def __init__(self, model: ComparisonModel) -> None:
        super().__init__()
        self._model, self._speech, self._history = model, model.slots.speech, model.session.project.history
        self._tables: list[dict[str, float]] = []
        self.mode, self.plot_kind, self.plot = QComboBox(), QComboBox(), Plot(self._draw)
        self.mode.setAccessibleName("What to compare")
        self.plot_kind.setAccessibleName("What to plot")
        self.mode.addItems(["From A to B", "Before and after the last change"])
        self.plot_kind.addItems([*_PLOTS, _MEASURES])
        self.sentences: Table[Change] = Table(
            [
                Column("Sentence", lambda change: change.text),
                Column("Changed", lambda change: change.changed_share or None, 8, ".0%", "The share of its units."),
                Column("Worse by", lambda change: change.worse_by or None, 8, "+.3f", _WORSE_BY),
            ],
            _EMPTY,
            lines=2,
        )
        self.measures: Table[_Measure] = Table(
            [
                Column("By own weights", lambda measure: measure[0], help=_OWN_WEIGHTS),
                Column("A", lambda measure: measure[1], 7, ".4g"),
                Column("B", lambda measure: measure[2], 7, ".4g"),
            ]
        )
        self.add = button("Add the text", self._add_text, "Keep the sentences that are on show")
        body = row(self.sentences, self.measures, self.plot)
        for index, stretch in enumerate((9, 8, 8)):
            body.setStretch(index, stretch)
        tools = row(button("Edit…", self._edit), self.add, self.mode, STRETCH, self.plot_kind)
        self.setLayout(column(tools, body, grow=1, margin=2))
        self.mode.activated.connect(self._show)
        self.plot_kind.activated.connect(self._show)
        self.sentences.picked.connect(
            lambda change: self._speech.say(Request(change.text, not model.session.project.language.reads_text))
        )
        model.changed.connect(self._show)
        self._speech.settled.connect(self.refresh_if_on_show)
        model.session.edited.connect(self._follow)
        self._show()

    def _follow(self, step: Step) -> None:
        if step.touched(Kind.SENTENCES):
            self.refresh_if_on_show()

    def refresh(self) -> None:
        self._model.refresh()

    def _pair(self) -> tuple[Run, Run] | None:
        runs, active = self._model.runs, self._model.slots.active
        if not runs:
            return None
        return (
            (self._model.last_change or (runs[active], runs[active]))
            if self.mode.currentIndex()
            else (runs[0], runs[1])
        )

    def _show(self) -> None:
        pair, current = self._pair(), self.sentences.current
        self._tables = [tabulate_pitch(run.outcomes, run.speakers_pitch) | tabulate(run.outcomes) for run in pair or ()]
        self.sentences.empty_text = sentence(self._model.problem) if self._model.problem else _EMPTY
        self.sentences.set_rows(changes(pair[0].outcomes, pair[1].outcomes) if pair else [])
        self.sentences.show_current(lambda change: current is not None and change.text == current.text)
        sides = zip(self.measures.columns[1:], ("Before", "After") if self.mode.currentIndex() else "AB", strict=True)
        self.measures.columns = [self.measures.columns[0], *(replace(each, title=title) for each, title in sides)]
        names = dict.fromkeys(name for table in self._tables for name in table)
        self.measures.set_rows([(_title(name), self._tables[0].get(name), self._tables[1].get(name)) for name in names])
        wants_table = self.plot_kind.currentText() == _MEASURES
        self.measures.setVisible(pair is not None and wants_table)
        self.plot.setVisible(pair is not None and not wants_table)
        self.plot_kind.setVisible(pair is not None)
        self.plot.refresh()

    def _draw(self, plot: Plot) -> None:
        sides, theme = ("before", "after") if self.mode.currentIndex() else ("with A", "with B"), colours()
        if self.plot_kind.currentIndex() == 0:
            before, after = ([getattr(change, side) for change in self.sentences.rows] for side in ("before", "after"))
            plot.name_axes(f"Distortion {sides[0]}", f"Distortion {sides[1]}")
            if before:
                diagonal = [min(before + after), max(before + after)]
                plot.line(diagonal, diagonal, theme.line)
                plot.dots(before, after, theme.accent)
            return
        names = [f"joins_{kind}" for kind in JOIN_TYPES]
        if self.plot_kind.currentIndex() == 1:
            means = {name: value for table in self._tables for name, value in table.items() if name.endswith("_mean")}
            names = sorted(means, key=lambda name: -means[name])[:6]
        plot.name_axes(f"Upper bar {sides[0]}, lower {sides[1]}", "")
        plot.name_ticks("left", [_title(name).removesuffix(", mean").removeprefix("Joins: ") for name in names])
        for table, colour, shift in zip(self._tables, (theme.accent, theme.warning), (-0.19, 0.19), strict=False):
            plot.bars([table.get(name, 0.0) for name in names], colour, shift, 0.36)

    def _add_text(self) -> None:
        if self._speech.passage and not self._speech.request.like:
            typed = self._speech.request
            requests = [typed] if is_ssml(typed.text) else self._speech.passage.requests
            keep_sentences(self._history, [*kept_sentences(self._history), *(each.text for each in requests)])

    def _edit(self) -> None:
        text = QPlainTextEdit("\n".join(kept_sentences(self._history)), tabChangesFocus=True)

        def load(path: Path) -> None:
            text.appendPlainText("\n".join(line.replace("\n", " ") for line in read_sentences(path)))

        form = Form(
            self,
            "Test sentences",
            "Keep",
            lambda: keep_sentences(self._history, text.toPlainText().split("\n")),
            "One on each line.",
        )
        form.ask(
            ("", text),
            ("", button("Add from a file…", lambda: ask_file(form, "Choose sentences", "Text (*.txt)", load))),
        )


def _title(name: str) -> str:
    key, _, statistic = name.rpartition("_")
    if key in all_settings():
        return f"{all_settings()[key].title}, {statistic}"
    return _TITLES.get(name, name.replace("joins_", "joins: ").replace("_", " ").capitalize())
