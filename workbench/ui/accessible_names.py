"""Tells screen readers the names that a sighted person takes from a control's surroundings."""

from PySide6.QtWidgets import QAbstractItemView, QFormLayout, QLabel, QLineEdit, QPlainTextEdit, QTextEdit, QWidget


def name_controls(page: QWidget, title: str) -> None:
    """Names each control of a panel or dialog that has no name yet.

    A field is named by its label in a form, or else by its placeholder. A list, or a field that has neither, is
    named by the `title` of its page. Other controls that show no words must be given a name where they are made.
    """
    for form in page.findChildren(QFormLayout):
        for line in range(form.rowCount()):
            item = form.itemAt(line, QFormLayout.ItemRole.FieldRole)
            if item and (field := item.widget()) and isinstance(caption := form.labelForField(field), QLabel):
                _name(field.focusProxy() or field, caption.text())
    for widget in page.findChildren(QWidget):
        if isinstance(widget, QLineEdit | QPlainTextEdit | QTextEdit) and not widget.objectName().startswith("qt_"):
            _name(widget, widget.placeholderText() or title)
        elif isinstance(widget, QAbstractItemView) and widget.window() is page.window():
            _name(widget, "" if widget.inherits("QHeaderView") else title)


def _name(widget: QWidget, name: str) -> None:
    # A button's own words are its name.
    if not (widget.accessibleName() or widget.inherits("QAbstractButton") or isinstance(widget, QLabel)):
        widget.setAccessibleName(name)
