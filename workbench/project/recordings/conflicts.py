"""Finds conflicts: utterances whose labels or transcript in the corpus have changed since a person corrected them."""

from dataclasses import dataclass

from workbench.project.recordings.differences import LabelDifference
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.file_versions import changed_files, file_version
from workbench.project.store.history import Kind


@dataclass(frozen=True)
class Conflict:
    utterance: str
    kinds: tuple[Kind, ...]
    """The corrections that are in conflict: `LABELS`, `SCRIPT` or both."""
    start: int
    end: int
    """With `start`, the stretch in which the file and the correction differ."""
    difference: str

    @property
    def reason(self) -> str:
        return f"conflict: its file changed after you corrected it ({self.difference})"


def find_conflicts(utterances: Utterances) -> list[Conflict]:
    """Returns the conflicts in which nobody has chosen yet. Until then the voice uses the correction."""
    found = (_conflict_in(utterances, name) for name in changed_files(utterances.catalogue))
    return [conflict for conflict in found if conflict]


def _conflict_in(utterances: Utterances, name: str) -> Conflict | None:
    catalogue, record = utterances.catalogue, utterances.catalogue.records.get(name)
    overtaken = [
        kind
        for kind in (Kind.LABELS, Kind.SCRIPT)
        if (stored := utterances.history.get(kind, name))
        and stored.get("file", "") != file_version(catalogue, kind, name)
    ]
    if not (overtaken and record and record.sample_count and record.digest in utterances.cache):
        return None
    utterance, differences = utterances.current(name), {}
    mine, theirs, stretch = utterance.labels, utterance.automatic.labels, (0, utterance.sample_count)
    if Kind.LABELS in overtaken and utterance.supplied.phones and mine != theirs:
        difference = LabelDifference.between(mine, theirs, utterance.rate)
        unusable = record.problem and f"the file cannot be used: {record.problem}"
        stretch, differences[Kind.LABELS] = difference.stretch, unusable or ", ".join(difference.phrases())
    if Kind.SCRIPT in overtaken and record.text and record.text != utterance.script.text:
        differences[Kind.SCRIPT] = f"the transcript is now “{record.text[:200]}”"
    return Conflict(name, tuple(differences), *stretch, "; ".join(differences.values())) if differences else None
