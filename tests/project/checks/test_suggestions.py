import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.planted_faults import is_restored
from tests.project.checks.test_checks import NAME, longest_vowel, planted
from workbench.project.checks.labels import WRONG_TRANSCRIPT
from workbench.project.checks.suspect import Suspect
from workbench.project.checks.text_mends import with_transcripts
from workbench.project.edit import label_edits
from workbench.project.edit.suggestions import NO_SUGGESTION, OVERLAPS, STALE, with_suggestions
from workbench.project.project import Project
from workbench.project.recordings.utterance import UtteranceText
from workbench.project.reports.auditions import phones_apart
from workbench.project.store.catalogue import Automatic
from workbench.speech.segmentation import Segmentation


@pytest.fixture(scope="module")
def demo(demo_folder):
    with Project(demo_folder, read_only=True) as project:
        yield project


def with_fault(utterance, fault):
    """Returns the utterance as if the corpus had come with the fault."""
    labels, at = utterance.labels, longest_vowel(utterance)
    bounds, phones = labels.bounds, labels.phones
    if fault == "lost pause":
        at = phones.index("pau", 1)
        changes = {"labels": Segmentation(bounds[:at] + bounds[at + 1 :], phones[:at] + phones[at + 1 :])}
    elif fault == "false pause":
        changes = {"labels": label_edits.insert_phone(labels, bounds[at], bounds[at] + 1500, "pau", 32)}
    else:
        changes = planted(utterance, fault)
    faulty = replace(utterance, **changes)
    return replace(faulty, automatic=Automatic(faulty.labels))


def worst_new_suspect(project, faulty):
    new = set(project.judge.examine(faulty).suspects) - set(project.suspects()[faulty.name])
    return max(new, key=lambda suspect: suspect.score)


@pytest.mark.parametrize(
    ("fault", "verb"),
    [
        ("the models put the boundary", "Move"),
        ("sounds more like", "Relabel"),
        ("lost pause", "Insert a pause"),
        ("false pause", "Remove the pause"),
        ("doubled", "Find the pitch marks"),
        ("halved", "Find the pitch marks"),
        ("gap of", "Find the pitch marks"),
    ],
)
def test_the_suggestion_mends_a_planted_fault(demo, fault, verb):
    clean = demo.utterance(NAME)
    faulty = with_fault(clean, fault)
    suspect = worst_new_suspect(demo, faulty)
    assert suspect.suggestion.summary.startswith(verb)
    assert not is_restored(faulty, clean)
    assert is_restored(with_suggestions(faulty, [suspect]).utterance, clean)
    assert Suspect.from_stored(NAME, json.loads(json.dumps(suspect.stored()))) == suspect


def test_every_cached_suggestion_applies_and_leaves_sound_labels_and_marks(demo):
    applied = 0
    for name, suspects in list(demo.suspects().items())[:150]:
        mended = with_suggestions(demo.utterance(name), suspects)
        labels, applied = mended.utterance.labels, applied + len(mended.applied)
        assert STALE not in {reason for _, reason in mended.skipped}
        assert len(labels.bounds) == len(labels.phones) + 1
        assert np.all(np.diff(labels.bounds) > 0)
        assert np.all(np.diff(mended.utterance.marks) > 0)
    assert applied > 20


def test_suggestions_that_are_stale_overlap_or_are_missing_are_reported(demo):
    faulty = with_fault(demo.utterance(NAME), "sounds more like")
    worst = worst_new_suspect(demo, faulty)
    sharer, bare = replace(worst, score=3), replace(worst, score=1, suggestion=None)
    rival = replace(worst, score=2, suggestion=replace(worst.suggestion, phones=("m",)))
    mended = with_suggestions(faulty, [bare, rival, sharer, worst])
    assert (mended.applied, mended.skipped) == ((worst, sharer), ((rival, OVERLAPS), (bare, NO_SUGGESTION)))
    again = with_suggestions(mended.utterance, [worst])
    assert (again.utterance, again.skipped) == (mended.utterance, ((worst, STALE),))


def test_a_phone_that_a_person_chose_is_not_doubted_for_differing_from_the_dictionary(demo):
    clean = demo.utterance(NAME)
    supplied = with_fault(clean, "but the label is")
    chosen = replace(clean, labels=supplied.labels)
    at = longest_vowel(clean)
    nudged = replace(supplied, labels=label_edits.move_boundary(supplied.labels, at, clean.labels.bounds[at] + 16, 32))
    doubted = [
        any("but the label is /k/" in suspect.reason for suspect in demo.judge.examine(each).suspects)
        for each in (supplied, nudged, chosen)
    ]
    assert doubted == [True, True, False]


def test_swapped_transcripts_are_given_back_one_after_the_other(small_project):
    names = "take_02", "take_05"
    texts = [small_project.utterance(name).script.text for name in names]
    records = [small_project.catalogue.records[name] for name in names]
    small_project.catalogue.update(
        [replace(record, text=text) for record, text in zip(records, texts[::-1], strict=True)]
    )
    for name, text in zip(names, texts, strict=True):
        found = [each for name in names for each in small_project.judge.examine(small_project.utterance(name)).suspects]
        queue = with_transcripts(found, small_project.utterances)
        (suspect,) = (each for each in queue if each.utterance == name and WRONG_TRANSCRIPT in each.reason)
        assert small_project.save("Apply", with_suggestions(small_project.utterance(name), [suspect]).utterance)
        assert small_project.utterance(name).script == UtteranceText(text)


def test_a_suggestion_is_heard_as_its_phones_apart(demo):
    clean = demo.utterance(NAME)
    for fault in ("the models put the boundary", "sounds more like"):
        faulty = with_fault(clean, fault)
        suggestion = worst_new_suspect(demo, faulty).suggestion
        sound = phones_apart(faulty, suggestion, demo.voice())
        length = (*suggestion.samples, suggestion.end)[0] - suggestion.start
        assert np.array_equal(
            sound[40 : length - 40], clean.samples(suggestion.start + 40, suggestion.start + length - 40)
        )
        assert not sound[length : length + 4800].any()
        assert sound[length + 4800 :].std() > 0.01
