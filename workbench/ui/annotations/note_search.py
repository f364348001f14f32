"""The list of all the notes in a project, from which one can be opened."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.errors import WorkbenchError
from workbench.project.store.notes import Note, all_notes
from workbench.ui.annotations.notes import NotesModel
from workbench.ui.dialogs import Form
from workbench.ui.tables import Column, Table
from workbench.ui.widgets import label, search_form

_NO_NOTES = "There are no notes yet. Labels > Notes adds one to the selection or to the utterance."


class NoteSearch(Form):
    """Lists the notes that hold every typed word, in their text or in the name of their utterance."""

    def __init__(self, model: NotesModel, parent: QWidget, go_to_editor: Callable[[], object], query: str) -> None:
        super().__init__(parent, "Find notes", "Open", self._open)
        self._model, self._go_to_editor = model, go_to_editor
        project = model.editor.session.project
        self._digests = {name: record.digest for name, record in project.catalogue.records.items()}
        self._notes = {note: search_form(f"{note.utterance} {note.text}") for note in all_notes(project.history)}
        self.query = QLineEdit(query, placeholderText="Words to find", clearButtonEnabled=True)
        self.query.setAccessibleName("Words to find in notes")
        self.table: Table[Note] = Table(
            [
                Column("Utterance", lambda note: note.utterance, 16, keeps_end=True),
                Column("At (s)", self._start_s, 7, ".3f", "Empty for a note on the whole utterance"),
                Column("Note", self._text),
            ],
            "No note holds all these words." if self._notes else _NO_NOTES,
        )
        self.table.setAccessibleName("Notes")
        self._count = label(role="faint")
        self.query.textChanged.connect(self._filter)
        self.table.chosen.connect(self.accept)
        self.resize(720, 420)
        self._filter()
        self.query.selectAll()
        self.ask(("", self.query), ("", self.table), ("", self._count))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys move through the list while the user is typing."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.table.step(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            super().keyPressEvent(event)

    def _start_s(self, note: Note) -> float | None:
        span_s = note.span_in(self._digests.get(note.utterance, note.audio))
        return span_s[0] if span_s else None

    def _text(self, note: Note) -> str:
        digest = self._digests.get(note.utterance)
        return f"[no longer in the corpus] {note.text}" if digest is None else note.text_in(digest)

    def _filter(self) -> None:
        words = search_form(self.query.text()).split()
        self.table.set_rows([note for note, text in self._notes.items() if all(word in text for word in words)])
        self.table.step(1)
        self._count.setText(f"{len(self.table.rows):,} of {len(self._notes):,}")
        self.problem.hide()

    def _open(self) -> None:
        if (note := self.table.current) is None:
            raise WorkbenchError("there is no note to open")
        if note.utterance not in self._digests:
            raise WorkbenchError(f"{note.utterance} is no longer in the corpus; its notes return with it")
        self._model.show(note)
        self.accepted.connect(self._go_to_editor)
