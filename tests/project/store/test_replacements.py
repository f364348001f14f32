import shutil
from dataclasses import replace

import numpy as np

from workbench.engine.overrides import Ban, Overrides, Pin
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.edit.tuning_store import voice_bans
from workbench.project.recordings.utterance import Review
from workbench.project.reports.import_report import import_report
from workbench.project.store.history import Kind
from workbench.project.store.overrides import save_overrides, stored_overrides

NAME, TEXT = "take_03", "Please hold."
OVERRIDES = Overrides((Pin(0, 0, 0.5, NAME, 9000, False, "p"),), (Ban(NAME, 100, 900, "p"),))


def correct(project):
    old = project.utterance(NAME)
    new = replace(old, marks=old.marks[::2], review=Review(((0, old.sample_count),), ((4000, 5000),)))
    project.save("Correct", new)
    save_overrides(project.history, "Pin", TEXT, OVERRIDES)
    return new


def applied_bans(project):
    return [ban for ban in project.voice().overrides[TEXT].bans if ban.utterance == NAME]


def is_flagged(project):
    return any("recording changed" in suspect.reason for suspect in project.suspects()[NAME])


def test_work_on_a_replaced_recording_is_flagged_and_kept_for_its_own_audio(small_project, small_corpus, tmp_path):
    project, path = small_project, small_corpus / f"wav/{NAME}.wav"
    before, original = correct(project), shutil.copy(path, tmp_path / "original.wav")
    # The first release did not note which audio the marks were made for.
    project.history.commit("Unstamp", {(Kind.MARKS, NAME): {"steps": np.diff(before.marks, prepend=0).tolist()}})
    write_wav(path, np.roll(read_audio(path).samples, 37), 16000)
    project.build()

    fresh = project.utterance(NAME)
    assert np.array_equal(fresh.marks, fresh.analysis.marks)
    assert fresh.review == Review()
    assert is_flagged(project)
    assert not voice_bans(project.utterances)
    assert not applied_bans(project)
    assert project.voice().overrides[TEXT].pins[0].utterance not in project.voice().names
    notes = " ".join(note.reason for note in import_report(project).skipped)
    assert all(words in notes for words in ("pitch marks", "excluded", "pins and bans that 1 sentence"))

    project.save("Accept", replace(fresh, marks=fresh.marks[1:], review=Review(((0, fresh.sample_count),))))
    kept, ban = stored_overrides(project.history)[TEXT], Ban(NAME, 2000, 3000, "t")
    save_overrides(project.history, "Ban", TEXT, replace(kept, bans=(*kept.bans, ban)))
    assert not is_flagged(project)
    assert applied_bans(project) == [ban]
    project.history.undo()
    assert not applied_bans(project)
    project.history.redo()

    shutil.copy(original, path)
    project.build()
    assert np.array_equal(project.utterance(NAME).marks, before.marks)
    assert project.utterance(NAME).review == before.review
    assert applied_bans(project) == list(OVERRIDES.bans)
    assert project.voice().overrides[TEXT].pins == OVERRIDES.pins


def test_a_recording_that_is_removed_and_made_again_counts_as_replaced(small_project, small_corpus):
    path = small_corpus / f"wav/{NAME}.wav"
    samples, _ = read_audio(path).samples, correct(small_project)
    path.unlink()
    small_project.build()
    write_wav(path, samples / 2, 16000)
    small_project.build()
    assert is_flagged(small_project)
    assert not applied_bans(small_project)


def test_unstamped_marks_that_run_past_the_end_are_not_applied(project):
    utterance = project.utterance(project.utterances.names()[0])
    project.history.commit("Marks", {(Kind.MARKS, utterance.name): {"steps": [100, utterance.sample_count]}})
    assert np.array_equal(project.utterance(utterance.name).marks, utterance.marks)
    assert "pitch marks" in project.utterance(utterance.name).automatic.flaws[-1].reason
