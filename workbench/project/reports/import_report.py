"""What became of a corpus: what is in the voice, and what was skipped or set aside and why."""

from contextlib import suppress
from dataclasses import dataclass

from workbench.errors import WorkbenchError
from workbench.plurals import count_of
from workbench.project.checks.judging import reasons_to_avoid
from workbench.project.checks.sound import survey_sound
from workbench.project.corpus.listing import Skipped
from workbench.project.project import Project
from workbench.project.reports.conflicts import conflict_warnings
from workbench.project.reports.note_groups import MOST_IN_FULL, grouped, in_brief, in_full
from workbench.project.reports.understanding import choice_lines, count_utterances
from workbench.project.store.catalogue import Origin
from workbench.project.store.history import UTTERANCE_KINDS, Kind
from workbench.project.store.matching import MatchState
from workbench.project.store.overrides import stored_overrides
from workbench.project.store.replacements import present_version, qualified


@dataclass(frozen=True)
class ImportReport:
    summary: str
    skipped: tuple[Skipped, ...]
    choices: tuple[str, ...] = ()
    """Lines that say which file, column, speaker and microphone were used."""
    warnings: tuple[str, ...] = ()
    """Where text or labels do not match the sound or conflict with a correction, and how to mend that."""

    @property
    def headline(self) -> str:
        """The summary, followed by the number of notes and where to read them if there are any."""
        notes = count_of(len(self.skipped), "note")
        return f"{self.summary} {notes}: see File > Import report." if self.skipped else self.summary

    @property
    def is_abridged(self) -> bool:
        """Whether some kind of note is so frequent that `notes` gives only examples of it."""
        return any(len(group) > MOST_IN_FULL for group in grouped(self.skipped))

    def notes(self, every: bool = False) -> list[str]:
        """Returns the lines for the notes. Like ones are given as a count with examples, unless `every` is set."""
        heading = [f"Skipped, set aside or worth a look ({len(self.skipped):,}):"] if self.skipped else []
        return heading + [line for group in grouped(self.skipped) for line in (in_full if every else in_brief)(group)]

    def as_text(self) -> str:
        """Returns the report for a reader who starts at the top: the summary, the kinds of notes, then every note."""
        whole = ["", "The whole list:", *self.notes(every=True)[1:]] if self.is_abridged else []
        return "\n".join([self.summary, *self.warnings, *self.choices, "", *self.notes(), *whole]).rstrip()


def import_report(project: Project) -> ImportReport:
    catalogue = project.catalogue
    records = list(catalogue.records.values())
    count = count_utterances(records)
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
    if catalogue.setting("presumed_western"):
        summary += " Some text was read as Windows-1252; if its accents are wrong, name the right one with --encoding."
    skipped = [Skipped(subject, reason) for subject, reason in catalogue.setting("skipped", [])]
    skipped += [
        Skipped(record.place, record.problem) for record in records if record.problem and record.name not in mended
    ]
    warnings = MatchState.of(catalogue).advice + (conflict_warnings(project) if used else ())
    notes = (*_replaced(project), *_lost_stretches(project), *_bad_sound(project), *skipped)
    return ImportReport(summary, notes, tuple(choice_lines(project)), warnings)


def _lost_stretches(project: Project) -> list[Skipped]:
    """Returns a note for each corrected utterance that is gone from a corpus of stretches, as after a cue was moved."""
    catalogue, kinds = project.catalogue, (*UTTERANCE_KINDS, Kind.NOTES)
    if not any(record.stretch for record in catalogue.records.values()):
        return []
    reason = "no longer cut from the corpus, so your corrections to it are not applied; they return with its old times"
    gone = sorted(catalogue.first_digests.keys() - catalogue.records.keys())
    return [Skipped(name, reason) for name in gone if any(project.history.has(kind, name) for kind in kinds)]


def _bad_sound(project: Project) -> list[Skipped]:
    """Returns a note on what is wrong with the whole corpus's sound, and on each recording that sounds worse."""
    if not any(record.origin for record in project.catalogue.records.values()):
        return []
    survey = survey_sound(project.utterances)
    notes = [Skipped("All recordings", remark) for remark in survey.remarks]
    for name in survey.names:
        record = project.catalogue.records[name]
        if survey.faults.reasons(record.digest) and not record.problem:
            utterance = project.utterance(name)
            if not utterance.review.left_out and (reasons := reasons_to_avoid(utterance, survey.faults)):
                notes.append(Skipped(record.place, f"{'; '.join(reasons)}, so the voice avoids it"))
    return notes


def _replaced(project: Project) -> list[Skipped]:
    """Returns a note for each replaced recording that a person had worked on, which says what became of that work."""
    catalogue, history, notes = project.catalogue, project.history, []
    sentences = [
        {pin.utterance for pin in overrides.pins} | {ban.utterance for ban in overrides.bans}
        for overrides in stored_overrides(history).values()
    ]
    for name in sorted(catalogue.first_digests.keys() & catalogue.records.keys()):
        record, review, fates = catalogue.records[name], history.get(Kind.REVIEW, name), []
        with suppress(WorkbenchError):
            fates.append(project.utterances.untouched(name).replacement_notice(history))
        if review and review["left_out"] and not present_version(catalogue, name, review):
            fates.append("the recording changed after it was left out of the voice, and is still left out")
        if count := sum(any(each.startswith(qualified(name)) for each in names) for names in sentences):
            fates.append(f"the pins and bans that {count_of(count, 'sentence')} had on its old audio are not applied")
        notes += [Skipped(record.place, fate) for fate in fates if fate]
    return notes
