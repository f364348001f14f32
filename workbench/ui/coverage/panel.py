"""The coverage map, and a recording script chosen from a pool of text."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QSpinBox

from workbench.formats.sentences import read_numbered_sentences
from workbench.formats.textfile import write_text
from workbench.plurals import count_of
from workbench.project.reports.coverage import (
    UNIT_KINDS,
    DiphoneCoverage,
    Pick,
    RecordingScript,
    design_script,
    diphone_coverage,
)
from workbench.project.reports.pools import builtin_pool, has_pool
from workbench.ui.coverage.diphone_map import DiphoneMap
from workbench.ui.dialogs import ask_file, ask_save
from workbench.ui.session import Session
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import STRETCH, LazyPanel, button, column, label, row, tooltip

_SKIPPED_IN_TOOLTIP = 20


class CoveragePanel(LazyPanel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._read_pool: Callable[[], list[tuple[int, str]]] | None = None
        self.map, self.summary, self.outcome = DiphoneMap(), label(wrap=True), label(wrap=True)
        self.kind, self.instances = QComboBox(), QSpinBox(minimum=1, maximum=50, prefix="at least ")
        self.kind.setAccessibleName("Kind of unit")
        self.instances.setAccessibleName("Instances wanted")
        self.kind.addItems(UNIT_KINDS)
        self.table: Table[Pick] = Table(
            [
                Column("Sentence to record", lambda pick: pick.sentence),
                Column("Fills", lambda pick: " ".join(pick.fills), 8),
            ],
            "Choose a pool: a text file with one sentence on each line. The fewest that fill the gaps are listed here.",
            lines=2,
        )
        self.save = button("Save script…", lambda: ask_save(self, "Save the script", "script.txt", self._save))
        self.save.setEnabled(False)
        choose = button(
            "Choose a pool…", lambda: ask_file(self, "Choose a pool of sentences", "Text (*.txt)", self.use_pool)
        )
        self.builtin = button("Use built-in pool", self._use_builtin_pool)
        script = column(
            row(label("Record for"), self.kind, self.instances, STRETCH),
            row(choose, self.builtin, STRETCH),
            self.table,
            self.outcome,
            row(self.save, STRETCH),
            grow=2,
        )
        layout = row(column(self.summary, self.map, grow=1), script, margin=4)
        layout.setStretch(0, 3)
        layout.setStretch(1, 2)
        self.setLayout(layout)
        self.kind.activated.connect(self._design)
        self.instances.valueChanged.connect(self._design)
        session.edited.connect(self.refresh_if_on_show)

    def use_pool(self, path: Path) -> None:
        self._read_pool = lambda: read_numbered_sentences(path)
        self._design()

    def _use_builtin_pool(self) -> None:
        self._read_pool = lambda: builtin_pool(self._session.project.language)
        self._design()

    def refresh(self) -> None:
        project = self._session.project
        self.builtin.setEnabled(has_pool(project.language))
        self._session.jobs.start(
            "Counting units", lambda progress: diphone_coverage(project.voice(progress)), self._show
        )

    def _show(self, coverage: DiphoneCoverage) -> None:
        names, counts = coverage.names, coverage.counts
        absent = " ".join(name for name, count in zip(names, counts.sum(axis=1), strict=True) if not count)
        self.map.show_coverage(coverage)
        self.summary.setText(
            f"{coverage.summary()} Phones never recorded: {absent or 'none'}.\n"
            "The first phone is down and the second across. Blue is recorded, blank is missing, and grey is impossible."
        )

    def _design(self) -> None:
        pool, project, kind, wanted = (
            self._read_pool,
            self._session.project,
            self.kind.currentText(),
            self.instances.value(),
        )
        if pool:
            self._session.jobs.start(
                "Choosing sentences",
                lambda progress: design_script(project.voice(progress), pool(), kind, wanted, progress),
                self._show_script,
            )

    def _show_script(self, script: RecordingScript) -> None:
        self.table.set_rows(script.picks)
        self.map.show_needed(set(script.gaps) if self.kind.currentText() == "diphone" else set())
        self.save.setEnabled(bool(script.picks))
        skipped = script.skipped
        passed_over = f" Skipped {skipped[0]}." if skipped else ""
        if len(skipped) > 1:
            passed_over += f" Skipped {count_of(len(skipped) - 1, 'more line')}."
        self.outcome.setToolTip(tooltip("\n".join(map(str, skipped[:_SKIPPED_IN_TOOLTIP]))) if skipped else "")
        kind = self.kind.currentText()
        gaps = f"{count_of(len(script.gaps), f'{kind} gap')}{', in orange on the map' * (kind == 'diphone')}"
        self.outcome.setText(f"{count_of(len(script.picks), 'sentence')} to record, for {gaps}.{passed_over}")

    def _save(self, path: Path) -> None:
        write_text(path, "".join(f"{pick.sentence}\n" for pick in self.table.rows))
        self._session.tell(f"Wrote {path}")
