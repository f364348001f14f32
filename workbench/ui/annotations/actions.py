"""The menus and keys for stress and for notes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.project.edit.stress_edits import PRIMARY, SECONDARY, UNSTRESSED
from workbench.ui.actions import Action
from workbench.ui.annotations import stress_commands as stress
from workbench.ui.annotations.note_search import NoteSearch
from workbench.ui.annotations.notes import NotesModel, ask_note_here, ask_utterance_note
from workbench.ui.editor.model import EditorModel


def stress_actions(model: EditorModel) -> list[Action]:
    """Returns the editor's commands for stress, or for the accent if the project is Japanese."""
    model.session.travelled.connect(partial(stress.show_undone_stress, model))

    def toggle(menu: str, text: str, value: int, key: str) -> Action:
        run = partial(stress.toggle_stress, model, value)
        return Action(menu, text, run, key, checked=lambda: stress.selected_stress(model) == value)

    remove, revert = partial(stress.set_stress, model, UNSTRESSED), partial(stress.revert_stress, model)
    if model.session.project.language.has_open_jtalk_labels:
        return [
            toggle("Labels/Accent", "Accent nucleus", PRIMARY, "'"),
            Action("Labels/Accent", "Make the phrase unaccented", remove, "."),
            Action("Labels/Accent", "Revert to the automatic accent", revert),
        ]
    return [
        toggle("Labels/Stress", "Primary stress", PRIMARY, "'"),
        toggle("Labels/Stress", "Secondary stress", SECONDARY, ","),
        toggle("Labels/Stress", "Unstressed", UNSTRESSED, "."),
        Action("Labels/Stress", "Revert to the automatic stress", revert),
    ]


def note_actions(notes: NotesModel, parent: QWidget) -> list[Action]:
    """Returns the editor's commands for the notes of its utterance."""
    return [
        Action("Labels/Notes", "Note on the selection…", partial(ask_note_here, notes, parent), "Q"),
        Action("Labels/Notes", "Note on the utterance…", partial(ask_utterance_note, notes, parent), "Shift+Q"),
        Action("Labels/Notes", "Select the next note", partial(notes.step, 1), "Alt+Q"),
        Action("Labels/Notes", "Select the previous note", partial(notes.step, -1), "Alt+Shift+Q"),
        Action("Labels/Notes", "Delete the selected note", notes.delete_selected),
    ]


def find_notes_action(notes: NotesModel, parent: QWidget, go_to_editor: Callable[[], object]) -> Action:
    """Returns the command that lists every note. The list opens with the words that were last searched for."""
    query = ""

    def remember(typed: str) -> None:
        nonlocal query
        query = typed

    def run() -> None:
        NoteSearch(notes, parent, go_to_editor, query).query.textChanged.connect(remember)

    return Action("Review", "Find notes…", run, "Ctrl+Shift+F")
