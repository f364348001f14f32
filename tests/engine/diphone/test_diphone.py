from dataclasses import replace

import numpy as np
import pytest

from benchmarks.diphone import join_distortion_db, random_picks, snr_db
from benchmarks.prosody import duration_errors_ms, f0_errors_semitones, from_voice, load
from tests.material import shared
from workbench.engine.derived import DerivedData
from workbench.engine.diphone.dictionary import dictionary_of
from workbench.engine.diphone.selection import diphone_rows, one_instance
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.search.candidates import source_of
from workbench.engine.storage.voice_file import VoiceFile, read_voice, write_voice
from workbench.engine.units.context import Context
from workbench.progress import silent

SENTENCE = Request("Please enter the number, and then wait.")


def names_of(voice, rows):
    return [tuple(pair) for pair in voice.units.context[rows][:, [Context.PHONE, Context.RIGHT]].tolist()]


def picks_of(voice, without=-1):
    return diphone_rows(one_instance(voice, without, silent))


def places_of(voice, rows):
    return set(zip(voice.units.recording[rows].tolist(), voice.units.start[rows].tolist(), strict=True))


@pytest.fixture(scope="module")
def speaker(voice):
    """The demo voice, caching nothing in its project."""
    return replace(voice, derived=DerivedData())


@pytest.fixture(scope="module")
def dictionary(speaker, tmp_path_factory):
    path = tmp_path_factory.mktemp("dictionary") / "small.voice"
    made = dictionary_of(speaker, silent)
    small, packed = made.voice, made.packed
    write_voice(path, VoiceFile(small, builtin_preset("diphone"), packed=packed))
    assert path.stat().st_size < 2_000_000
    return read_voice(path).voice


def test_each_diphone_keeps_exactly_one_instance(speaker):
    narrowed = one_instance(speaker, -1, silent)
    assert names_of(speaker, diphone_rows(narrowed)) == sorted(set(names_of(speaker, diphone_rows(speaker))))
    indexed = np.concatenate([narrowed.index.rows(narrowed.first_rows, half) for half in range(2)])
    assert np.array_equal(np.sort(indexed), np.flatnonzero(narrowed.units.context[:, Context.USABLE]))
    assert one_instance(narrowed, -1, silent) is narrowed


def test_misheard_instances_are_a_last_resort(speaker):
    suspect = speaker.units.context[:, [Context.MISHEARD, Context.DOUBT]].any(axis=1)
    rows, picks = diphone_rows(speaker), picks_of(speaker)
    has_sound_instance = set(names_of(speaker, rows[~suspect[rows] & ~suspect[rows + 1]]))
    assert not has_sound_instance & set(names_of(speaker, picks[suspect[picks] | suspect[picks + 1]]))


def test_picks_join_better_than_chance(speaker):
    assert join_distortion_db(speaker, picks_of(speaker)) < 0.8 * join_distortion_db(speaker, random_picks(speaker, 0))


def test_a_recording_can_be_left_out(speaker):
    busiest = int(np.bincount(speaker.units.recording[picks_of(speaker)]).argmax())
    assert busiest not in speaker.units.recording[picks_of(speaker, busiest)]


def test_picks_follow_edits(project):
    voice = project.voice()
    before = picks_of(voice)
    commonest = max(set(names := names_of(voice, diphone_rows(voice))), key=names.count)
    row = before[names_of(voice, before).index(commonest)]
    recording = int(voice.units.recording[row])
    rows = voice.rows_of(recording)
    recut = voice.units.rows(np.arange(rows.start, rows.stop))
    recut.context[row - rows.start, Context.USABLE] = 0
    edited = voice.with_recording(recording, recut, voice.marks_of(recording))
    assert names_of(edited, picks_of(edited)) == names_of(voice, before)
    assert places_of(voice, before) - places_of(edited, picks_of(edited)) == places_of(voice, [row])

    moved = edited.with_recording(recording, replace(recut, start=recut.start * 99 // 100), voice.marks_of(recording))
    assert not any(
        moved.units.recording[row] == recording and row < moved.first_rows[recording] for row in picks_of(moved)
    )
    assert places_of(moved, picks_of(moved)) != places_of(edited, picks_of(edited))


def test_the_dictionary_holds_its_sources_audio_under_their_names_and_times(speaker, dictionary):
    synthesis = speak(dictionary, SENTENCE, builtin_preset("diphone"))
    stored, recorded = [], []
    for candidate in synthesis.path.candidates:
        source, entry = source_of(synthesis.pool, candidate), dictionary.units.recording[synthesis.pool.rows[candidate]]
        stored.append(dictionary.samples_of(entry, source.start, source.end))
        recorded.append(speaker.samples_of(speaker.numbers[source.utterance], source.start, source.end))
    assert snr_db(32768 * np.concatenate(recorded), 32768 * np.concatenate(stored)) > 20
    assert len(synthesis.samples) == len(speak(speaker, SENTENCE, builtin_preset("diphone")).samples)
    assert one_instance(dictionary, -1, silent) is dictionary


def test_a_missing_diphone_is_made_of_half_phones(dictionary):
    synthesis = speak(dictionary, Request("ng ng oy oy", is_phones=True), builtin_preset("diphone"))
    assert any("no unit ng-ng" in notice for notice in synthesis.notices)
    assert np.abs(synthesis.samples).max() > 0.02


def test_prosody_models_beat_averages_on_held_out_speech(speaker):
    utterances = list(from_voice(speaker))
    durations, f0 = duration_errors_ms(utterances, speaker.phoneset), f0_errors_semitones(utterances, speaker.phoneset)
    assert durations["two stages"][0] < 0.9 * durations["phone means"][0]
    assert f0["model"] < 0.9 * f0["constant"]


def test_two_stages_time_japanese_phrases_better_than_one():
    errors = duration_errors_ms(*load(shared("corpora", "jsut_labels")))
    assert errors["two stages"][1] < errors["one stage"][1]
