"""A simulated labeller puts the start of every vowel 30 ms later than the corpus's labels do."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest

from workbench.cli.main import main
from workbench.errors import WorkbenchError
from workbench.formats.labels import write_labels
from workbench.project.checks.suggestion import Mend, Suggestion
from workbench.project.edit.batch.files import import_corrections
from workbench.project.edit.label_edits import move_boundary
from workbench.project.edit.realignment import realigned
from workbench.project.edit.relearning import apply_relearning, forget, next_to_correct, relearn, with_approval
from workbench.project.exporting import export_labels
from workbench.project.project import Project
from workbench.project.reports.overview import summarise
from workbench.project.store.catalogue import Origin
from workbench.project.store.history import Kind

TAUGHT = [f"take_{number:02d}" for number in range(5)]
OTHER = "take_20"


def by_habit(utterance, move_s=0.03):
    labels, phoneset = utterance.labels, utterance.speaker.phoneset
    bounds = list(labels.bounds)
    for at in range(1, len(labels)):
        if phoneset[labels.phones[at]].kind == "vowel" and bounds[at + 1] - bounds[at] > 0.05 * utterance.rate:
            bounds[at] += round(move_s * utterance.rate)
    return replace(utterance, labels=replace(labels, bounds=tuple(bounds)))


def teach(project, names=TAUGHT):
    for name in names:
        project.save("Correct", with_approval(by_habit(project.utterance(name))))


def learn(project, supplied=True):
    return apply_relearning(project, relearn(project, supplied))


def all_labels(project):
    return {name: project.utterance(name).labels for name in project.utterances.names()}


def share_near(labels, wanted):
    return np.mean(np.abs(np.concatenate([np.subtract(labels[n].bounds, wanted[n].bounds) for n in wanted])) <= 160)


@pytest.fixture
def taught(built_small_project, tmp_path):
    with Project(shutil.copytree(built_small_project.folder, tmp_path / "project")) as project:
        teach(project)
        yield project


def test_the_others_take_on_the_habit_and_undo_restores_them(taught):
    before, durations = all_labels(taught), taught.voice().models.first_half_share
    wanted = {name: by_habit(taught.utterance(name)).labels for name in before if name not in TAUGHT}
    changed = taught.utterance(TAUGHT[0]).corrected_phones
    assert learn(taught)
    after = all_labels(taught)
    assert share_near(before, wanted) < 0.75 < 0.88 < share_near(after, wanted)
    assert all(after[name] == before[name] for name in TAUGHT)
    assert taught.utterance(TAUGHT[0]).corrected_phones == changed
    assert all(min(np.diff(labels.bounds)) > 0 for labels in after.values())
    assert not taught.utterance(OTHER).corrected_phones and not taught.history.has(Kind.LABELS, OTHER)
    assert not np.array_equal(taught.voice().models.first_half_share, durations)
    assert not learn(taught), "a second relearning changes nothing"
    assert taught.history.undo().name == "Relearn"
    assert all_labels(taught) == before
    assert np.array_equal(taught.voice().models.first_half_share, durations)


def test_a_voice_after_relearning_and_edits_equals_one_built_without_the_cache(taught):
    def rows(voice):
        units = [voice.units.rows(voice.rows_of(number)) for number in range(len(voice.names))]
        return [(each.start.tolist(), each.context.tolist()) for each in units], voice.models.spectrum.mean.tolist()

    learn(taught)
    taught.voice()
    taught.save("Correct again", by_habit(taught.utterance(TAUGHT[0]), 0.005))
    taught.save("Correct another", by_habit(taught.utterance(OTHER), 0.005))
    labels, live = all_labels(taught), rows(taught.voice())
    taught.close()
    shutil.rmtree(taught.folder / "cache")
    with Project(taught.folder) as again:
        assert rows(again.voice()) == live
        assert all_labels(again) == labels


def test_supplied_labels_stay_but_the_models_and_a_newly_aligned_recording_learn(taught):
    before, mean = all_labels(taught), taught.voice().models.spectrum.mean
    learn(taught, supplied=None)
    assert all_labels(taught) == before
    assert not np.array_equal(taught.voice().models.spectrum.mean, mean)
    record = taught.catalogue.records[OTHER]
    supplied = replace(taught.catalogue.annotation(OTHER)[0], phones=())
    taught.catalogue.update([replace(record, origin=Origin.NONE)], {OTHER: supplied.to_text()})
    taught.build()
    aligned = taught.utterances.unlearnt.current(OTHER)
    assert aligned.record.origin == Origin.ALIGNED
    wanted = {OTHER: by_habit(aligned).labels}
    assert share_near(all_labels(taught), wanted) > share_near({OTHER: aligned.labels}, wanted) + 0.1


def test_corrections_that_contradict_each_other_move_nothing(taught):
    for _ in TAUGHT:
        taught.history.undo()
    for name, move_s in zip(TAUGHT, (0.03, 0), strict=False):
        taught.save("Correct", with_approval(by_habit(taught.utterance(name), move_s)))
    before, found = all_labels(taught), relearn(taught, supplied=True)
    apply_relearning(taught, found)
    assert not found.trial.is_gain and not found.relabelled
    assert all_labels(taught) == before


def test_what_a_person_vouched_for_stays_through_later_relearning_and_forgetting(taught):
    utterance = taught.utterance(OTHER)
    vowel = int(np.flatnonzero(np.subtract(by_habit(utterance).labels.bounds, utterance.labels.bounds))[0])
    span = utterance.labels.span(vowel)
    taught.save("Accept", replace(utterance, review=replace(utterance.review, accepted=(span,))))
    original = all_labels(taught)
    learn(taught)
    assert taught.utterance(OTHER).labels.span(vowel) == span and taught.utterance(OTHER).labels != utterance.labels
    taught.save("Approve", approved := with_approval(taught.utterance("take_21")))
    assert {each.name: each.state for each in summarise(taught, {})}["take_21"] == "approved"
    learn(taught)
    assert forget(taught) and not forget(taught)
    assert all_labels(taught) == original | {"take_21": approved.labels}
    assert not taught.utterance("take_21").corrected_phones


def test_a_realignment_follows_the_habit_but_teaches_nothing_and_spares_what_is_approved(taught):
    def vowel_starts_s():
        again = [realigned(taught.utterances.unlearnt.untouched(name), taught.judge.acoustics) for name in others]
        return (
            np.array(
                [
                    np.mean(
                        [
                            at
                            for at, phone in zip(each.labels.bounds, each.labels.phones, strict=False)
                            if phone in vowels
                        ]
                    )
                    for each in again
                ]
            )
            / again[0].rate
        )

    others, vowels = (
        taught.utterances.names()[10:],
        {each.name for each in taught.phoneset.phones if each.kind == "vowel"},
    )
    before = vowel_starts_s()
    learn(taught)
    taught.voice()
    assert np.median(vowel_starts_s() - before) > 0.01
    assert taught.save("Realign", realigned(taught.utterance(OTHER), taught.judge.acoustics))
    assert relearn(taught).taught == len(TAUGHT)
    approved = with_approval(taught.utterance("take_21"))
    assert realigned(approved, taught.judge.acoustics).labels == approved.labels


def test_an_edit_during_relearning_drops_it(taught):
    found = relearn(taught, supplied=True)
    teach(taught, [OTHER])
    with pytest.raises(WorkbenchError, match="edited meanwhile"):
        apply_relearning(taught, found)


def test_the_advice_passes_over_what_is_taught_or_excluded(taught):
    first = taught.utterance(next_to_correct(taught, 1)[0])
    taught.save("Exclude", replace(first, review=replace(first.review, left_out=True)))
    names = next_to_correct(taught, 100)
    assert len(names) == len(set(names)) > 15 and not {first.name, *TAUGHT} & set(names)


def test_the_command(taught, built_small_project, capsys):
    folder = str(taught.folder)
    assert main(["relearn", folder]) == 1, "the project is open elsewhere"
    assert main(["relearn", str(built_small_project.folder), "--dry-run"]) == 1
    assert "nothing to learn from" in capsys.readouterr().err
    taught.close()
    assert main(["relearn", folder, "--dry-run"]) == 0
    assert "Add --supplied" in capsys.readouterr().out
    assert main(["relearn", folder, "--supplied", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["taught"], facts["relabelled"], facts["changed"], len(facts["next"])) == (5, 25, True, 5)
    assert facts["held_out"]["after"]["within_20_ms"] > facts["held_out"]["before"]["within_20_ms"]


def test_an_utterance_with_only_a_suggestion_keeps_that_mend_and_follows_elsewhere(taught):
    original = taught.utterance(OTHER)
    bounds, phones = original.labels.bounds, original.labels.phones
    at = int(np.diff(bounds)[2:-2].argmax()) + 2
    mend = bounds[at - 1], bounds[at] + 240, bounds[at + 1]
    suggestion = Suggestion(Mend.LABELS, "Move", mend[0], mend[2], mend[1:2], phones[at - 1 : at + 1])
    taught.save("Apply", mended := suggestion.applied_to(original))
    found = relearn(taught, supplied=True)
    assert (found.taught, found.relabelled) == (len(TAUGHT), 25)
    apply_relearning(taught, found)
    after, wanted = taught.utterance(OTHER), {OTHER: by_habit(original).labels}
    assert after.labels.bounds[at - 1 : at + 2] == mend and after.corrected_phones == {at - 1, at}
    assert share_near({OTHER: after.labels}, wanted) > share_near({OTHER: mended.labels}, wanted) + 0.1
    assert not learn(taught), "a second relearning changes nothing"
    assert forget(taught) and taught.utterance(OTHER).labels == mended.labels


def test_one_boundary_moved_by_hand_keeps_the_whole_utterance(taught):
    utterance = realigned(taught.utterance(OTHER), taught.judge.acoustics)
    labels = move_boundary(utterance.labels, 2, utterance.labels.bounds[2] + 7, 1)
    taught.save("Move", replace(utterance, labels=labels))
    learn(taught)
    assert taught.utterance(OTHER).labels == labels


def test_files_that_were_exported_before_relearning_do_not_undo_it(taught, tmp_path):
    export_labels(taught, tmp_path / "praat", "textgrid")
    old = taught.utterance(OTHER)
    edited = move_boundary(old.labels, 2, old.labels.bounds[2] + 80, 1)
    write_labels(tmp_path / f"praat/{OTHER}.TextGrid", [edited.tier(old.rate)], "textgrid")
    learn(taught)
    before = relearn(taught).trial.before.within_20_ms
    batch = import_corrections(taught, [tmp_path / "praat"])
    assert list(batch.items) == [(Kind.LABELS, OTHER)] and "before you relearned" in batch.notes[0].reason
    batch.commit()
    assert relearn(taught).trial.before.within_20_ms == pytest.approx(before, abs=0.005), "one mend teaches little"
