"""Works out an edit of many utterances without storing it, and then stores it as one step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from workbench.errors import Cancelled, WorkbenchError
from workbench.plurals import count_of
from workbench.progress import Progress, counted, in_parallel
from workbench.project.corpus.listing import Skipped
from workbench.project.edit.batch.preview import Preview
from workbench.project.edit.label_edits import EditRefused
from workbench.project.project import Project
from workbench.project.recordings.utterance import Utterance
from workbench.project.store.history import UTTERANCE_KINDS, Key, Kind


@dataclass
class Batch:
    """A change that is not stored yet. Any thread may make it, but only the one that edits may commit it."""

    project: Project
    wording: str
    """The step's name, with {} in place of the number of utterances, as in "Realign {}"."""
    items: dict[Key, Any] = field(default_factory=dict)
    preview: Preview = field(default_factory=Preview)
    notes: list[Skipped] = field(default_factory=list)
    """What was left as it is, or was taken despite a fault, and why."""

    def __post_init__(self) -> None:
        if self.project.refusal:
            raise WorkbenchError(self.project.refusal)
        self._seen = {kind: self.project.history.texts(kind) for kind in (*UTTERANCE_KINDS, Kind.NOTES)}

    @property
    def name(self) -> str:
        return self.wording.format(count_of(self.preview.utterances, "utterance"))

    def note(self, subject: str, reason: str) -> None:
        self.notes.append(Skipped(subject, reason))

    def edit(
        self,
        names: Sequence[str],
        change: Callable[[Utterance], Utterance],
        stage: str,
        progress: Progress,
        is_heavy: bool = False,
    ) -> "Batch":
        """Adds what `change` makes of each named utterance. One that it refuses is left as it is, with a note.

        Work that `is_heavy` spends its time in kernels, and is spread over all cores.
        """
        utterances = self.project.utterances

        def attempt(name: str) -> tuple[Utterance, Utterance] | Skipped:
            try:
                before = utterances.current(name)
                return before, change(before)
            except Cancelled:
                raise
            except WorkbenchError as error:
                return Skipped(name, str(error))

        if is_heavy:
            results = in_parallel(attempt, names, stage, progress)
        else:
            results = map(attempt, counted(names, stage, progress))
        for result in results:
            self.preview.examined += 1
            if isinstance(result, Skipped):
                self.notes.append(result)
            elif items := result[1].corrections(result[0]):
                self.items |= items
                self.preview.add(*result)
        self._check_something_stays()
        return self

    def commit(self) -> bool:
        """Stores the batch as one step that can be undone, and returns whether anything changed."""
        history, names = self.project.history, {name for _, name in self.items}
        for kind, seen in self._seen.items():
            now = history.texts(kind)
            if edited := sorted(name for name in names if now.get(name) != seen.get(name)):
                raise EditRefused(f"nothing was changed, because {edited[0]} was edited meanwhile; try again")
        return history.commit(self.name, self.items)

    def _check_something_stays(self) -> None:
        if self.preview.lost_s <= 0:
            return
        history = self.project.history
        for name, record in self.project.catalogue.records.items():
            review = self.items.get((Kind.REVIEW, name), history.get(Kind.REVIEW, name)) or {}
            if (record.origin or history.has(Kind.LABELS, name)) and not review.get("left_out"):
                return
        raise EditRefused("the voice needs at least one recording")
