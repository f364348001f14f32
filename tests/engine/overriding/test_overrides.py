from dataclasses import replace

import numpy as np
import parselmouth
import pytest

import workbench
from workbench.engine.overrides import Overrides, Shape
from workbench.engine.overriding.apply_overrides import ban_of, pin_of
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.search.alternatives import runners_up, why_not
from workbench.engine.search.candidates import source_of
from workbench.engine.search.lattice import Path, search
from workbench.project.edit.label_edits import move_boundary, relabel
from workbench.project.edit.tuning_store import set_voice_ban, voice_bans
from workbench.project.loaded_voice import export_voice
from workbench.project.store.overrides import save_overrides
from workbench.text.lexicon import parse_pronunciation

DEFAULT, TEXT = builtin_preset("default"), "Seven small boats were waiting."


def every_path(voice, exponent):
    preset = DEFAULT.changed({"units.pool": 3, "search.candidates": 0, "search.beam": 0, "search.exponent": exponent})
    pool = speak(voice, Request("ow", is_phones=True), preset).pool
    choices = np.meshgrid(*(np.arange(*pool.offsets[at : at + 2]) for at in range(len(pool.columns))))
    paths = np.reshape(choices, (len(choices), -1)).T
    return search(pool, preset), paths, np.array([Path(pool, preset, path).total for path in paths])


def sources(synthesis):
    return [source_of(synthesis.pool, candidate) for candidate in synthesis.path.candidates]


def dearest(synthesis, column):
    candidates = np.arange(*synthesis.pool.offsets[column : column + 2])
    return int(candidates[np.argmax(synthesis.lattice.target_costs[candidates])])


@pytest.mark.parametrize("exponent", [1, 2])
def test_the_search_and_why_not_agree_with_brute_force(voice, exponent):
    lattice, paths, totals = every_path(voice, exponent)
    assert len(totals) > 50
    assert lattice.path.total == pytest.approx(totals.min(), rel=1e-5)
    for candidate in range(len(lattice.pool)):
        answer = why_not(lattice, candidate)
        assert candidate in answer.path.candidates
        assert answer.extra == pytest.approx(totals[(paths == candidate).any(axis=1)].min() - totals.min(), abs=1e-3)
        assert sum(answer.differences.values()) == pytest.approx(answer.extra, abs=1e-3)


def test_the_first_runner_up_is_the_second_best_way_to_say_it(voice):
    lattice, paths, totals = every_path(voice, 1)
    best = lattice.path.candidates
    same_ending = (paths[:, 4:] == best[4:]).all(axis=1) & (paths[:, 2:4] != best[2:4]).any(axis=1)
    assert runners_up(lattice, 2)[0].total == pytest.approx(totals[same_ending].min(), abs=1e-3)


def test_why_not_reaches_a_pruned_candidate(voice):
    synthesis = speak(voice, Request(TEXT), DEFAULT)
    candidate = dearest(synthesis, 4)
    assert candidate not in synthesis.lattice.kept
    answer = why_not(synthesis.lattice, candidate)
    assert (answer.path.candidates[4], answer.extra > 0) == (candidate, True)


@pytest.mark.parametrize("name", ["default", "rms", "pscc", "frames"])
def test_a_pin_holds_and_a_ban_keeps_out(voice, name):
    preset = builtin_preset(name)
    before = speak(voice, Request(TEXT), preset)
    column = len(before.path.candidates) // 3
    wanted, unwanted = dearest(before, column), before.path.candidates[2 * column]
    overrides = Overrides((pin_of(before.pool, wanted),), (ban_of(before.pool, unwanted),))
    after = speak(
        voice, Request(TEXT, overrides=Overrides.from_json(overrides.to_json())), preset.changed({"units.pool": 20})
    )
    assert sources(after)[column] == source_of(before.pool, wanted)
    assert source_of(before.pool, unwanted) not in sources(after)


def test_steering_is_kept_and_holds_in_exported_voices(small_project, tmp_path):
    project, before = small_project, speak(small_project.voice(), Request(TEXT), DEFAULT)
    overrides = Overrides(
        (pin_of(before.pool, dearest(before, 4)),),
        pronunciations={2: parse_pronunciation("k ae1 t s", project.language, project.phoneset)},
    )
    save_overrides(project.history, "Pin", f"  {TEXT}", overrides)
    ban = ban_of(before.pool, before.path.candidates[8])
    set_voice_ban(project.utterances, ban, is_banned=True)
    after = speak(project.voice(), Request(TEXT), DEFAULT)
    assert sources(after)[4] == source_of(before.pool, dearest(before, 4))
    assert sources(after)[8] != sources(before)[8]
    assert "k ae t s" in " ".join(after.plan.transcription.phones)
    assert [(each.utterance, each.start) for each in voice_bans(project.utterances)] == [(ban.utterance, ban.start)]
    export_voice(project, tmp_path / "a.voice", None)
    for path in (project.folder, tmp_path / "a.voice"):
        assert np.array_equal(
            workbench.load_voice(path).say(f"Hello. {TEXT}").samples[-len(after.samples) :], after.samples
        )
    for _ in range(2):
        project.history.undo()
    assert np.array_equal(speak(project.voice(), Request(TEXT), DEFAULT).samples, before.samples)


def test_a_pin_follows_a_moved_boundary_and_says_when_its_phone_is_gone(small_project):
    before = speak(small_project.voice(), Request(TEXT), DEFAULT)
    pin = pin_of(before.pool, dearest(before, 4))
    request, utterance = Request(TEXT, overrides=Overrides((pin,))), small_project.utterance(pin.utterance)
    phone = utterance.labels.index_at(pin.sample)
    small_project.save("Move", replace(utterance, labels=move_boundary(utterance.labels, phone, 0, 32)))
    moved = sources(speak(small_project.voice(), request, DEFAULT))[4]
    assert (moved.utterance, moved.start < utterance.labels.bounds[phone]) == (pin.utterance, True)
    small_project.save("Relabel", replace(utterance, labels=relabel(utterance.labels, phone, "k")))
    assert any("pin" in notice for notice in speak(small_project.voice(), request, DEFAULT).notices)


def test_dragged_prosody_is_what_is_heard(voice):
    synthesis = speak(voice, Request("Hello there.", overrides=Overrides(shapes={(0, 3): Shape(0.4, 5)})), DEFAULT)
    plain = speak(voice, Request("Hello there."), DEFAULT).plan
    start_s, end_s = synthesis.phone_bounds_s[4:6]
    pitch = parselmouth.Sound(synthesis.samples.astype(float), synthesis.rate).to_pitch()
    assert end_s - start_s == pytest.approx(0.4, abs=0.001)
    assert pitch.get_value_at_time((start_s + end_s) / 2) == pytest.approx(
        np.exp(plain.sound[4, 2, 15]) * 2 ** (5 / 12), rel=0.04
    )
