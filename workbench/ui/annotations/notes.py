"""The notes of the utterance that the editor shows, and the form in which one is written."""

from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.project.edit.label_edits import EditRefused
from workbench.project.store.history import UTTERANCE_KINDS, Kind, Step
from workbench.project.store.notes import Note, note_text, notes_on, save_note
from workbench.ui.dialogs import Form
from workbench.ui.editor.model import EditorModel


class NotesModel(QObject):
    """Keeps the open utterance's notes at hand. A note is selected when the editor's selection is its place."""

    def __init__(self, editor: EditorModel) -> None:
        super().__init__(editor)
        self.editor = editor
        self._history = editor.session.project.history
        self._cached: tuple[tuple[str, int], list[Note]] = ("", -1), []
        editor.session.edited.connect(self._follow_edit)
        editor.session.travelled.connect(self._show_step)

    @property
    def notes(self) -> list[Note]:
        key = self.editor.name, self._history.changes[Kind.NOTES]
        if self._cached[0] != key:
            self._cached = key, notes_on(self._history, self.editor.name)
        return self._cached[1] if self.editor.is_open else []

    @property
    def digest(self) -> str:
        return self.editor.saved.record.digest

    def span(self, note: Note) -> tuple[int, int] | None:
        """Returns a note's place in samples, or None if it is on the whole utterance or was made for other audio."""
        span_s = note.span_in(self.digest)
        return (self.editor.sample_at(span_s[0]), self.editor.sample_at(span_s[1])) if span_s else None

    def selected(self) -> Note | None:
        return next((note for note in self.notes if self.span(note) == self.editor.selection), None)

    def at_selection(self, text: str = "") -> Note:
        return Note(self.editor.name, text, self.editor.selection_s, self.digest)

    def show(self, note: Note) -> None:
        """Opens a note's utterance in the editor, and selects its place."""
        self.editor.open(note.utterance)
        if self.editor.is_open and (span := self.span(note)):
            self.editor.go(*span)

    def step(self, direction: int) -> None:
        """Selects the next note that has a place, or the previous one, going round at the ends."""
        spans = sorted({span for note in self.notes if (span := self.span(note))}, reverse=direction < 0)
        if not spans:
            raise EditRefused("this utterance has no note on a spot or a stretch")
        here = self.editor.selection
        self.editor.go(*next((span for span in spans if (span > here if direction > 0 else span < here)), spans[0]))

    def save(self, note: Note, instead_of: Note | None) -> None:
        before = self._history.changes[Kind.NOTES]
        save_note(self._history, note, instead_of)
        if self._history.changes[Kind.NOTES] != before:
            self.editor.session.tell(f"Saved: {self._history.undo_name()}")

    def delete_selected(self) -> None:
        if (note := self.selected()) is None:
            raise EditRefused("click a note first")
        self.save(replace(note, text=""), note)

    def _follow_edit(self, step: Step) -> None:
        if self.editor.name in step.touched(Kind.NOTES):
            self.editor.changed.emit()

    def _show_step(self, step: Step) -> None:
        """Brings a note that was undone or redone into view, unless the editor shows corrections of the same step."""
        if step.touched(*UTTERANCE_KINDS):
            return
        for name in step.touched(Kind.NOTES)[:1]:
            now, before = notes_on(self._history, name), notes_on(step.before, name)
            self.show(next((note for note in now + before if (note in now) != (note in before)), Note(name, "")))


def ask_note_here(model: NotesModel, parent: QWidget) -> None:
    """Asks for a note on the selection, or for changes to the one that is there."""
    ask_note(model, model.selected() or model.at_selection(), parent)


def ask_utterance_note(model: NotesModel, parent: QWidget) -> None:
    whole = (note for note in model.notes if note.span_s is None)
    ask_note(model, next(whole, Note(model.editor.name, "")), parent)


def ask_note(model: NotesModel, note: Note, parent: QWidget) -> None:
    """Asks for the text of a note. A note that has no text yet is a new one."""
    old, here = note if note.text else None, model.at_selection()
    field, move = QLineEdit(note.text), QCheckBox(f"Move it to the selection, {here.place}")
    field.setAccessibleName("Note")

    def accept() -> None:
        text = note_text(field.text())
        if not text and old is None:
            raise WorkbenchError("type the note first")
        model.save(replace(here if move.isChecked() else note, text=text), old)

    def delete() -> None:
        field.clear()
        form.accept()

    intro = f"{'At' if note.span_s else 'On'} {note.place}."
    if note.is_displaced(model.digest):
        intro = f"This note was made at {note.place} of a recording that has been replaced since."
    form = Form(parent, "Note", "Save", accept, intro)
    if old:
        form.buttons.addButton("Delete", QDialogButtonBox.ButtonRole.DestructiveRole).clicked.connect(delete)
    form.ask(("", field), *([("", move)] if note.is_displaced(model.digest) else []))
    field.deselect()
