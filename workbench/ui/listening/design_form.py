"""The form that sets up a test. As it opens, it already describes one that can be made."""

import secrets
from itertools import count

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QWidget,
)

from workbench.errors import WorkbenchError
from workbench.listening.design import validation
from workbench.listening.design.forecast import forecast, guessed_durations_s
from workbench.listening.model import Design, Kind, Question
from workbench.listening.stimuli.rendering import MadeTest, make_test
from workbench.listening.store import ListeningStore
from workbench.listening.wording import KIND_NAMES, default_instructions
from workbench.plurals import count_of
from workbench.ui.dialogs import ask_folder, sentence
from workbench.ui.listening.questions.editor import QuestionEditor
from workbench.ui.listening.sentence_box import LANE, SentenceBox
from workbench.ui.listening.system_list import SystemList
from workbench.ui.refusals import report
from workbench.ui.shell.status import status_progress
from workbench.ui.weights.slots import Slots
from workbench.ui.widgets import STRETCH, button, column, holder, label, row

_PURPOSES = {
    Kind.PREFERENCE: "Which of two is better? The quickest way to test a change.",
    Kind.COMPARISON: "Which of two is better, and by how much?",
    Kind.OPINION: "How good is each system, heard on its own?",
    Kind.ABX: "Can two systems be told apart at all?",
    Kind.MUSHRA: "Several systems side by side, with a hidden reference and two low-passed anchors.",
    Kind.TYPING: "How many words are understood? A listener hears each sentence once, from one system.",
}


class DesignForm(QDialog):
    """It is not deleted when closed, since a job that it started may still report to it."""

    made = Signal(object)

    def __init__(self, parent: QWidget, slots: Slots) -> None:
        super().__init__(parent)
        self.setWindowTitle("New listening test")
        self._session = session = slots.speech.session
        self._store, self._seed = ListeningStore(session.project), secrets.randbelow(10**6)
        self._timer = QTimer(self, singleShot=True, interval=120)
        self._timer.timeout.connect(self._review)
        self.systems = SystemList(slots)
        self.sentence_box = SentenceBox(session, lambda: self.systems.ticked)
        self._make_fields()
        self.forecast, self.problem = label(wrap=True), label(role="warning", wrap=True)
        self.make = button("Make the test", self._make, "Render the stimuli, and freeze them with the test", "primary")
        self._lay_out()
        self._connect()
        self._follow_kind()
        self._follow_systems()

    def begin(self) -> None:
        self.open()
        self.name.setFocus()
        self.name.selectAll()
        self.sentence_box.propose(validation.NATURAL in self.systems.ticked)

    @property
    def design(self) -> Design:
        kind, instructions = self._kind, self.instructions.toPlainText().strip()
        scales = [scale for scale, box in self.scales.items() if box.isChecked()]
        scales += filter(None, map(str.strip, self.own_scales.text().split(",")))
        return Design(
            self.name.text().strip(),
            kind,
            self.systems.ticked,
            self.sentence_box.sentences,
            scales=tuple(scales) if kind is Kind.OPINION else Design.scales,
            points=self.points.currentData(),
            allows_no_preference=kind is Kind.PREFERENCE and self.no_preference.isChecked(),
            reference=self.reference.currentText() if kind is Kind.MUSHRA else "",
            practice_trials=self.practice.value(),
            instructions=instructions,
            seed=self._seed,
            expected_listeners=self.listeners.value(),
            questions=self._questions,
            completion_code=self._code,
        )

    def reject(self) -> None:
        self._session.jobs.cancel(LANE)
        super().reject()

    @property
    def _kind(self) -> Kind:
        return Kind(self.kind.currentData())

    def _make_fields(self) -> None:
        taken = {test.design.name for test in self._store.tests()}
        self.name = QLineEdit(next(name for number in count(1) if (name := f"Test {number}") not in taken))
        self.kind, self.points, self.reference = QComboBox(), QComboBox(), QComboBox()
        for kind in _PURPOSES:
            self.kind.addItem(KIND_NAMES[kind], kind.value)
        for points in (5, 7):
            self.points.addItem(f"{points} points", points)
        self.reference.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._purpose = label(role="faint", wrap=True)
        self._purpose.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.scales = {scale: QCheckBox(scale.capitalize()) for scale in validation.SCALES}
        self.scales["overall"].setChecked(True)
        self.own_scales = QLineEdit(placeholderText="Others, between commas")
        self.no_preference = QCheckBox("Offer “No preference”")
        self.practice = QSpinBox(minimum=0, maximum=validation.MOST_PRACTICE, value=Design.practice_trials)
        self.listeners = QSpinBox(minimum=1, maximum=1000, value=Design.expected_listeners)
        self.listeners.setToolTip("Only to work out what the test can detect")
        self.instructions = QPlainTextEdit(tabChangesFocus=True)
        for field, title in (
            (self.kind, "Kind"),
            (self.points, "Points of the scale"),
            (self.reference, "Reference"),
            (self.own_scales, "Other scales"),
            (self.practice, "Practice trials"),
            (self.listeners, "Listeners expected"),
            (self.instructions, "Instructions"),
        ):
            field.setAccessibleName(title)
        self._usual_instructions = ""
        self._asked = label(role="faint")
        self._take_questions((), "")
        self.ask = button(
            "Questions and code…",
            lambda: QuestionEditor(self, self._questions, self._code, self._take_questions),
            "Ask listeners about themselves, and show a completion code at the end",
        )
        self.folder = button(
            "Add a folder…",
            lambda: ask_folder(self, "Choose another synthesiser's audio", self.systems.add_folder),
            "Another synthesiser's audio: 000.wav, 001.wav…, files named after utterances, or one for each sentence",
        )

    def _lay_out(self) -> None:
        self._fields = fields = QFormLayout()
        scales = holder(row(*self.scales.values(), STRETCH))
        self._own_rows: dict[Kind, list[tuple[str, QWidget]]] = {
            Kind.OPINION: [("Scales", scales), ("", holder(row(self.own_scales, self.points, grow=0)))],
            Kind.PREFERENCE: [("Answers", self.no_preference)],
            Kind.MUSHRA: [("Reference", self.reference)],
        }
        own = [entry for rows in self._own_rows.values() for entry in rows]
        counts = holder(row(self.practice, STRETCH, label("Listeners expected"), self.listeners))
        for title, widget in (
            ("Name", self.name),
            ("Kind", self.kind),
            ("", self._purpose),
            *own,
            ("Practice trials", counts),
            ("Listeners", holder(row(self.ask, self._asked, grow=1))),
        ):
            fields.addRow(title, widget)
        systems = row(label("Systems", "heading"), STRETCH, self.folder)
        left = holder(column(fields, systems, self.systems, grow=2))
        right = holder(column(self.sentence_box, label("Instructions", "heading"), self.instructions, grow=0))
        left.setFixedWidth(left.fontMetrics().horizontalAdvance("0") * 58)
        self.instructions.setFixedHeight(6 * self.fontMetrics().lineSpacing() + 12)
        self._columns = holder(row(left, right, grow=1))
        if layout := self._columns.layout():
            layout.setSpacing(20)
        verdict = holder(column(self.forecast, self.problem, STRETCH))
        verdict.setMinimumHeight(3 * self.fontMetrics().lineSpacing() + 4)
        buttons = row(status_progress(self._session.jobs), STRETCH, button("Close", self.reject), self.make)
        whole = column(self._columns, verdict, buttons, grow=0, margin=14)
        whole.setSpacing(10)
        self.setLayout(whole)
        self.make.setDefault(True)
        self.resize(1020, 580)

    def _connect(self) -> None:
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.systems.itemChanged.connect(self._follow_systems)
        self.sentence_box.failed.connect(self._complain)
        self._session.jobs.changed.connect(self._follow_jobs)
        for changed in (
            *(field.textChanged for field in (self.name, self.own_scales, self.sentence_box.text, self.instructions)),
            *(box.toggled for box in (*self.scales.values(), self.no_preference)),
            *(choice.currentIndexChanged for choice in (self.kind, self.points, self.reference)),
            *(number.valueChanged for number in (self.practice, self.listeners)),
            self.systems.itemChanged,
        ):
            changed.connect(lambda *_: self._timer.start())

    def _take_questions(self, questions: tuple[Question, ...], code: str) -> None:
        self._questions, self._code = questions, code
        asked = count_of(len(questions), "question") if questions else "No questions"
        self._asked.setText(f"{asked}, {'a' if code else 'no'} code")

    def _follow_kind(self) -> None:
        for kind, rows in self._own_rows.items():
            for _, widget in rows:
                self._fields.setRowVisible(widget, kind is self._kind)
        self._purpose.setText(_PURPOSES[self._kind])
        if self.instructions.toPlainText() == self._usual_instructions:
            self._usual_instructions = default_instructions(self._kind)
            self.instructions.setPlainText(self._usual_instructions)

    def _follow_systems(self) -> None:
        names, chosen = [system.name for system in self.systems.ticked], self.reference.currentText()
        is_new = self.reference.findText(validation.NATURAL.name) < 0
        self.reference.clear()
        self.reference.addItems(names)
        self.reference.setCurrentText(
            validation.NATURAL.name if is_new and validation.NATURAL.name in names else chosen
        )

    def _follow_jobs(self) -> None:
        self.make.setEnabled(not self._session.jobs.is_busy(LANE))

    def _review(self) -> None:
        design, project = self.design, self._session.project
        if not design.sentences and self._session.jobs.is_busy(LANE):
            return
        try:
            validation.check_design(design, project.language)
            design = validation.with_anchors(design, project.analysis_settings.rate)
        except WorkbenchError as error:
            self._complain(str(error))
        else:
            durations_s = guessed_durations_s(design.sentences, project.language)
            self.forecast.setText(forecast(design, durations_s, design.expected_listeners))
            self.forecast.show()
            self.problem.hide()

    def _complain(self, problem: str) -> None:
        self._timer.stop()
        self._columns.setEnabled(True)
        self.problem.setText(sentence(problem))
        self.problem.show()
        self.forecast.hide()

    def _make(self) -> None:
        project, design = self._session.project, self.design
        self._columns.setEnabled(False)
        self._session.jobs.start(
            "Making the test", lambda progress: make_test(project, design, progress), self._finish, self._fail, LANE
        )

    def _finish(self, made: MadeTest) -> None:
        self.accept()
        self.made.emit(made)

    def _fail(self, error: BaseException) -> None:
        self._columns.setEnabled(True)
        report(error, self._complain)
