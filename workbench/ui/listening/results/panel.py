"""A test's verdict, with the plots and tables behind it."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QStackedLayout, QTabWidget

from workbench.engine.pipeline import Request
from workbench.engine.preset import Preset, all_settings, parse_preset
from workbench.errors import Cancelled
from workbench.listening.analysis.costs import COSTS, RatedStimulus
from workbench.listening.analysis.results import Results, results_of
from workbench.listening.analysis.screening import Standing
from workbench.listening.analysis.verdict import method, notes, verdict
from workbench.listening.analysis.weights import WeightFit, fit_listener_weights
from workbench.listening.model import ListeningTest
from workbench.listening.store import ListeningStore
from workbench.project.edit.tuning_store import free_preset_name
from workbench.ui.actions import Action
from workbench.ui.dialogs import Form, ask_save, inform, sentence
from workbench.ui.listening.results import charts
from workbench.ui.listening.results.replies import RepliesTab
from workbench.ui.listening.results.tables import ListenerTable, PairTable, SystemTable, stimulus_table
from workbench.ui.plots import Plot
from workbench.ui.refusals import report
from workbench.ui.session import Session
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import STRETCH, LazyPanel, button, centred, column, holder, label, row

ANALYSING = "Analysing the answers"
_NO_TEST = "Choose a test to see its results, or make a new one."
_NO_ANSWERS = "Nobody has answered yet. Let a listener take the test, share a link, or import listeners' files."
_LONGEST_VERDICT = 420


class ResultsPanel(LazyPanel):
    def __init__(
        self, session: Session, open_lattice: Callable[[Request, Preset], None], adopt_preset: Callable[[Preset], None]
    ) -> None:
        super().__init__()
        self._session, self._open_lattice, self._adopt_preset = session, open_lattice, adopt_preset
        self._store = ListeningStore(session.project)
        self._test: ListeningTest | None = None
        self._is_stale = False
        self.results: Results | None = None
        self.empty, self.verdict = label(_NO_TEST, "faint", wrap=True), label(role="large", wrap=True)
        self.notes, self.method = label(role="warning", wrap=True), label(role="faint", wrap=True)
        self.scale, self.chart, self.cost = QComboBox(), QComboBox(), QComboBox()
        self.scale.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chart.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.plot, self.cost_plot = Plot(self._draw_chart), Plot(self._draw_costs)
        self.systems, self.pairs, self.listeners = SystemTable(), PairTable(), ListenerTable()
        self.stimuli, self.tabs = stimulus_table(), QTabWidget(documentMode=True)
        self.export = button("Export CSV…", self._ask_export, "Every rating, one on a row")
        self.replies = RepliesTab()
        self.export_replies = button("Export replies…", self._ask_replies, "What each listener said about themselves")
        self.fit = button("Weights from listeners…", self._fit, "Fit sub-cost weights to what listeners preferred")
        self.retry = button("Analyse again", self.reload)
        for widget, name in (
            (self.scale, "Scale"),
            (self.chart, "What the plot of results shows"),
            (self.cost, "Cost to plot"),
            (self.plot, "Plot of results"),
            (self.cost_plot, "Plot of scores against costs"),
            (self.tabs, "Tables of results"),
            (self.systems, "Systems"),
            (self.pairs, "Pairs of systems"),
            (self.listeners, "Listeners"),
            (self.stimuli, "Worst rated stimuli"),
        ):
            widget.setAccessibleName(name)
        self._lay_out()
        self.scale.activated.connect(self._show_scale)
        self.chart.activated.connect(self.plot.refresh)
        self.cost.activated.connect(self.cost_plot.refresh)
        self.listeners.toggled.connect(self._toggle)
        for signal in (self.stimuli.clicked, self.stimuli.activated):
            signal.connect(lambda index: self._open(self.stimuli.rows[index.row()]))

    def show_test(self, test: ListeningTest | None) -> None:
        if not (test and self._test and test.key == self._test.key):
            self.results = None
            self._say("Analysing the answers…" if test else _NO_TEST)
        self._test = test
        self.reload()

    def reload(self) -> None:
        self._is_stale = True
        self.refresh_if_on_show()

    def refresh(self) -> None:
        if (test := self._test) and self._is_stale:
            self._is_stale = False
            self._session.jobs.start(
                ANALYSING,
                lambda progress: results_of(test, self._store.listeners(test), self._store.answers(test), progress),
                lambda results: self._show(test, results),
                self._failed,
            )

    def declared_actions(self) -> list[Action]:
        return [
            Action(
                "Tests", "Export the ratings as CSV…", self._ask_export, enabled=self._has_answers, starts_group=True
            ),
            Action("Tests", "Export the listeners' replies as CSV…", self._ask_replies, enabled=self._has_replies),
            Action("Tests", "Save the plot of results…", self.plot.ask_save, enabled=self._has_answers),
            Action("Tests", "Save the plot of costs…", self.cost_plot.ask_save, enabled=self._has_costs),
            Action("Tests", "Open the worst stimulus's lattice", self._open_worst, enabled=self._has_costs),
            Action("Tests", "Weights from listeners…", self._fit, enabled=self._has_costs),
        ]

    def _lay_out(self) -> None:
        for key, title in COSTS.items():
            self.cost.addItem(title, key)
        self.tabs.addTab(self.systems, "Systems")
        self.tabs.addTab(self.pairs, "Pairs")
        self.tabs.addTab(self.listeners, "Listeners")
        self.tabs.addTab(self.replies, "About the listeners")
        self.tabs.addTab(self.stimuli, "Worst rated")
        left, self._cost_side = (
            holder(column(row(choice, STRETCH, button("Save…", plot.ask_save, "As PNG or SVG")), plot, grow=1))
            for choice, plot in ((self.chart, self.plot), (self.cost, self.cost_plot))
        )
        plots = row(left, self._cost_side)
        footer = row(self.method, self.export, self.export_replies, self.fit, grow=0)
        page = column(row(self.verdict, self.scale, grow=0), self.notes, plots, self.tabs, footer, margin=8)
        for layout, index, stretch in ((plots, 0, 1), (plots, 1, 1), (page, 2, 3), (page, 3, 2)):
            layout.setStretch(index, stretch)
        self._pages = QStackedLayout(self)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(holder(centred(column(self.empty, row(STRETCH, self.retry, STRETCH)), 420)))
        self.retry.hide()
        self._pages.addWidget(holder(page))

    def _has_answers(self) -> bool:
        return bool(self.results and self.results.summary.ratings.rows)

    def _has_replies(self) -> bool:
        return bool(self.results and self.results.replies.respondents)

    def _has_costs(self) -> bool:
        return bool(self.results and self.stimuli.rows)

    def _say(self, message: str) -> None:
        self.empty.setText(message)
        self.retry.hide()
        self._pages.setCurrentIndex(0)

    def _failed(self, error: BaseException) -> None:
        self._is_stale, self.results = True, None
        self._say("The analysis did not finish.")
        self.retry.show()
        if not isinstance(error, Cancelled):
            raise error

    def _show(self, test: ListeningTest, results: Results) -> None:
        if not self._test or test.key != self._test.key:
            return
        self.results, summary, current = results, results.summary, self.listeners.current
        if not summary.ratings.rows:
            self._say(_NO_ANSWERS)
            return
        self.notes.setText(" ".join(notes(summary)))
        self.notes.setVisible(bool(self.notes.text()))
        self.method.setText(method(summary.kind))
        _offer(self.scale, summary.scales)
        _offer(self.chart, charts.charts_for(summary.kind))
        self.scale.setVisible(len(summary.scales) > 1)
        self._cost_side.setVisible(bool(results.stimuli))
        self.tabs.setTabVisible(self.tabs.indexOf(self.stimuli), bool(results.stimuli))
        self.fit.setEnabled(bool(results.stimuli))
        self.replies.show_replies(results.replies)
        self.tabs.setTabVisible(self.tabs.indexOf(self.replies), self._has_replies())
        self.export_replies.setVisible(self._has_replies())
        self.systems.suit(summary.kind)
        self.pairs.suit(summary.kind)
        self.listeners.set_rows(summary.listeners)
        self.listeners.show_current(lambda each: current is not None and each.listener == current.listener)
        included = sum(each.included for each in summary.listeners)
        self.tabs.setTabText(self.tabs.indexOf(self.listeners), f"Listeners ({included} of {len(summary.listeners)})")
        self._show_scale()
        self._pages.setCurrentIndex(1)

    def _show_scale(self) -> None:
        if self.results:
            summary, scale = self.results.summary, self.scale.currentText()
            text = verdict(summary)
            text = text if len(text) <= _LONGEST_VERDICT else verdict(summary, scale)
            self.verdict.setText(re.sub(r"\bp ([<=]) ", "p\xa0\\1\xa0", text))  # No line ends inside "p < 0.001".
            self.systems.set_rows([each for each in summary.systems if each.scale == scale])
            self.pairs.set_rows([each for each in summary.pairs if each.scale == scale])
            self.stimuli.set_rows([each for each in self.results.stimuli if each.scale == scale])
            self.plot.refresh()
            self.cost_plot.refresh()

    def _draw_chart(self, plot: Plot) -> None:
        if self.results and self.chart.currentText() == charts.SHARES_OF_ANSWERS:
            charts.draw_shares(plot, self.results.summary, self.scale.currentText())
        elif self.results:
            is_z_scored = self.chart.currentText() == charts.Z_SCORES
            charts.draw_means(plot, self.results.summary, self.scale.currentText(), is_z_scored)

    def _draw_costs(self, plot: Plot) -> None:
        if self.results:
            charts.draw_costs(plot, self.results, self.scale.currentText(), self.cost.currentData(), self._open)

    def _toggle(self, standing: Standing) -> None:
        if self._test:
            wanted = not standing.included
            self._store.set_included(self._test, standing.listener, None if wanted == standing.passes else wanted)
            self.reload()

    def _open_worst(self) -> None:
        if self.results:
            self._open(next(each for each in self.results.stimuli if each.scale == self.scale.currentText()))

    def _open(self, rated: RatedStimulus) -> None:
        if self._test:
            system = next(each for each in self._test.design.systems if each.name == rated.stimulus.system)
            request = Request(rated.text, not self._session.project.language.reads_text, without=rated.stimulus.without)
            self._open_lattice(request, parse_preset(system.detail, system.name))

    def _ask_export(self) -> None:
        def write(path: Path) -> None:
            if results := self.results:
                self._session.run("Exporting the ratings", lambda _: results.write_csv(path), f"Wrote {path}")

        ask_save(self, "Export the ratings", "ratings.csv", write)

    def _ask_replies(self) -> None:
        def write(path: Path) -> None:
            if results := self.results:
                self._session.run("Exporting the replies", lambda _: results.replies.write_csv(path), f"Wrote {path}")

        ask_save(self, "Export the listeners' replies", "replies.csv", write)

    def _fit(self) -> None:
        if (test := self._test) and (results := self.results):
            scale = self.scale.currentText()
            self._session.jobs.start(
                "Fitting weights to the answers",
                lambda progress: fit_listener_weights(test, results.summary, scale, progress),
                self._offer_weights,
                lambda error: report(error, lambda reason: inform(self, sentence(reason))),
            )

    def _offer_weights(self, fit: WeightFit) -> None:
        table: Table[str] = Table(
            [
                Column("Cost", lambda key: key.partition(".")[0].capitalize(), 8),
                Column("Sub-cost", lambda key: all_settings()[key].title),
                Column("Default", fit.start.get, 9, ".2f"),
                Column("Fitted", fit.preset.get, 9, ".2f"),
            ]
        )
        table.set_rows(fit.keys)
        table.setMinimumHeight(300)
        preset = fit.preset.named(free_preset_name(self._session.project.history, fit.preset.name))
        form = Form(
            self, "Weights from listeners", "Save as a preset", lambda: self._adopt_preset(preset), fit.findings()
        )
        form.ask(("", table))


def _offer(box: QComboBox, texts: list[str]) -> None:
    """Keeps the choice while the choices stay the same."""
    if texts != [box.itemText(at) for at in range(box.count())]:
        box.clear()
        box.addItems(texts)
