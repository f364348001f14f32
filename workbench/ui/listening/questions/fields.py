"""The fields in which a listener replies to the questions about them."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workbench.listening.model import Question, ReplyKind
from workbench.listening.questions import LONGEST_REPLY
from workbench.ui.widgets import column, label


class ReplyFields(QWidget):
    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__()
        self.fields = [_field(question) for question in questions]
        layout = column()
        layout.setSpacing(10)
        self.setLayout(layout)
        for question, field in zip(questions, self.fields, strict=True):
            field.setAccessibleName(question.text)
            layout.addLayout(column(label(question.text, "large", wrap=True), field))
        self.setFocusProxy(self.fields[0])

    @property
    def replies(self) -> list[str]:
        return [field.text() if isinstance(field, QLineEdit) else field.currentData() for field in self.fields]


def _field(question: Question) -> QLineEdit | QComboBox:
    if question.kind is not ReplyKind.CHOICE:
        return QLineEdit(maxLength=LONGEST_REPLY, placeholderText="A number" * (question.kind is ReplyKind.NUMBER))
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItem("No reply", "")
    for choice in question.choices:
        box.addItem(choice, choice)
    return box
