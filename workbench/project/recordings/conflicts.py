"""Finds conflicts: utterances whose label file in the corpus has changed since a person corrected their labels."""

from dataclasses import dataclass

from workbench.project.recordings.differences import LabelDifference
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.history import Kind
from workbench.project.store.label_files import changed_label_files, label_file_version


@dataclass(frozen=True)
class Conflict:
    utterance: str
    start: int
    end: int
    """With `start`, the stretch in which the file and the correction differ."""
    difference: str

    @property
    def reason(self) -> str:
        return f"conflict: its label file changed after you corrected it ({self.difference})"


def find_conflicts(utterances: Utterances) -> list[Conflict]:
    """Returns the conflicts in which nobody has chosen yet. Until then the voice uses the correction."""
    catalogue, conflicts = utterances.catalogue, []
    for name in changed_label_files(catalogue):
        stored, record = utterances.history.get(Kind.LABELS, name), catalogue.records.get(name)
        if not (stored and record and record.sample_count and record.digest in utterances.cache):
            continue
        if stored.get("file", "") == label_file_version(catalogue, name):
            continue
        utterance = utterances.current(name)
        mine, theirs = utterance.labels, utterance.automatic.labels
        if utterance.supplied.phones and mine != theirs:
            difference = LabelDifference.between(mine, theirs, utterance.rate)
            text = f"the file cannot be used: {record.problem}" if record.problem else ", ".join(difference.phrases())
            conflicts.append(Conflict(name, *difference.stretch, text))
    return conflicts
