"""The form in which a test gets its questions about the listener and its completion code."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QScrollArea, QWidget

from workbench.listening.completion import STATIC_PAGE_WARNING, check_code, generated_code
from workbench.listening.model import Question, ReplyKind
from workbench.listening.questions import USUAL_QUESTIONS, check_questions, own_question
from workbench.ui.dialogs import Form
from workbench.ui.widgets import STRETCH, button, column, holder, label, row, tooltip

_KIND_NAMES = {ReplyKind.TEXT: "Free text", ReplyKind.NUMBER: "Number", ReplyKind.CHOICE: "Choice"}


class _OwnQuestion(QWidget):
    def __init__(self, question: Question, remove: Callable[["_OwnQuestion"], None]) -> None:
        super().__init__()
        self.text = QLineEdit(question.text, placeholderText="Your question")
        self.kind = QComboBox()
        self.choices = QLineEdit(" | ".join(question.choices), placeholderText="Yes | No")
        for field, name in ((self.text, "Question"), (self.kind, "Kind of reply"), (self.choices, "Choices")):
            field.setAccessibleName(name)
        self.remove = button("Remove", lambda: remove(self))
        self.setLayout(row(self.text, self.kind, self.choices, self.remove))
        for kind, name in _KIND_NAMES.items():
            self.kind.addItem(name, kind.value)
        self.kind.setCurrentText(_KIND_NAMES[question.kind])
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self._follow_kind()

    @property
    def question(self) -> Question:
        kind = ReplyKind(self.kind.currentData())
        return own_question(self.text.text(), kind, self.choices.text() if kind is ReplyKind.CHOICE else "")

    def _follow_kind(self) -> None:
        self.choices.setVisible(self.kind.currentData() == ReplyKind.CHOICE)


class QuestionEditor(Form):
    def __init__(
        self,
        parent: QWidget,
        questions: Sequence[Question],
        code: str,
        take: Callable[[tuple[Question, ...], str], None],
    ) -> None:
        intro = "Listeners are asked these questions once, before the instructions, and may leave any of them open."
        super().__init__(parent, "Questions and completion code", "OK", self._hand_over, intro)
        self._take = take
        self.usual = {question: QCheckBox(question.text) for question in USUAL_QUESTIONS.values()}
        for question, box in self.usual.items():
            box.setChecked(question in questions)
            box.setToolTip(tooltip(" | ".join(question.choices) or _KIND_NAMES[question.kind]))
        self.own: list[_OwnQuestion] = []
        self._rows, self.add = column(), button("Add a question", lambda: self._add(Question("")))
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setAccessibleName("Your own questions")
        self._scroller.setMinimumHeight(150)
        self._scroller.setWidget(holder(column(self._rows, row(self.add, STRETCH), STRETCH, margin=5)))
        self._scroller.setFocusProxy(self.add)
        self.code = QLineEdit(code, placeholderText="None")
        self.code.setAccessibleName("Completion code")
        self.generate = button("Generate", lambda: self.code.setText(generated_code()))
        self.setMinimumWidth(780)
        usual = holder(column(*self.usual.values()))
        usual.setFocusProxy(next(iter(self.usual.values())))
        meaning = f"It is shown after the last trial, as sites like Prolific need. {STATIC_PAGE_WARNING}"
        self.ask(
            ("Usual questions", usual),
            ("Your own", self._scroller),
            ("Completion code", holder(row(self.code, self.generate))),
            ("", label(meaning, "faint", wrap=True)),
        )
        for question in questions:
            if question not in self.usual:
                self._add(question)

    def _add(self, question: Question) -> None:
        added = _OwnQuestion(question, self._remove)
        before: QWidget = self.own[-1].remove if self.own else list(self.usual.values())[-1]
        self.own.append(added)
        self._rows.addWidget(added)
        for field in (added.text, added.kind, added.choices, added.remove):
            self.setTabOrder(before, field)
            before = field
        added.show()
        added.text.setFocus()
        # The list has its new height only once the layout has run.
        QTimer.singleShot(0, self, lambda: self._scroller.ensureWidgetVisible(self.add))

    def _remove(self, removed: _OwnQuestion) -> None:
        self.own.remove(removed)
        self.add.setFocus()
        removed.hide()
        removed.deleteLater()

    def _hand_over(self) -> None:
        own = [each.question for each in self.own if each.question.text or each.question.choices]
        questions = (*(question for question, box in self.usual.items() if box.isChecked()), *own)
        code = self.code.text().strip()
        check_questions(questions)
        check_code(code)
        self._take(questions, code)
