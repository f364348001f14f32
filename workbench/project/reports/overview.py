"""Summarises each utterance in one row, for the list of recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from workbench.project.checks.suspect import Suspect
from workbench.project.project import Project
from workbench.project.recordings.learnt import approved_names
from workbench.project.store.history import Kind
from workbench.project.store.replacements import present_version


class State(StrEnum):
    SUPPLIED = "supplied"
    ALIGNED = "aligned"
    CORRECTED = "corrected"
    APPROVED = "approved"
    REVIEWED = "reviewed"
    EXCLUDED = "excluded"
    SET_ASIDE = "set aside"


@dataclass(frozen=True, slots=True)
class Summary:
    name: str
    text: str
    state: str
    score: float
    """The score of the utterance's worst suspect, or 0 if it has none."""
    is_readable: bool


def summarise(project: Project, suspects: Mapping[str, Sequence[Suspect]]) -> list[Summary]:
    """Returns a row for each utterance, including those that are set aside.

    Where several states apply, the first of excluded, approved, corrected and reviewed is shown.
    """
    history = project.history
    reviews = {name: history.get(Kind.REVIEW, name) or {} for name in history.texts(Kind.REVIEW)}
    catalogue = project.catalogue
    states = {
        name: State.REVIEWED
        for name, review in reviews.items()
        if present_version(catalogue, name, review).get("accepted")
    }
    for kind in (Kind.MARKS, Kind.STRESS):
        for name in history.texts(kind):
            if name not in catalogue.first_digests or present_version(catalogue, name, history.get(kind, name)):
                states[name] = State.CORRECTED
    for kind in (Kind.LABELS, Kind.SCRIPT):
        states |= dict.fromkeys(history.texts(kind), State.CORRECTED)
    states |= dict.fromkeys(approved_names(project.catalogue, history), State.APPROVED)
    states |= {name: State.EXCLUDED for name, review in reviews.items() if review.get("left_out")}
    texts = {name: (history.get(Kind.SCRIPT, name) or {}).get("text") for name in states}
    return [
        Summary(
            name,
            texts.get(name) or record.text,
            str(states.get(name) or (State.SET_ASIDE if record.problem else record.origin)),
            max((suspect.score for suspect in suspects.get(name, ())), default=0.0),
            record.sample_count > 0,
        )
        for name, record in project.catalogue.records.items()
    ]
