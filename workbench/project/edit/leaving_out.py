"""Leaves many recordings out of the voice at once, or lets them back."""

from collections.abc import Sequence
from typing import Any

from workbench.plurals import count_of
from workbench.project.edit.label_edits import EditRefused
from workbench.project.project import Project
from workbench.project.store.history import Key, Kind


def set_left_out(project: Project, names: Sequence[str], left_out: bool) -> str:
    """Makes one step that can be undone, and returns its name, or nothing if no recording had to change.

    It changes the stored reviews without reading the recordings, so that it is quick for thousands of them.
    """
    records, history = project.catalogue.records, project.history
    reviews = {name: history.get(Kind.REVIEW, name) for name in history.texts(Kind.REVIEW)}
    out = {name for name, review in reviews.items() if review["left_out"]}
    labelled = {name for name, record in records.items() if record.origin or history.has(Kind.LABELS, name)}
    if left_out and not labelled - out - set(names):
        raise EditRefused("the voice needs at least one recording")
    items: dict[Key, Any] = {}
    for name in names:
        if (name in out) != left_out:
            review = reviews.get(name) or {"audio": records[name].digest, "accepted": [], "excluded": []}
            is_needed = left_out or review["accepted"] or review["excluded"] or "earlier" in review
            items[Kind.REVIEW, name] = {**review, "left_out": left_out} if is_needed else None
    step = f"{'Exclude' if left_out else 'Include'} {count_of(len(items), 'recording')}"
    return step if history.commit(step, items) else ""
