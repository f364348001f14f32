"""Reads utterances out of the catalogue, the analysis cache and the history."""

from dataclasses import dataclass, replace

from workbench.errors import WorkbenchError
from workbench.project.recordings.analysis_cache import AnalysisCache
from workbench.project.recordings.learnt import NOTHING_LEARNT, Learnt
from workbench.project.recordings.utterance import Speaker, Utterance
from workbench.project.store.catalogue import Catalogue, Record
from workbench.project.store.file_versions import file_version
from workbench.project.store.history import History, Kind

_MOST_REMEMBERED = 1500


@dataclass(frozen=True)
class Utterances:
    catalogue: Catalogue
    cache: AnalysisCache
    history: History
    speaker: Speaker
    learnt: Learnt = NOTHING_LEARNT
    remembered: dict[str, Utterance] | None = None
    """Where a build keeps the utterances that it has read, so that its later steps need not read their text again."""

    @property
    def unlearnt(self) -> "Utterances":
        """The same utterances with the labels that the aligner or the corpus gave, as if nothing had been relearned."""
        return replace(self, learnt=NOTHING_LEARNT)

    def names(self) -> list[str]:
        """Returns the names of the utterances whose audio could be analysed."""
        return [name for name, record in self.catalogue.records.items() if record.sample_count]

    def untouched(self, name: str) -> Utterance:
        """Returns an utterance with its automatic labels, as relearning has left them, and without any corrections."""
        record = self.catalogue.records.get(name)
        if record is None:
            raise WorkbenchError(f"the project has no utterance {name!r}")
        if not record.sample_count or record.digest not in self.cache:
            raise WorkbenchError(f"{record.place}: {record.problem or 'not analysed yet; build the project'}")
        utterance = self.remembered.get(name) if self.remembered else None
        # New labels always come with a new record.
        if not (utterance and utterance.record is record and utterance.speaker is self.speaker):
            utterance = self._read(record)
            if self.remembered is not None and (name in self.remembered or len(self.remembered) < _MOST_REMEMBERED):
                self.remembered[name] = utterance
        return self.learnt.applied(utterance)

    def _read(self, record: Record) -> Utterance:
        name = record.name
        supplied, automatic = self.catalogue.annotation(name)
        analysis = self.cache.get(record.digest)
        utterance = Utterance.untouched(record, self.speaker, analysis, supplied, automatic if record.origin else None)
        first_digest = self.catalogue.first_digest(record)
        label_file, text_file = (file_version(self.catalogue, kind, name) for kind in (Kind.LABELS, Kind.SCRIPT))
        return replace(utterance, first_digest=first_digest, label_file=label_file, text_file=text_file)

    def current(self, name: str) -> Utterance:
        """Returns an utterance with a person's corrections applied."""
        return self.untouched(name).corrected(self.history)
