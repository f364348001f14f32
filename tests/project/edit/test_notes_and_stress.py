"""Notes and corrected stress: how they are stored, what they outlast, and where they go."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.project.edit.test_edit_safety import contents
from workbench.engine.units.context import Context
from workbench.errors import WorkbenchError
from workbench.formats.labels import read_labels, read_phone_labels
from workbench.formats.labels.full_context.writing import full_contexts
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.formats.tables import read_table
from workbench.project.edit import label_edits, realignment
from workbench.project.edit.batch.files import import_corrections
from workbench.project.edit.stress_edits import reverted, stress_groups, syllables, with_stress
from workbench.project.exporting import export_labels, notes_remark
from workbench.project.project import Project
from workbench.project.recordings.utterance import UtteranceText
from workbench.project.store.notes import Note, all_notes, note_text, save_note
from workbench.speech.segmentation import Segmentation
from workbench.speech.transcription import transcribe
from workbench.text.languages.registry import language_named

NAME = "take_00"


@pytest.fixture
def project(built_small_project, tmp_path):
    with Project(shutil.copytree(built_small_project.folder, tmp_path / "project")) as copy:
        yield copy


def stresses(utterance, word=None):
    return [each.stress for each in syllables(utterance) if word is None or each.place.startswith(f"{word} ")]


def weak_syllable(utterance):
    """Returns an unstressed syllable of a longer word, and that word."""
    syllable = next(each for each in syllables(utterance) if each.stress == 0 and not each.place.endswith("/1"))
    return syllable, utterance.words[syllable.word].text


def add_notes(project):
    digest = project.utterance(NAME).record.digest
    spans = (None, None, (0.5, 0.5), (0.5, 0.5), (0.25, 1.0), (0.75, 1.5), (1.0, 1.25))
    for number, span in enumerate(spans):
        save_note(project.history, Note(NAME, f'="きしみ" {number}', span, digest if span else ""))
    return all_notes(project.history)


def test_stress_reaches_the_units_and_the_export_and_equals_a_rebuild(project, tmp_path):
    before, original = project.utterance(NAME), contents(project)
    syllable, word = weak_syllable(before)
    project.save("Stress", with_stress(before, syllable.first, 1))
    after, voice = project.utterance(NAME), project.voice()
    assert stresses(after, word).count(1) == stresses(before, word).count(1)
    context = voice.units.context[voice.rows_of(voice.numbers[NAME])][after.speech().labelled_rows]
    assert set(context[2 * syllable.first : 2 * syllable.stop, Context.STRESS]) == {1}
    export_labels(project, tmp_path / "hts", "hts")
    assert "/B:1-" in (tmp_path / "hts" / f"{NAME}.lab").read_text().splitlines()[syllable.first]
    with Project(shutil.copytree(project.folder, tmp_path / "b", ignore=shutil.ignore_patterns("voice-*"))) as rebuilt:
        assert contents(rebuilt) == contents(project) != original
    assert reverted(after, *syllable.vowel).stresses == ()
    project.history.undo()
    assert contents(project) == original


def test_stress_follows_its_syllable_through_other_edits(project):
    syllable, word = weak_syllable(project.utterance(NAME))
    edited = with_stress(project.utterance(NAME), syllable.first, 1)
    labels, wanted = edited.labels, stresses(edited, word)
    late = Segmentation((0, *(bound + 2400 for bound in labels.bounds[1:])), labels.phones)
    for changed in (
        replace(edited, labels=late),
        replace(edited, labels=label_edits.add_boundary(labels, labels.bounds[1] // 2, 1)),
        realignment.with_text(edited, f"a {edited.script.text}", project.judge.acoustics),
    ):
        assert stresses(changed, word) == wanted


def test_a_recording_without_words_can_be_given_stress(project):
    bare = replace(project.utterance(NAME), script=UtteranceText(""))
    first, second = syllables(bare)[:2]
    edited = with_stress(with_stress(bare, first.first, 1), second.first, 0)
    assert stresses(edited)[:3] == [1, 0, 3]
    assert "/B:1-" in full_contexts(edited.match.transcription, False)[first.first]
    vowel = edited.labels.index_at(first.vowel[0])
    assert 1 not in stresses(replace(edited, labels=label_edits.relabel(edited.labels, vowel, "s")))
    with pytest.raises(WorkbenchError, match="pause"):
        with_stress(bare, bare.labels.phones.index("pau"), 1)


def test_a_japanese_accent_moves_within_its_phrase(project):
    pytest.importorskip("haqumei")
    language, english = language_named("ja"), project.utterance(NAME)
    speaker = replace(english.speaker, language=language, phoneset=language.starting_phoneset([]))
    utterance = replace(english, speaker=speaker, script=UtteranceText("桜が咲いた"))
    phones = tuple(transcribe(utterance.words).phones)
    utterance = replace(utterance, labels=Segmentation(tuple(range(0, 800 * len(phones) + 1, 800)), phones))
    morae = syllables(utterance)
    assert stress_groups(utterance, morae)[0] == range(4)
    for mora, stress, pitches in ((0, 1, [1, 0, 0, 0]), (2, 1, [0, 2, 1, 0]), (2, 0, [0, 2, 2, 2])):
        utterance = with_stress(utterance, morae[mora].first, stress)
        assert stresses(utterance) == pitches + [each.stress for each in morae[4:]]
        assert f"/F:4_{mora + 1 if stress else 4}#" in full_contexts(utterance.match.transcription, True)[1]


def test_notes_go_to_a_textgrid_and_come_back(project, tmp_path):
    notes = add_notes(project)
    export_labels(project, tmp_path / "out")
    path = tmp_path / "out" / f"{NAME}.TextGrid"
    names = ["notes", "notes 2", "spot notes", "spot notes 2", "utterance notes", "utterance notes 2"]
    assert [tier.name for tier in read_labels(path).tiers] == ["words", "phones", *names]
    assert len(read_phone_labels(path).phones) == len(project.utterance(NAME).labels)
    assert not import_corrections(project, [path]).commit()

    while project.history.undo():
        pass
    assert import_corrections(project, [path]).commit()
    assert all_notes(project.history) == notes

    save_note(project.history, Note(NAME, "made since"))
    path.write_text(path.read_text("utf-8").replace('"" 4"', '"" four"'), "utf-8")
    import_corrections(project, [path]).commit()
    expected = {note.text.replace("4", "four") for note in notes} | {"made since"}
    assert {note.text for note in all_notes(project.history)} == expected


def test_a_format_without_tiers_gets_a_table_of_notes(project, tmp_path):
    notes = add_notes(project)
    export_labels(project, tmp_path / "out", "htk")
    assert len(read_table(tmp_path / "out" / "notes.csv").rows[1:]) == len(notes)
    assert "notes.csv" in notes_remark(project, "htk")
    assert not notes_remark(project, "textgrid")
    with pytest.raises(WorkbenchError, match="at most"):
        note_text("x" * 2001)


def test_notes_and_stress_are_not_misplaced_in_a_replaced_recording(small_project, small_corpus, tmp_path):
    project, path = small_project, small_corpus / f"wav/{NAME}.wav"
    notes, before = add_notes(project), project.utterance(NAME)
    project.save("Stress", with_stress(before, weak_syllable(before)[0].first, 1))
    write_wav(path, np.roll(read_audio(path).samples, 37), 16000)
    project.build()
    after = project.utterance(NAME)
    assert after.stresses == ()
    assert "stress" in after.replacement_notice(project.history)
    export_labels(project, tmp_path / "out")
    path = tmp_path / "out" / f"{NAME}.TextGrid"
    tiers = read_labels(path).tiers[2:]
    assert all(tier.name.startswith("utterance notes") for tier in tiers)
    assert sum("of a replaced recording" in tier.intervals[0].label for tier in tiers) == 5
    import_corrections(project, [path]).commit()
    assert all_notes(project.history) == notes
