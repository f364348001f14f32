"""Gives the suspects of one utterance their suggestions."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.project.checks.evidence import Evidence, Norms
from workbench.project.checks.label_mends import LabelMend, LabelMender
from workbench.project.checks.mark_mends import marks_found_again
from workbench.project.checks.suspect import Suspect, Topic


def suggested(suspects: Sequence[Suspect], evidence: Evidence, norms: Norms) -> tuple[Suspect, ...]:
    """Returns the suspects, with a suggestion for each that covers one phone and has a likely mend.

    One fault often makes suspects of its neighbours too. They are all given the mend that gains most, so that a right
    boundary is not moved to make room for a wrong phone. No change is suggested to labels that a person approved.
    """
    utterance = evidence.utterance
    labels, mender = utterance.labels, LabelMender(evidence, norms)
    phones = {each: labels.index_at(each.start) for each in suspects if each.topic != Topic.RECORDING}
    phones = {each: phone for each, phone in phones.items() if labels.span(phone) == (each.start, each.end)}
    mends = {phone: None if utterance.is_approved else mender.best(phone) for phone in phones.values()}

    def with_suggestion(suspect: Suspect) -> Suspect:
        if (phone := phones.get(suspect)) is None:
            return suspect
        mend = _best_around(phone, mends)
        suggestion = mend.suggestion if mend else None
        is_unvoiced = utterance.speaker.phoneset.nuclei[evidence.phones[phone]] and evidence.voiced_share[phone] < 1 / 3
        if suspect.topic == Topic.MARKS or (is_unvoiced and not suggestion):
            suggestion = marks_found_again(utterance, suspect.start, suspect.end) or suggestion
        return replace(suspect, suggestion=suggestion)

    return tuple(map(with_suggestion, suspects))


def _best_around(phone: int, mends: dict[int, LabelMend | None]) -> LabelMend | None:
    """Returns the phone's own mend, or a neighbour's that gains more and would change the same labels."""
    own = mends[phone]
    if own is None:
        return None
    start, end = own.suggestion.start, own.suggestion.end
    near = (mend for other in (phone, phone - 1, phone + 1) if (mend := mends.get(other)))
    rivals = (mend for mend in near if mend.suggestion.start < end and start < mend.suggestion.end)
    return max(rivals, key=lambda mend: mend.gain)
