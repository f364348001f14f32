"""Settles conflicts between a person's labels and a label file in the corpus that has changed since."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.project.edit.batch.step import Batch
from workbench.project.project import Project
from workbench.project.recordings.conflicts import find_conflicts
from workbench.project.store.history import Kind
from workbench.project.store.label_files import label_file_version


def keep_mine(project: Project, names: Sequence[str] = (), progress: Progress = silent) -> Batch:
    """Returns the batch that keeps the corrections in the named conflicts, or in all, until a file changes again."""
    batch = Batch(project, "Keep my labels of {}")
    for name in _in_conflict(project, names):
        stored = project.history.get(Kind.LABELS, name)
        batch.items[Kind.LABELS, name] = {**stored, "file": label_file_version(project.catalogue, name)}
    batch.preview.examined = batch.preview.utterances = len(batch.items)
    return batch


def take_the_files(project: Project, names: Sequence[str] = (), progress: Progress = silent) -> Batch:
    """Returns the batch that drops the corrected labels in the named conflicts, or in all."""
    return Batch(project, "Take the corpus's labels of {}").edit(
        _in_conflict(project, names),
        lambda utterance: replace(utterance, labels=utterance.automatic.labels, is_approved=False),
        "Comparing labels",
        progress,
    )


def _in_conflict(project: Project, names: Sequence[str]) -> list[str]:
    standing = [conflict.utterance for conflict in find_conflicts(project.utterances)]
    if others := sorted(set(names) - set(standing)):
        raise WorkbenchError(f"there is no conflict in {others[0]!r}")
    return sorted(set(names)) or standing
