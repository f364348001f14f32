"""Labels the recordings, then sets aside those whose text or labels do not match their sound."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from workbench.align.matching.label_offset import label_offset_s, moved_earlier
from workbench.align.matching.rows import Row, Verdict, judge_rows
from workbench.align.plausibility import NOT_SPEECH
from workbench.align.training import Labelled
from workbench.errors import FileError, WorkbenchError
from workbench.natural_order import natural_key
from workbench.progress import Progress, counted
from workbench.project.build.labelling import adopt_supplied_labels, align_unlabelled
from workbench.project.checks.sound import survey_sound
from workbench.project.corpus.listing import Entry, Listing
from workbench.project.recordings.utterance import Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Catalogue, Origin
from workbench.project.store.matching import (
    MENDED_ROWS,
    WRONG_LABELS,
    MatchChoices,
    MatchFindings,
    MatchState,
    NothingMatches,
    rows_away,
)
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import phones_of

_LEAST_MATCHING_SHARE = 0.1
_FEWEST_UNEXPLAINED = 3
_WIDESPREAD_SHARE = 0.2
_LEAST_SHARED_PHONES = 0.8
_SPOILING_SHARE = 0.05
"""If more of the aligned texts than this were wrong, the aligner is trained again without them."""


def with_mended_rows(listing: Listing, catalogue: Catalogue) -> Listing:
    """Returns the listing with the texts that the user had moved to their own recordings, and stores which they are."""
    moved = MatchChoices.stored_in(catalogue).moved_texts

    def mended(entry: Entry) -> Entry:
        found, text, spoken = moved.get(entry.name, (None, "", ""))
        return replace(entry, text=text, spoken=spoken) if entry.text == found else entry

    entries = tuple(map(mended, listing.entries))
    changed = [new.name for new, old in zip(entries, listing.entries, strict=True) if new.text != old.text]
    catalogue.set_settings(**{MENDED_ROWS: changed})
    return replace(listing, entries=entries)


def label_and_match(utterances: Utterances, progress: Progress) -> None:
    """Gives labels to the recordings that lack them, and stores the findings.

    It raises `NothingMatches` if no recording is left to build a voice from.

    Only a recording that has just been labelled can be set aside, so a project never loses one by being opened. Those
    that were set aside before get another chance whenever there is something new to learn from.
    """
    catalogue = utterances.catalogue
    _label_corpus(utterances, progress)
    # A take was checked when it was recorded, and the user chose to use it, so it is not judged again.
    late = catalogue.late
    takes = [record for record in catalogue.records.values() if record.is_take and record.name not in late]
    align_unlabelled(utterances, {take.name for take in takes if take.sample_count and not take.problem}, progress)


def _corpus_names(utterances: Utterances) -> list[str]:
    """Returns the analysed recordings that are neither takes nor late."""
    records, late = utterances.catalogue.records, utterances.catalogue.late
    return [name for name in utterances.names() if not (records[name].is_take or name in late)]


def _label_corpus(utterances: Utterances, progress: Progress) -> None:
    catalogue = utterances.catalogue
    earlier, records = (
        MatchFindings.stored_in(catalogue),
        [catalogue.records[name] for name in _corpus_names(utterances)],
    )
    if not records:
        return
    unlabelled = {record.name for record in records if not record.origin}
    held = unlabelled & earlier.mismatched.keys()
    unjudged = {
        *catalogue.setting("unjudged", ()),
        *(name for name in unlabelled if not catalogue.records[name].problem),
    }
    if unjudged or len(unlabelled) == len(records):
        unjudged |= unlabelled
        catalogue.set_settings(unjudged=sorted(unjudged))
        held = set()
    adopt_supplied_labels(utterances, unlabelled - held, progress)
    align_unlabelled(utterances, unlabelled - held, progress)
    unjudged |= {name for name in unlabelled if catalogue.records[name].origin}
    if earlier.judged and not unjudged:
        return
    findings = _findings(utterances, unjudged | set(earlier.offset_names), progress)
    _set_aside(utterances, findings, unjudged, progress)
    if unjudged or findings.mismatched or findings.label_offset_s:
        findings.store(catalogue)
    if findings.is_hopeless and findings.mismatched and not any(record.origin for record in catalogue.records.values()):
        raise NothingMatches(MatchState.of(catalogue))


def _set_aside(utterances: Utterances, findings: MatchFindings, names: Collection[str], progress: Progress) -> None:
    catalogue, choices = utterances.catalogue, MatchChoices.stored_in(utterances.catalogue)
    reasons = dict(findings.mismatched)
    records = [record for record in catalogue.records.values() if record.name in names]
    if findings.is_hopeless:
        unproven = "hardly any recording matches its transcript, so this one may only seem to"
        reasons = {record.name: unproven for record in records if record.origin} | reasons
    wrong = {each.name: each for each in records if each.name in reasons and not choices.overrules(each.name)}
    catalogue.update(replace(record, origin=Origin.NONE, problem=reasons[name]) for name, record in wrong.items())
    aligned = [record for record in records if record.origin == Origin.ALIGNED]
    right = [record for record in aligned if record.name not in wrong]
    if right and len(right) < (1 - _SPOILING_SHARE) * len(aligned):
        catalogue.update(replace(record, origin=Origin.NONE) for record in right)
        align_unlabelled(utterances, {record.name for record in right}, progress)


def _findings(utterances: Utterances, recent: Collection[str], progress: Progress) -> MatchFindings:
    records, choices = utterances.catalogue.records, MatchChoices.stored_in(utterances.catalogue)
    names = sorted(_corpus_names(utterances), key=natural_key)
    rows, undecided = {}, []
    for name in counted(names, "Reading transcripts", progress):
        utterance = utterances.untouched(name)
        rows[name] = _row(utterance)
        is_supplied = utterance.record.origin == Origin.SUPPLIED
        if is_supplied and choices.label_shift_s(utterance.record, utterance.supplied) is None:
            undecided.append(name)
    # Labels that were just added are measured by themselves, or those that are in place would outvote them.
    measured = [name for name in undecided if name in recent] or undecided
    examples = {name: labelled for name in measured if (labelled := rows[name].labelled)}
    if offset_s := label_offset_s(list(examples.values())):
        rows |= {name: replace(rows[name], labelled=moved_earlier(each, offset_s)) for name, each in examples.items()}
    names, verdict = _judged(utterances, rows, progress)
    mismatched = _reasons(verdict, names, [rows[name] for name in names], utterances.speaker.phoneset)
    sources = {names[at]: names[at + each.offset] for each in verdict.shifts for at in each.rows}
    judged = [name for name in names if records[name].origin or name in mismatched]
    is_hopeless = len(mismatched) > (1 - _LEAST_MATCHING_SHARE) * len(judged)
    excused = {*choices.trusted, *(name for name in names if records[name].problem.startswith(NOT_SPEECH))}
    # Bad sound explains a poor match, unless the recording matches another row's text, or nothing matches at all.
    if not is_hopeless and (unexplained := mismatched.keys() - sources.keys()):
        faults = survey_sound(utterances, progress).faults
        excused |= {name for name in unexplained if faults.reasons(records[name].digest)}
    return MatchFindings(
        judged=len(judged),
        mismatched={name: reason for name, reason in mismatched.items() if name not in excused},
        shifts=[(names[each.rows[0]], names[each.rows[-1]], len(each.rows), each.offset) for each in verdict.shifts],
        sources=sources,
        label_offset_s=offset_s,
        offset_names=list(examples) if offset_s else [],
        is_hopeless=is_hopeless,
    )


def _judged(utterances: Utterances, rows: Mapping[str, Row], progress: Progress) -> tuple[list[str], Verdict]:
    """Returns the order in which the most rows are shifted, and the verdict on the rows in that order.

    Texts can slip against the order of the recordings' names, or against that of the list in which they stand.
    """

    def in_order(names: list[str]) -> tuple[list[str], Verdict]:
        return names, judge_rows([rows[name] for name in names], utterances.speaker.phoneset, progress)

    by_name = names, verdict = in_order(list(rows))
    listed = [name for name in dict.fromkeys([*utterances.catalogue.setting("row_order", ()), *names]) if name in rows]
    if listed == names or verdict.wrong_text.sum() < verdict.shifted_count + _FEWEST_UNEXPLAINED:
        return by_name
    return max(by_name, in_order(listed), key=lambda judged: judged[1].shifted_count)


def _row(utterance: Utterance) -> Row:
    try:
        words = utterance.words
    except FileError:
        raise
    except WorkbenchError:
        words = ()
    frames, phoneset = utterance.analysis.frames, utterance.speaker.phoneset
    labelled = Labelled.of(frames, utterance.labels, utterance.rate, phoneset) if utterance.has_speech else None
    return Row(frames, words, labelled, utterance.record.origin != Origin.SUPPLIED)


def _reasons(verdict: Verdict, names: Sequence[str], rows: Sequence[Row], phoneset: PhoneSet) -> dict[str, str]:
    """Returns why each recording that does not match should be set aside.

    Where the corpus's labels are right and only the text is wrong, the units are sound. Such a recording is left to the
    review queue, unless its row is shifted or there are many like it.
    """
    offsets, reasons = {at: shift.offset for shift in verdict.shifts for at in shift.rows}, {}
    taken = {at + offset for at, offset in offsets.items()}
    is_widespread = verdict.wrong_text.mean() > _WIDESPREAD_SHARE and _share_phones(rows, phoneset)
    for at, (name, row) in enumerate(zip(names, rows, strict=True)):
        if verdict.wrong_text[at] and at in offsets:
            reasons[name] = f"the transcript is another recording's; its own stands {rows_away(offsets[at])}"
        elif verdict.wrong_labels[at]:
            reasons[name] = WRONG_LABELS
        elif verdict.wrong_text[at] and (row.is_aligned or at in taken or is_widespread):
            reasons[name] = "the recording does not sound like its transcript"
    return reasons


def _share_phones(rows: Sequence[Row], phoneset: PhoneSet) -> bool:
    """Says whether the texts are read into the phones that the labels use. If not, no text could ever match."""
    labelled = {phoneset.names[phone] for row in rows if row.labelled for phone in row.labelled.phones.tolist()}
    read = [phone in labelled for row in rows for word in row.words for phone in phones_of(word.pronunciations[0])]
    return sum(read) > _LEAST_SHARED_PHONES * len(read)
