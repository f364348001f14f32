"""The chart of the corpus's health, with what is selected in it and the buttons that act on that."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QPushButton

from workbench.plurals import count_of
from workbench.project.edit.label_edits import EditRefused
from workbench.project.edit.leaving_out import set_left_out
from workbench.project.reports.health import Health, corpus_health
from workbench.ui.actions import Action
from workbench.ui.health.chart import HealthChart, describe
from workbench.ui.session import Session
from workbench.ui.widgets import LazyPanel, OneLine, button, column, label, row


class HealthPanel(LazyPanel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.chart, self.summary, self.chosen = HealthChart(), label(wrap=True), OneLine()
        exclude, include = self._actions = [
            Action("Review/Corpus health", text, partial(self._set_left_out, left_out), key, within=[self.chart])
            for text, left_out, key in (("Exclude the selection", True, "X"), ("Include the selection", False, "I"))
        ]
        self.exclude = button("Exclude (X)", exclude.trigger, "Leave the selected recordings out of the voice")
        self.include = button("Include (I)", include.trigger, "Let the selected recordings back into the voice")
        footer = row(self.chosen, self.exclude, self.include, grow=0)
        self.setLayout(column(self.summary, self.chart, footer, grow=1, margin=4))
        for widget in (self, *self.findChildren(QPushButton)):
            widget.setFocusProxy(self.chart)
        self.chart.selected.connect(self._show_selection)
        session.edited.connect(self.refresh_if_on_show)
        self._show_selection()

    def declared_actions(self) -> list[Action]:
        return [replace(each, enabled=lambda: self.is_on_show and self.chart.selection) for each in self._actions]

    def refresh(self) -> None:
        self._session.jobs.start("Measuring the corpus", partial(corpus_health, self._session.project), self._show)

    def _show(self, health: Health) -> None:
        self.chart.show_health(health)
        order = "in the order of their files' times" if health.times_s else "in the order of their names"
        faulty = int(np.sum(np.array(health.faults, bool) & ~health.left_out))
        excluded = int(health.left_out.sum())
        sentences = [
            f"{count_of(len(health.names), 'recording')}, {order}.",
            f"Orange squares: {faulty:,} with bad sound." if faulty else "",
            f"Grey: {excluded:,} excluded." if excluded else "",
            *(f"{remark[0].upper()}{remark[1:]}." for remark in health.remarks),
        ]
        self.summary.setText(" ".join(filter(None, sentences)))
        self._show_selection()

    def _show_selection(self) -> None:
        health, selection = self.chart.health, self.chart.selection
        left_out = health.left_out[selection] if health and selection else np.zeros(0, bool)
        self.exclude.setEnabled(not left_out.all())
        self.include.setEnabled(bool(left_out.any()))
        if not (health and selection):
            self.chosen.setText("Drag to select recordings, or click one to open it.")
        elif len(selection) == 1:
            self.chosen.setText(describe(health, selection[0]))
        else:
            first, last = health.names[selection[0]], health.names[selection[-1]]
            self.chosen.setText(f"{len(selection):,} selected, from {first} to {last}")

    def _set_left_out(self, left_out: bool) -> None:
        if (health := self.chart.health) and self.chart.selection:
            try:
                step = set_left_out(self._session.project, [health.names[at] for at in self.chart.selection], left_out)
            except EditRefused as refusal:
                step = f"Nothing was changed, because {refusal}."
            self._session.tell(step or f"The selection is {'excluded' if left_out else 'in the voice'} already.")
