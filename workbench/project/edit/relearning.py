"""Learns from the corrected and approved utterances where a person puts boundaries, and relabels the others."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from workbench.align.relearning.boundaries import Lesson, fit_boundaries
from workbench.align.relearning.choosing import most_instructive
from workbench.align.relearning.trial import FEWEST_LESSONS, Trial, cross_validate
from workbench.errors import WorkbenchError
from workbench.plurals import count_of
from workbench.progress import Progress, counted, one_blas_thread, silent
from workbench.project.checks.suspect import Topic
from workbench.project.edit.following import following, is_mended_by_program
from workbench.project.edit.label_edits import EditRefused
from workbench.project.project import Project
from workbench.project.recordings.learnt import MODEL_KEY, NOTHING_LEARNT, Learnt, held_form, is_in_scope
from workbench.project.recordings.utterance import Utterance
from workbench.project.recordings.utterances import Utterances
from workbench.project.store.catalogue import Origin
from workbench.project.store.history import UTTERANCE_KINDS, History, Key, Kind
from workbench.project.voice.live_voice import Corrections, corrections_in

_MOST_BOUNDARIES = 20_000
_THOROUGH_SHARE = 1 / 3
"""A person who has moved this share of an utterance's boundaries is taken to have looked at them all."""
_WRONG_THROUGHOUT = 5.0


@dataclass(frozen=True)
class Relearning:
    """The outcome of `relearn`, which changes the project only when it is given to `apply_relearning`."""

    taught: int
    """The number of corrected or approved utterances that were learnt from."""
    trial: Trial | None
    """The result on held-out corrections, or None if there are too few to hold any out."""
    relabelled: int
    """The number of utterances that follow the new model. It is 0 if the model was not taken."""
    supplied_left: int
    """The number of utterances that were left alone because their labels came with the corpus."""
    items: Mapping[Key, Any]
    corrections: Corrections

    def summary(self) -> list[str]:
        """Returns sentences that tell the user what was found, and what follows from it."""
        source = count_of(self.taught, "corrected or approved utterance")
        if not self.taught:
            return ["No utterance is approved or has a boundary that you placed yourself, so no boundary moves."]
        if not self.trial:
            return [f"With {source}, no gain can be measured, so no boundary moves. Correct or approve a few more."]
        before, after = self.trial.before, self.trial.after
        lines = [
            f"Learnt from {source}.",
            f"Held-out boundaries within 20 ms of yours: {before.within_20_ms:.1%} without relearning, "
            f"{after.within_20_ms:.1%} with it "
            f"(mean error {before.mean_error_ms:.1f} and {after.mean_error_ms:.1f} ms).",
        ]
        if not self.trial.is_gain:
            return [*lines, "That is no gain, so no boundary moves. Whole utterances teach more than single mends."]
        lines.append(f"It relabels {count_of(self.relabelled, 'utterance')}.")
        if self.supplied_left:
            lines.append(f"The corpus's own labels stay in {count_of(self.supplied_left, 'utterance')}.")
        return lines


def relearn(project: Project, supplied: bool | None = None, progress: Progress = silent) -> Relearning:
    """Fits a boundary model to the corrections and tests it, without changing the project.

    `supplied` says whether the labels that came with the corpus are relabelled too. By default it is as it was last
    time. If the model gains nothing, the labels stay, and only the speaker's models take in the corrections.
    """
    project.voice(progress)
    utterances, corrections = project.utterances, corrections_in(project.history)
    supplied = utterances.learnt.moves_supplied if supplied is None else supplied
    names = [name for name in utterances.names() if name in corrections]
    if not names and not utterances.learnt.texts:
        raise EditRefused("there is nothing to learn from yet; correct or approve a few utterances first")
    edited = [utterances.current(name) for name in counted(names, "Reading corrections", progress)]
    with one_blas_thread():
        lessons = _lessons(utterances, edited, supplied, progress)
        trial = cross_validate(lessons, progress) if len(lessons) >= FEWEST_LESSONS else None
        is_taken = bool(trial and trial.is_gain)
        model = project.history.get(Kind.LEARNT, MODEL_KEY)
        if is_taken:
            model = {"supplied": supplied, **fit_boundaries(lessons).to_json()}
    items: dict[Key, Any] = {(Kind.LEARNT, key): None for key in utterances.learnt.texts}
    items[Kind.LEARNT, MODEL_KEY] = model
    learnt = Learnt({MODEL_KEY: json.dumps(model)} if model else {})
    for each in counted(edited, "Noting corrections", progress):
        changes, held = _following(utterances, each, learnt)
        stored = {
            kind: changes.get((kind, each.name), project.history.get(kind, each.name)) for kind in UTTERANCE_KINDS
        }
        copy = {kind: value for kind, value in stored.items() if value}
        items |= changes | {(Kind.LEARNT, each.name): copy | held if copy else None}
    settled = {each.name for each in edited if _is_settled(each, project.history)}
    records = utterances.catalogue.records
    origins = [records[name].origin for name in utterances.names() if name not in settled]
    relabelled = sum(is_in_scope(origin, supplied) for origin in origins) if is_taken else 0
    left = 0 if supplied else origins.count(Origin.SUPPLIED)
    return Relearning(len(lessons), trial, relabelled, left, items, corrections)


def apply_relearning(project: Project, relearning: Relearning) -> bool:
    """Stores the outcome as one step that can be undone, and returns whether that changed anything."""
    if corrections_in(project.history) != relearning.corrections:
        raise EditRefused("relearning was dropped, as an utterance was edited meanwhile; relearn again")
    return project.history.commit("Relearn", relearning.items)


def forget(project: Project) -> bool:
    """Drops all that was relearned, as one step that can be undone, and returns whether there was anything."""
    utterances = project.utterances
    items: dict[Key, Any] = {(Kind.LEARNT, key): None for key in utterances.learnt.texts}
    for name in utterances.names():
        if project.history.has(Kind.LABELS, name):
            changes, held = _following(utterances, utterances.current(name), NOTHING_LEARNT)
            items |= changes | {(Kind.LEARNT, name): held if held and held["held"]["moves"] else None}
    return project.history.commit("Forget what was relearned", items)


def with_approval(utterance: Utterance, is_approved: bool = True) -> Utterance:
    """Returns the utterance with all its labels approved as they stand, or with that approval taken back."""
    if is_approved and not utterance.has_speech:
        raise EditRefused("this recording has no labels to approve")
    return replace(utterance, is_approved=is_approved)


def next_to_correct(project: Project, count: int, progress: Progress = silent) -> list[str]:
    """Returns the utterances that would teach most if they were corrected and approved, best first.

    Utterances that are excluded, or whose text or sound is in doubt, are passed over. So are those with supplied
    labels, for as long as there are aligned ones and only those are relabelled.
    """
    if count < 1:
        raise WorkbenchError("the number of utterances to list must be at least 1")
    suspects, utterances = project.suspects(progress), project.utterances
    catalogue, speaker = project.catalogue, utterances.speaker
    phones, taught, candidates = {}, [], []
    for name in counted(utterances.names(), "Choosing utterances", progress):
        if not catalogue.records[name].origin or not (automatic := catalogue.annotation(name)[1]):
            continue
        phones[name] = speaker.respelled(automatic.labels).phones
        is_doubted = any(
            each.topic in (Topic.TEXT, Topic.RECORDING) and each.score >= _WRONG_THROUGHOUT
            for each in suspects.get(name, ())
        )
        if project.history.has(Kind.LABELS, name) and _weight(utterances.current(name), utterances) == 1:
            taught.append(name)
        elif len(phones[name]) > 1 and not (
            is_doubted or (project.history.get(Kind.REVIEW, name) or {}).get("left_out")
        ):
            candidates.append(name)
    moved = [
        name for name in candidates if is_in_scope(catalogue.records[name].origin, utterances.learnt.moves_supplied)
    ]
    return most_instructive(phones, taught, moved or candidates, count, speaker.phoneset)


def _weight(utterance: Utterance, utterances: Utterances) -> float:
    """Returns how sure it is that a person has checked all of an utterance's boundaries, from 0 to 1.

    Mending one boundary says little about the others. Nor may the mended ones count for more than the rest, as they are
    the aligner's worst and would teach it to move every boundary like them.
    """
    stored = utterances.history.get(Kind.LABELS, utterance.name)
    if not stored or stored["audio"] != utterance.record.digest:
        return 0.0
    if utterance.review.left_out or not (utterance.has_automatic_labels and utterance.has_speech):
        return 0.0
    if utterance.is_approved:
        return 1.0
    # A file that was exported before relearning brings the aligner's own boundaries back, and nobody moved those.
    moved = len(utterance.placed_by_hand - set(utterances.unlearnt.untouched(utterance.name).labels.bounds))
    return min(moved / max(len(utterance.labels) - 1, 1) / _THOROUGH_SHARE, 1.0) ** 2


def _lessons(utterances: Utterances, edited: Sequence[Utterance], supplied: bool, progress: Progress) -> list[Lesson]:
    """Returns what each corrected utterance teaches. Of very many, the most thoroughly checked are taken."""
    weighed = [(weight, each) for each in edited if (weight := _weight(each, utterances))]
    # Labels from another source have other habits, so they teach only if nothing else does.
    alike = [(weight, each) for weight, each in weighed if is_in_scope(each.record.origin, supplied)]
    weighed = sorted(alike if len(alike) >= FEWEST_LESSONS else weighed, key=lambda pair: -pair[0])
    lessons, total = list[Lesson](), 0
    for weight, each in counted(weighed, "Measuring boundaries", progress):
        if total < _MOST_BOUNDARIES or len(lessons) < FEWEST_LESSONS:
            automatic = utterances.unlearnt.untouched(each.name).labels
            lesson = Lesson.of(each.analysis.frames, automatic, each.labels, each.rate, each.speaker.phoneset, weight)
            lessons += [lesson] if len(lesson.taught) else []
            total += len(lesson.taught)
    return lessons


def _following(utterances: Utterances, edited: Utterance, learnt: Learnt) -> tuple[dict[Key, Any], dict[str, Any]]:
    """Returns the corrections to store so that an utterance follows `learnt`, and the automatic labels to hold.

    Labels that a person corrected keep the automatic ones that they were made from, so that the editor still shows what
    the person changed.
    """
    unlearnt, moved = utterances.unlearnt.untouched(edited.name), edited
    is_stored = utterances.history.has(Kind.LABELS, edited.name)
    is_reviewed = edited.review.accepted or edited.review.excluded
    if (is_stored or is_reviewed) and not _is_settled(edited, utterances.history):
        moved = following(edited, learnt.applied(unlearnt).labels)
    changes = moved.corrections(edited) if is_stored else {}
    is_held = is_reviewed or changes.get((Kind.LABELS, edited.name), is_stored)
    return changes, {"held": held_form(unlearnt, moved.automatic.labels)} if is_held else {}


def _is_settled(utterance: Utterance, history: History) -> bool:
    """Says whether an utterance has labels of a person's own, of which relearning moves none."""
    stored = history.get(Kind.LABELS, utterance.name)
    return bool(stored) and not (stored["audio"] == utterance.record.digest and is_mended_by_program(utterance))
