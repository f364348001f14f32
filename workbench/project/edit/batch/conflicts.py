"""Settles conflicts between a person's corrections and files in the corpus that have changed since."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.progress import Progress, silent
from workbench.project.edit.batch.step import Batch
from workbench.project.edit.realignment import with_text
from workbench.project.project import Project
from workbench.project.recordings.conflicts import find_conflicts
from workbench.project.recordings.utterance import Utterance, UtteranceText
from workbench.project.store.file_versions import file_version
from workbench.project.store.history import Kind


def keep_mine(project: Project, names: Sequence[str] = ()) -> Batch:
    """Returns the batch that keeps the corrections in the named conflicts, or in all, until a file changes again."""
    batch, conflicts = Batch(project, "Keep my corrections of {}"), _in_conflict(project, names)
    for name, kinds in conflicts.items():
        for kind in kinds:
            version = file_version(project.catalogue, kind, name)
            batch.items[kind, name] = {**project.history.get(kind, name), "file": version}
    batch.preview.examined = batch.preview.utterances = len(conflicts)
    return batch


def take_the_files(project: Project, names: Sequence[str] = (), progress: Progress = silent) -> Batch:
    """Returns the batch that puts what the corpus gives in place of the corrections in the named conflicts, or in all.

    Where only the transcript is taken, the words that differ are aligned again, and other corrected labels stay.
    """
    conflicts = _in_conflict(project, names)

    def take(utterance: Utterance) -> Utterance:
        kinds, text = conflicts[utterance.name], utterance.record.text
        if Kind.LABELS in kinds:
            script = UtteranceText(text) if Kind.SCRIPT in kinds else utterance.script
            utterance = replace(utterance, labels=utterance.automatic.labels, is_approved=False, script=script)
        else:
            utterance = with_text(utterance, text, project.judge.acoustics)
        if Kind.SCRIPT in kinds:
            return replace(utterance, text_file=file_version(project.catalogue, Kind.SCRIPT, utterance.name))
        return utterance

    return Batch(project, "Take the corpus's files for {}").edit(list(conflicts), take, "Comparing", progress)


def _in_conflict(project: Project, names: Sequence[str]) -> dict[str, tuple[Kind, ...]]:
    standing = {conflict.utterance: conflict.kinds for conflict in find_conflicts(project.utterances)}
    if others := sorted(set(names) - standing.keys()):
        raise WorkbenchError(f"there is no conflict in {others[0]!r}")
    return {name: standing[name] for name in names} or standing
