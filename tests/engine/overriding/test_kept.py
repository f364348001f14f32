import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

import workbench
from workbench.engine.kept import KeptRenderings
from workbench.engine.overrides import Overrides, Shape
from workbench.engine.overriding.apply_kept import kept_from
from workbench.engine.overriding.apply_overrides import ban_of, pin_of
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.engine.search.candidates import source_of
from workbench.engine.storage.export import for_export
from workbench.engine.storage.voice_file import read_voice, write_voice
from workbench.project.edit.label_edits import move_boundary, relabel
from workbench.project.project import Project
from workbench.project.store.history import Kind
from workbench.project.store.overrides import save_kept, stored_kept
from workbench.text.lexicon import parse_pronunciation

DEFAULT, TEXT, OTHER = builtin_preset("default"), "Seven small boats were waiting.", "We saw (SMALL Boats), too."
ODD = DEFAULT.changed({"units.pool": 2})
"""It chooses other units than the default does, so units that recur can only have been held."""


def keep(project, words, preset=ODD, overrides=None, text=TEXT):
    synthesis = speak(project.voice(), Request(text, overrides=overrides), preset)
    save_kept(project.history, *kept_from(synthesis.path, words, text))
    return synthesis


def columns(synthesis, words):
    pool, tokens = synthesis.pool, synthesis.plan.transcription.tokens
    return [at for at, row in enumerate(pool.columns.first) if tokens[pool.targets.phone[row]].word in words]


def units(synthesis, words):
    return [source_of(synthesis.pool, synthesis.path.candidates[at]) for at in columns(synthesis, words)]


def test_kept_units_hold_in_other_sentences_until_they_are_undone(project):
    before = units(speak(project.voice(), Request(OTHER), DEFAULT), (2, 3))
    wanted = units(keep(project, range(1, 3)), (1, 2))
    other = speak(project.voice(), Request(OTHER), DEFAULT)
    assert units(other, (2, 3))[1:-1] == wanted[1:-1] != before[1:-1]
    assert not other.notices
    first, second = (other.lattice.allowed[other.pool.column == at].sum() for at in columns(other, (2,))[:2])
    assert first > second == 1
    assert units(speak(project.voice(), Request(TEXT), DEFAULT), (1, 2)) == wanted
    assert project.history.undo().name == "Keep “small boats”"
    assert units(speak(project.voice(), Request(OTHER), DEFAULT), (2, 3)) == before


def test_the_longest_phrase_wins_and_a_possessive_counts(project):
    for words in (range(2), range(1, 4), range(2, 3)):
        keep(project, words)
    plan = speak(project.voice(), Request("Seven small boats were boats's boats."), DEFAULT).plan
    assert {each.words.start: each.phrase for each in plan.kept} == {1: "small boats were", 4: "boats", 5: "boats"}


def test_pronunciation_and_prosody_hold_and_are_exported(project, tmp_path):
    said = parse_pronunciation("b iy1 n", project.language, project.phoneset)
    keep(project, range(2, 3), DEFAULT, Overrides(pronunciations={2: said}, shapes={(2, 1): Shape(0.3)}))
    voices = [(project.voice(), DEFAULT), (project.voice(), builtin_preset("frames"))]
    for preset in (DEFAULT, builtin_preset("diphone")):
        write_voice(tmp_path / preset.name, for_export(project.voice(), preset, True))
        voices.append((read_voice(tmp_path / preset.name).voice, preset))
    for voice, preset in voices:
        plan = speak(voice, Request("Boats's."), preset).plan
        assert plan.transcription.phones[1:-1] == ["b", "iy", "n", "z"]
        assert plan.durations_s[2].sum() == pytest.approx(0.3)
    exported, live = (workbench.load_voice(each).say(OTHER) for each in (tmp_path / "default", project.folder))
    assert np.array_equal(exported.samples, live.samples)


def test_a_sentences_own_overrides_win(project):
    keep(project, range(1, 3))
    held = speak(project.voice(), Request(OTHER), DEFAULT)
    pool, (pinned, banned) = held.pool, columns(held, (2,))[2:4]
    rival = next(at for at in np.flatnonzero(pool.column == pinned) if at != held.path.candidates[pinned])
    said = parse_pronunciation("sh ih1 p s", project.language, project.phoneset)
    own = Overrides((pin_of(pool, rival),), (ban_of(pool, held.path.candidates[banned]),), {3: said})
    after = speak(project.voice(), Request(OTHER, overrides=own), DEFAULT)
    was, now = units(held, (2,)), units(after, (2,))
    assert (now[2], now[3] == was[3], now[4:-1]) == (source_of(pool, rival), False, was[4:-1])
    assert (after.plan.transcription.words[3].pronunciations, after.notices) == ((said,), ())


def test_a_notice_says_why_units_cannot_hold(project):
    name = units(keep(project, range(1, 3)), (1,))[3].utterance
    voice = project.voice()
    excluded = voice.with_recording(voice.numbers[name], None, voice.marks[:0])
    for speaker, request, preset, cause in (
        (voice, Request(OTHER, without=name), DEFAULT, f"{name} is left out"),
        (excluded, Request(OTHER), DEFAULT, f"{name} is not in the voice"),
        (voice, Request(OTHER), builtin_preset("frames"), "frames cannot be kept"),
        (replace(voice, kept=KeptRenderings({"boats": "{}"})), Request(OTHER), DEFAULT, "is damaged"),
    ):
        assert cause in " ".join(speak(speaker, request, preset).notices)


def test_kept_units_follow_a_moved_boundary_and_say_when_their_phone_is_gone(small_project):
    unit = units(keep(small_project, range(1, 2)), (1,))[2]
    utterance = small_project.utterance(unit.utterance)
    phone = utterance.labels.index_at(unit.start + 1)
    small_project.save("Move", replace(utterance, labels=move_boundary(utterance.labels, phone, 0, 32)))
    moved = speak(small_project.voice(), Request(OTHER), DEFAULT)
    assert units(moved, (2,))[2].utterance == unit.utterance
    assert units(moved, (2,))[2].start < unit.start
    small_project.save("Relabel", replace(utterance, labels=relabel(utterance.labels, phone, "k")))
    assert "labelled otherwise" in " ".join(speak(small_project.voice(), Request(OTHER), DEFAULT).notices)


def test_kept_units_are_not_taken_from_a_replaced_recording(small_project, small_corpus):
    name = units(keep(small_project, range(1, 2)), (1,))[2].utterance
    path = next(small_corpus.rglob(f"{name}.wav"))
    samples, rate = soundfile.read(path)
    soundfile.write(path, samples / 2, rate)
    small_project.build()
    assert f"{name} (replaced recording" in " ".join(speak(small_project.voice(), Request(OTHER), DEFAULT).notices)


def test_every_scheme_holds_its_own_units(project):
    for preset in map(builtin_preset, sorted(set(builtin_names()) - {"frames", "msvq"})):
        wanted = units(keep(project, range(1, 3), preset), (1, 2))
        other = speak(project.voice(), Request(OTHER), preset)
        assert set(wanted[1:-2]) <= set(units(other, (2, 3))), preset.name
        project.history.undo()


def test_a_released_project_changes_format_only_when_a_word_is_kept(project, tmp_path):
    def version():
        with closing(sqlite3.connect(folder / "project.sqlite")) as connection:
            return connection.execute("PRAGMA user_version").fetchone()[0]

    folder = shutil.copytree(Path(__file__).parents[2] / "released/1", tmp_path / "old") / "project"
    keep(project, range(1))
    with Project(folder) as old:
        old.history.commit("Add a sentence", {(Kind.SENTENCES, "more"): ["Hello."]})
        items = {kind: old.history.texts(kind) for kind in Kind if kind is not Kind.KEPT}
        assert version() == 1
        save_kept(old.history, "seven", stored_kept(project.history).get("seven"))
    with Project(folder) as old:
        assert (version(), stored_kept(old.history)) == (2, stored_kept(project.history))
        assert items == {kind: old.history.texts(kind) for kind in items}
