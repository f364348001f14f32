"""Mends or overrules what a build found when it matched text and labels to the sound. Build again after any of these.

The decisions are stored in the project. The corpus is only read.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.project.project import Project
from workbench.project.store.catalogue import Origin
from workbench.project.store.matching import MatchChoices, MatchFindings, labels_key

LARGEST_SHIFT_MS = 10_000


def mend_rows(project: Project) -> None:
    """Gives each recording in a run of shifted rows its own text. One whose text is in no row is left without any."""
    catalogue, choices = project.catalogue, _choices(project)
    findings, records, moved = MatchFindings.stored_in(catalogue), catalogue.records, dict(choices.moved_texts)
    sources = {name: source for name, source in findings.sources.items() if name in records and source in records}
    texts = {name: ("", "") for name in sources.values() if name in findings.mismatched}
    texts |= {name: (records[each].text, catalogue.annotation(each)[0].spoken) for name, each in sources.items()}
    if not texts:
        return
    for name, text in texts.items():
        is_moved = name in moved and moved[name][1] == records[name].text
        moved[name] = (moved[name][0] if is_moved else records[name].text, *text)
    catalogue.set_settings(signature="")
    replace(choices, moved_texts=moved).store(catalogue)


def restore_rows(project: Project) -> None:
    """Gives each recording the text that the corpus lists for it, as before `mend_rows`."""
    choices = _choices(project)
    project.catalogue.set_settings(signature="")
    replace(choices, moved_texts={}).store(project.catalogue)


def shift_labels(project: Project, shift_ms: float) -> None:
    """Puts the corpus's labels that much later than its files do. A shift of 0 says that they are right as they are.

    It applies to the labels that were found early or late, or else to those that were shifted before, or else to all.
    """
    if not (math.isfinite(shift_ms) and abs(shift_ms) <= LARGEST_SHIFT_MS):
        raise WorkbenchError(f"labels can be shifted by at most {LARGEST_SHIFT_MS:,} ms")
    catalogue, choices = project.catalogue, _choices(project)
    names = MatchFindings.stored_in(catalogue).offset_names or choices.label_shifts or catalogue.records
    shifts = {
        name: {labels_key(record, supplied): shift_ms / 1000}
        for name in names
        if (record := catalogue.records.get(name)) and (supplied := catalogue.annotation(name)[0]).phones
    }
    if not shifts:
        raise WorkbenchError("the corpus has no labels to shift")
    replace(choices, label_shifts={**choices.label_shifts, **shifts}).store(catalogue)
    _label_again(project, shifts)


def keep_mismatched(project: Project, keeps_all: bool) -> None:
    """Decides whether the recordings that do not seem to match are used or set aside, from now on.

    Setting them aside also ends the trust in single recordings.
    """
    catalogue, choices = project.catalogue, _choices(project)
    replace(choices, keeps_all=keeps_all, trusted=choices.trusted if keeps_all else ()).store(catalogue)
    if keeps_all:
        _label_again(project, (name for name, record in catalogue.records.items() if record.problem))
    else:
        _label_again(project, {*MatchFindings.stored_in(catalogue).mismatched, *choices.trusted})


def trust(project: Project, names: Sequence[str]) -> None:
    """Has these recordings used, whether or not they seem to match their text."""
    choices, records = _choices(project), project.catalogue.records
    if unknown := [name for name in names if name not in records]:
        raise WorkbenchError(f"the project has no utterance {unknown[0]!r}")
    replace(choices, trusted=sorted({*choices.trusted, *names})).store(project.catalogue)
    _label_again(project, set(names) - set(choices.trusted))


def _choices(project: Project) -> MatchChoices:
    if project.refusal:
        raise WorkbenchError(project.refusal)
    return MatchChoices.stored_in(project.catalogue)


def _label_again(project: Project, names: Iterable[str]) -> None:
    """Has the next build label and judge these recordings afresh. A person's corrections are not touched."""
    records = [record for name in names if (record := project.catalogue.records.get(name)) and record.sample_count]
    project.catalogue.update(replace(record, origin=Origin.NONE, problem="") for record in records)
