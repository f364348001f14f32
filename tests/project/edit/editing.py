"""Random edits of every kind."""

from dataclasses import replace

import numpy as np

from workbench.project.edit import label_edits as edits
from workbench.project.edit import mark_edits, realignment
from workbench.project.edit.lexicon import set_word
from workbench.project.recordings.utterance import Review

EDIT_COUNT = 13


def edit(project, kind, rng):
    """Make one edit. Raises `WorkbenchError` if it has no meaning where it fell."""
    utterance = project.utterance(project.utterances.names()[rng.integers(3)])
    labels, marks, size = utterance.labels, utterance.marks, utterance.sample_count
    phone, name = int(rng.integers(len(labels))), str(rng.choice(project.phoneset.names))
    start, end = sorted(rng.integers(size, size=2).tolist())
    if kind == EDIT_COUNT - 1:
        return set_word(project, str(rng.choice(["the", "please", "your"])), f"{rng.choice(['b', 'k'])} aa1")
    edited = [
        lambda: replace(utterance, labels=edits.move_boundary(labels, phone, start, 32)),
        lambda: replace(utterance, labels=edits.add_boundary(labels, start, 32)),
        lambda: replace(utterance, labels=edits.insert_phone(labels, start, rng.choice([start, end]).item(), name, 32)),
        lambda: replace(utterance, labels=edits.merge_phones(labels, phone, phone + 2)),
        lambda: replace(utterance, labels=edits.delete_phones(labels, phone, phone + 1)),
        lambda: replace(utterance, labels=edits.relabel(labels, phone, name)),
        lambda: replace(utterance, labels=edits.revert(labels, utterance.automatic.labels, start, end)),
        lambda: replace(utterance, marks=np.union1d(mark_edits.replace_marks(marks, start, end), [start])),
        lambda: replace(utterance, marks=mark_edits.shift_marks(marks, mark_edits.between(marks, start, end), 9, size)),
        lambda: replace(
            utterance, marks=mark_edits.snap_to_peaks(marks, slice(0, 50), utterance.analysis.audio, 16000)
        ),
        lambda: replace(utterance, review=Review((labels.span(phone),), ((start, end),), bool(rng.random() < 0.3))),
        lambda: realignment.with_text(utterance, f"a {utterance.script.text}", project.judge.acoustics),
    ][kind]()
    assert np.all(np.diff(edited.labels.bounds) > 0)
    assert np.all(np.diff(edited.marks) > 0)
    assert (edited.labels.bounds[0], edited.labels.bounds[-1]) == (0, size)
    return project.save(f"Edit {kind}", edited)
