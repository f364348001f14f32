"""Gives each analysed utterance its automatic labels."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from workbench.align import Acoustics, AlignmentFailed, align, train_from_labels
from workbench.align.flat_start import Transcribed, train_from_text
from workbench.align.matching.rivalry import LONGEST_FRAMES
from workbench.align.matching.rows import FEWEST_RECORDINGS
from workbench.align.network import word_network
from workbench.align.plausibility import Agreement, check_sound
from workbench.align.training import Labelled
from workbench.arrays import Floats
from workbench.errors import FileError, WorkbenchError
from workbench.progress import Progress, counted
from workbench.project.build.sampling import spread_sample
from workbench.project.checks.sound import SoundFaults, survey_sound
from workbench.project.recordings.utterance import Speaker, Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Automatic, Origin, Record
from workbench.project.store.matching import MENDED_ROWS, MatchChoices
from workbench.speech.labels import Interval
from workbench.speech.segmentation import Segmentation, tile
from workbench.workers import in_processes

TRAINING_S = 1200.0
_ENOUGH_LABELLED_S = 240.0
_SHORT_S = 30.0
_REFERENCE_COUNT = 60
_BATCH_S = 600.0


def adopt_supplied_labels(utterances: Utterances, names: Collection[str], progress: Progress) -> None:
    """Makes the labels that came with the corpus the automatic labels of the named recordings that have none."""
    catalogue, choices = utterances.catalogue, MatchChoices.stored_in(utterances.catalogue)
    records, automatic = [], {}
    for record in counted(_unlabelled(utterances, names), "Reading labels", progress):
        supplied = catalogue.annotation(record.name)[0]
        if phones := _shifted(supplied.phones, choices.label_shift_s(record, supplied)):
            try:
                automatic[record.name] = Automatic(*tile(phones, utterances.speaker.rate, record.sample_count))
                records.append(replace(record, origin=Origin.SUPPLIED, problem=""))
            except WorkbenchError as error:
                records.append(replace(record, problem=str(error)))
    catalogue.update(records, automatic=automatic)


def _unlabelled(utterances: Utterances, names: Collection[str]) -> list[Record]:
    return [record for name, record in utterances.catalogue.records.items() if name in names and not record.origin]


def _shifted(phones: Sequence[Interval], shift_s: float | None) -> Sequence[Interval]:
    """Returns the labels that much later, without those that would then end before the recording begins."""
    if not shift_s:
        return phones
    kept = (phone for phone in phones if phone.end_s + shift_s > 0)
    return [Interval(max(phone.start_s + shift_s, 0), phone.end_s + shift_s, phone.label) for phone in kept]


def align_unlabelled(
    utterances: Utterances, names: Collection[str], progress: Progress, acoustics: Acoustics | None = None
) -> None:
    """Labels each named recording that is still without labels, by aligning it with its transcript.

    A recording that will not align is set aside with the reason. Results are stored in batches, so a build that was
    stopped can resume. Phone models are trained for the purpose unless `acoustics` gives them.
    """
    catalogue, rate = utterances.catalogue, utterances.speaker.rate
    pending = _screened(utterances, names, progress)
    if not pending:
        return
    aligner = _Aligner(utterances.speaker, acoustics) if acoustics else _trained(utterances, pending, progress)
    choices = MatchChoices.stored_in(catalogue)
    labelled_count = sum(bool(record.origin) for record in catalogue.records.values())
    is_tiny = labelled_count + len(pending) < FEWEST_RECORDINGS

    def work(record: Record) -> tuple[Record, Segmentation | None]:
        try:
            utterance = utterances.untouched(record.name)
            labels = aligner.label(utterance)
            if not (record.is_take or record.name in choices.trusted):
                # The corpus as a whole is a better judge of a text, but only of short ones, and if it has enough.
                is_unjudged = is_tiny or len(utterance.analysis.frames) > LONGEST_FRAMES
                aligner.check(utterance, labels, judges_text=is_unjudged and not choices.keeps_all)
        except AlignmentFailed as error:
            return replace(record, problem=str(error)), None
        return replace(record, origin=Origin.ALIGNED, problem=""), labels

    records, automatic, unsaved_s = [], {}, 0.0
    with catalogue.held_for_workers(record.name for record in pending):
        for record, labels in in_processes(work, pending, "Aligning", progress, or_threads=True):
            records.append(record)
            if labels:
                automatic[record.name] = Automatic(labels)
            unsaved_s += record.sample_count / rate
            if unsaved_s >= _BATCH_S:
                catalogue.update(records, automatic=automatic)
                records, automatic, unsaved_s = [], {}, 0.0
    catalogue.update(records, automatic=automatic)


@dataclass(frozen=True)
class _Aligner:
    """Phone models that label recordings. If `typical` is given, `check` refuses a fit far worse than that."""

    speaker: Speaker
    acoustics: Acoustics
    typical: Agreement | None = None
    excused: SoundFaults | None = None
    """The recordings whose bad sound explains a poor fit."""

    def label(self, utterance: Utterance) -> Segmentation:
        frames, rate, phoneset = utterance.analysis.frames, self.speaker.rate, self.speaker.phoneset
        return align(self.acoustics, frames, utterance.words, rate, utterance.sample_count, phoneset)

    def check(self, utterance: Utterance, labels: Segmentation, judges_text: bool) -> None:
        if self.typical and not (self.excused and self.excused.reasons(utterance.record.digest)):
            frames, rate, phoneset = utterance.analysis.frames, self.speaker.rate, self.speaker.phoneset
            Agreement.of(self.acoustics, frames, labels, rate, phoneset).check(self.typical, judges_text)

    def calibrated(self, examples: Sequence[tuple[Floats, Segmentation]]) -> "_Aligner":
        """Returns an aligner that refuses a recording which fits its labels far worse than these examples do."""
        rate, phoneset = self.speaker.rate, self.speaker.phoneset
        agreements = [Agreement.of(self.acoustics, frames, labels, rate, phoneset) for frames, labels in examples]
        return replace(self, typical=Agreement.typical(agreements)) if agreements else self


def _screened(utterances: Utterances, names: Collection[str], progress: Progress) -> list[Record]:
    """Returns the unlabelled records that are worth aligning, and sets the rest aside with the reason."""
    catalogue, hopeful, hopeless = utterances.catalogue, [], []
    for record in counted(_unlabelled(utterances, names), "Reading transcripts", progress):
        if not (obstacle := _obstacle(utterances, record)):
            hopeful.append(record)
        else:
            hopeless.append(replace(record, problem=obstacle))
    catalogue.update(hopeless)
    return hopeful


def _obstacle(utterances: Utterances, record: Record) -> str:
    """Returns the reason why a recording cannot be aligned, or nothing if it is worth trying."""
    try:
        utterance = utterances.untouched(record.name)
        if utterance.words:
            check_sound(utterance.analysis.frames, utterance.words)
            word_network(utterance.words, utterances.speaker.phoneset)
            return ""
    except FileError:
        raise
    except WorkbenchError as error:
        return str(error)
    if utterance.supplied.phones and record.problem:
        return record.problem
    if not (record.text.strip() or utterance.supplied.spoken):
        if record.name in utterances.catalogue.setting(MENDED_ROWS, ()):
            return "its row held another recording's text, and no row holds its own; correct the row, or type its text"
        return "there is no transcript, and there are no labels"
    if not utterances.speaker.language.reads_text:
        return "there are no labels, and this language has no text front end to align the transcript with"
    return "the transcript has no words that can be spoken"


def _trained(utterances: Utterances, pending: Sequence[Record], progress: Progress) -> _Aligner:
    """Returns an aligner for this speaker.

    It is trained on the labelled recordings if there are enough. Otherwise it also learns from the transcripts of the
    unlabelled ones, from a flat start.
    """
    speaker, records = utterances.speaker, utterances.catalogue.records.values()
    rate, phoneset = speaker.rate, speaker.phoneset
    known = _sample([record for record in records if record.sample_count and record.origin], TRAINING_S, rate)
    spoken = [each for each in (utterances.untouched(record.name) for record in known) if each.has_speech]
    examples = [(each.analysis.frames, each.labels) for each in spoken]
    is_enough = sum(each.sample_count for each in spoken) >= _ENOUGH_LABELLED_S * rate
    fresh = [record for record in pending if not record.problem]
    if not examples or (fresh and not is_enough):
        chosen = [utterances.untouched(record.name) for record in _sample(fresh or pending, TRAINING_S, rate)]
        transcribed = [Transcribed(each.analysis.frames, word_network(each.words, phoneset)) for each in chosen]
        labelled = [Labelled.of(frames, labels, rate, phoneset) for frames, labels in examples]
        acoustics = train_from_text(transcribed, labelled, phoneset, progress)
        examples += _aligned(_Aligner(speaker, acoustics), spread_sample(chosen, _REFERENCE_COUNT))
    else:
        acoustics = train_from_labels(examples, rate, phoneset, progress)
    excused = survey_sound(utterances, progress).faults
    return _Aligner(speaker, acoustics, excused=excused).calibrated(spread_sample(examples, _REFERENCE_COUNT))


def _sample(records: Sequence[Record], seconds: float, rate: int) -> Sequence[Record]:
    """Returns records that hold about `seconds` of audio.

    Only short recordings are taken if there are enough of them, because rough models lose their way in long ones.
    """
    short = [record for record in records if record.sample_count <= _SHORT_S * rate]
    if sum(record.sample_count for record in short) >= _ENOUGH_LABELLED_S * rate:
        records = short
    total_s = sum(record.sample_count for record in records) / rate
    return spread_sample(records, max(round(len(records) * seconds / max(total_s, seconds)), 1))


def _aligned(aligner: _Aligner, utterances: Sequence[Utterance]) -> Iterator[tuple[Floats, Segmentation]]:
    for utterance in utterances:
        with suppress(AlignmentFailed):
            yield utterance.analysis.frames, aligner.label(utterance)
