"""What became of a corpus: what is in the voice, and what was skipped or set aside and why."""

from dataclasses import dataclass

from workbench.plurals import count_of
from workbench.project.corpus.listing import Skipped
from workbench.project.project import Project
from workbench.project.store.catalogue import Origin
from workbench.project.store.history import Kind


@dataclass(frozen=True)
class ImportReport:
    summary: str
    skipped: tuple[Skipped, ...]

    @property
    def headline(self) -> str:
        """The summary, followed by the number of notes and where to read them if there are any."""
        notes = count_of(len(self.skipped), "note")
        return f"{self.summary} {notes}: see File > Import report." if self.skipped else self.summary

    def as_text(self) -> str:
        heading = [f"Skipped, set aside or worth a look ({len(self.skipped)}):"] if self.skipped else []
        return "\n".join([self.summary, *heading, *(f"  {note.subject}: {note.reason}" for note in self.skipped)])


def import_report(project: Project) -> ImportReport:
    catalogue = project.catalogue
    records = list(catalogue.records.values())
    count = count_of(len(records), "recording")
    summary = f"{count} ({catalogue.setting('layout')}). Language: {project.language.name}."
    mended = {record.name for record in records if record.problem and project.history.has(Kind.LABELS, record.name)}
    if used := [record for record in records if (record.origin and not record.problem) or record.name in mended]:
        minutes = sum(record.sample_count for record in used) / project.analysis_settings.rate / 60
        aligned = sum(record.origin != Origin.SUPPLIED for record in used)
        summary += (
            f" {len(used):,} {'is' if len(used) == 1 else 'are'} labelled"
            f" ({len(used) - aligned:,} by the corpus, {aligned:,} by the aligner):"
            f" {minutes:.1f} minutes at {project.analysis_settings.rate:,} Hz."
        )
    skipped = [Skipped(subject, reason) for subject, reason in catalogue.setting("skipped", [])]
    skipped += [
        Skipped(record.audio, record.problem) for record in records if record.problem and record.name not in mended
    ]
    return ImportReport(summary, tuple(skipped))
