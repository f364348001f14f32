"""The edits that can be made to many selected places at once.

To add one, write a function that edits one utterance at its `Pick`, and declare a `BulkEdit`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

from workbench.dsp.pitch.tracking import PitchRange
from workbench.progress import Progress, silent
from workbench.project.checks.suspect import Suspect
from workbench.project.edit.batch.step import Batch
from workbench.project.edit.following import without_slight_moves
from workbench.project.edit.label_edits import EditRefused
from workbench.project.edit.mark_edits import detect_again
from workbench.project.edit.realignment import realigned
from workbench.project.edit.relearning import with_approval
from workbench.project.edit.suggestions import NO_SUGGESTION, with_suggestions
from workbench.project.project import Project
from workbench.project.recordings.utterance import Span, Utterance
from workbench.project.store.catalogue import Origin
from workbench.speech.segmentation import Segmentation


@dataclass(frozen=True)
class Pick:
    """What is selected in one utterance."""

    spans: Sequence[Span] = ()
    """The selected stretches. With none, the whole utterance is selected."""
    suspects: Sequence[Suspect] = ()

    def is_whole(self, utterance: Utterance) -> bool:
        return not self.spans or (0, utterance.sample_count) in self.spans


Selection: TypeAlias = Mapping[str, Pick]
"""What is selected, by the utterance's name."""
Suspects: TypeAlias = Mapping[str, Sequence[Suspect]]


class Place(Protocol):
    @property
    def utterance(self) -> str: ...
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


def of_utterances(names: Iterable[str], suspects: Suspects) -> Selection:
    """Returns whole utterances as a selection, with all their suspects."""
    return {name: Pick((), suspects.get(name, ())) for name in names}


def of_suspects(suspects: Iterable[Suspect]) -> Selection:
    """Returns just these suspects as a selection."""
    found = defaultdict(list)
    for suspect in suspects:
        found[suspect.utterance].append(suspect)
    return {name: Pick([(each.start, each.end) for each in own], own) for name, own in found.items()}


def of_places(places: Iterable[Place], suspects: Suspects) -> Selection:
    """Returns stretches as a selection, with the suspects that overlap them."""
    found = defaultdict(list)
    for place in places:
        found[place.utterance].append((place.start, place.end))

    def at(name: str) -> list[Suspect]:
        near = suspects.get(name, ())
        return [each for each in near if any(each.start < end and start < each.end for start, end in found[name])]

    return {name: Pick(spans, at(name)) for name, spans in found.items()}


@dataclass(frozen=True)
class BulkEdit:
    title: str
    wording: str
    """The step's name, with {} in place of the number of utterances."""
    change: Callable[[Utterance, Pick, Batch], Utterance]
    """Returns one utterance edited, or raises `EditRefused`. It may add notes to the batch."""
    is_heavy: bool = False

    def prepare(self, project: Project, selection: Selection, progress: Progress = silent) -> Batch:
        """Works the edit out, and returns it ready to preview and to commit."""
        batch = Batch(project, self.wording)

        def change(utterance: Utterance) -> Utterance:
            return self.change(utterance, selection[utterance.name], batch)

        return batch.edit(sorted(selection), change, self.title, progress, self.is_heavy)


def _suspects(utterance: Utterance, pick: Pick) -> list[Suspect]:
    """Returns the selected suspects. Selecting a few phones does not select a doubt about the whole utterance."""
    is_whole = pick.is_whole(utterance)
    return [each for each in pick.suspects if is_whole or each.end - each.start < utterance.sample_count]


def _apply_suggestions(utterance: Utterance, pick: Pick, batch: Batch) -> Utterance:
    mended = with_suggestions(utterance, _suspects(utterance, pick))
    batch.preview.suggestions += len(mended.applied)
    for suspect, reason in mended.skipped:
        if reason == NO_SUGGESTION:
            batch.preview.without_suggestion += 1
        else:
            batch.note(f"{utterance.name} at {suspect.start / utterance.rate:.2f} s", reason)
    return mended.utterance


def _accept(utterance: Utterance, pick: Pick, batch: Batch) -> Utterance:
    spans = (*utterance.review.accepted, *((each.start, each.end) for each in _suspects(utterance, pick)))
    return replace(utterance, review=replace(utterance.review, accepted=tuple(dict.fromkeys(spans))))


def _exclude(utterance: Utterance, pick: Pick, batch: Batch) -> Utterance:
    labels, review = utterance.labels, utterance.review
    if pick.is_whole(utterance):
        return replace(utterance, review=replace(review, left_out=True))
    phones = (_phones_in(labels, *span) for span in pick.spans)
    return replace(utterance, review=replace(review, excluded=tuple(dict.fromkeys((*review.excluded, *phones)))))


def _phones_in(labels: Segmentation, start: int, end: int) -> Span:
    """Returns the span of the phones whose middle lies in a stretch, as an edit may have moved their ends since."""
    near = range(labels.index_at(start), labels.index_at(end) + 1)
    inside = [span for span in map(labels.span, near) if start <= sum(span) // 2 < end]
    return (inside[0][0], inside[-1][1]) if inside else labels.span(labels.index_at((start + end) // 2))


def _include(utterance: Utterance, pick: Pick, batch: Batch) -> Utterance:
    review = utterance.review
    if pick.is_whole(utterance):
        return replace(utterance, review=replace(review, left_out=False))
    middles = [(start + end) // 2 for start, end in pick.spans]
    others = tuple(span for span in review.excluded if not any(span[0] <= at < span[1] for at in middles))
    return replace(utterance, review=replace(review, excluded=others))


def _realign(utterance: Utterance, pick: Pick, batch: Batch) -> Utterance:
    if utterance.record.problem and not utterance.has_speech:
        raise EditRefused("it is set aside; check its transcript in the editor")
    acoustics = batch.project.judge.acoustics
    if pick.is_whole(utterance):
        if utterance.is_approved:
            raise EditRefused("you approved its labels")
        edited, model = realigned(utterance, acoustics), batch.project.utterances.learnt.model
        is_relearned = model is not None and utterance.record.origin == Origin.ALIGNED
        if model and is_relearned and not utterance.corrected_phones:
            frames, phoneset = utterance.analysis.frames, utterance.speaker.phoneset
            labels = model.relabel(frames, edited.labels, utterance.rate, phoneset)
            placed = frozenset(labels.bounds) - set(utterance.labels.bounds)
            edited = replace(edited, labels=labels, realigned_bounds=placed)
        # Where the two all but agree, a relearned boundary is the more exact.
        return replace(edited, labels=without_slight_moves(edited)) if is_relearned else edited
    for span in pick.spans:
        utterance = realigned(utterance, acoustics, span)
    return utterance


def finding_marks(limits: PitchRange, polarity: int | None = 1) -> BulkEdit:
    """Returns the edit that finds pitch marks again. `polarity` is 1 for each recording's own, and -1 for the other.

    With None it is found afresh.
    """

    def change(utterance: Utterance, pick: Pick, batch: Batch) -> Utterance:
        sign = polarity and polarity * utterance.analysis.polarity
        for start, end in [(0, utterance.sample_count)] if pick.is_whole(utterance) else pick.spans:
            utterance = replace(utterance, marks=detect_again(utterance, start, end, limits, sign))
        return utterance

    return BulkEdit("Find marks again", "Find marks again in {}", change, is_heavy=True)


APPLY_SUGGESTIONS = BulkEdit("Apply the suggestions", "Apply suggestions in {}", _apply_suggestions)
ACCEPT = BulkEdit("Accept", "Accept suspects in {}", _accept)
APPROVE = BulkEdit("Approve the utterances", "Approve {}", lambda utterance, *_: with_approval(utterance))
EXCLUDE = BulkEdit("Exclude", "Exclude speech in {}", _exclude)
INCLUDE = BulkEdit("Include again", "Include speech in {}", _include)
REALIGN = BulkEdit("Realign", "Realign {}", _realign, is_heavy=True)
