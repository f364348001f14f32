"""Works out a batch in a job, shows how much it would change, and stores it if the user agrees."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from workbench.plurals import count_of
from workbench.progress import Progress
from workbench.project.edit.batch.step import Batch
from workbench.project.edit.label_edits import EditRefused
from workbench.ui.dialogs import Form
from workbench.ui.session import Session
from workbench.ui.widgets import label

LANE = "Many at once"
_MOST_NAMED = 200
_Button = QDialogButtonBox.StandardButton


def preview_batch(session: Session, parent: QWidget, title: str, intro: str, work: Callable[[Progress], Batch]) -> None:
    if session.jobs.is_busy(LANE):
        raise EditRefused(f"wait for “{session.jobs.running[LANE].title}” to finish, or cancel it")
    session.jobs.start(title, work, lambda batch: _show(session, parent, title, intro, batch), lane=LANE)


def commit_batch(session: Session, batch: Batch) -> None:
    session.tell(f"Saved: {batch.name}" if batch.commit() else "Nothing was changed.")


def _show(session: Session, parent: QWidget, title: str, intro: str, batch: Batch) -> None:
    outlook = f"One Undo takes back “{batch.name}”." if batch.items else "There is nothing to change."
    form = Form(parent, title, title, lambda: commit_batch(session, batch), f"{intro} {outlook}")
    if not batch.items:
        form.buttons.setStandardButtons(_Button.Close)
    for heading, figure in batch.preview.rows():
        form.fields.addRow(label(heading, "faint"), label(figure))
    if replaced := batch.preview.replaced:
        form.fields.addRow(label("Your corrections", "faint"), label(f"{replaced} would be replaced", "warning"))
    elif batch.items:
        form.fields.addRow(label("Your corrections", "faint"), label("None is replaced"))
    if batch.notes:
        notes = QPlainTextEdit(_listed(batch), readOnly=True, tabChangesFocus=True)
        notes.setAccessibleName("Remarks")
        notes.setFixedHeight(9 * notes.fontMetrics().height())
        form.fields.addRow(label(count_of(len(batch.notes), "remark"), "faint"), notes)
        form.setMinimumWidth(680)
    form.ask()
    form.buttons.button(_Button.Ok if batch.items else _Button.Close).setFocus()


def _listed(batch: Batch) -> str:
    """Returns the notes with the rarest reasons first, since those are the easiest to overlook."""
    subjects: dict[str, list[str]] = {}
    for note in batch.notes:
        subjects.setdefault(note.reason, []).append(note.subject)
    lines = []
    for reason, names in sorted(subjects.items(), key=lambda item: len(item[1])):
        more = f", and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        named = ", ".join(sorted(names)[:_MOST_NAMED]) + more
        lines.append(f"{named}: {reason}" if len(names) == 1 else f"{len(names):,} times, {reason}: {named}")
    return "\n".join(lines)
