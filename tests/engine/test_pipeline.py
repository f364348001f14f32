import sys
from dataclasses import replace

import numpy as np
import pytest

from workbench.engine.candidate_cache import CandidateCache
from workbench.engine.pipeline import NothingToSay, Request, narrate, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.search.candidates import source_of
from workbench.engine.search.lattice import search
from workbench.engine.search.pruning import prune
from workbench.engine.units.context import Context
from workbench.errors import WorkbenchError

DEFAULT = builtin_preset("default")
TEXT = "Seven small boats were waiting near the harbour."


def test_the_same_input_gives_the_same_audible_samples(voice):
    first, second = (speak(voice, Request(TEXT), DEFAULT) for _ in range(2))
    assert np.array_equal(first.samples, second.samples)
    assert 2 < first.duration_s < 5
    assert 0.02 < first.samples.std() < 0.4
    assert np.abs(first.samples).max() < 1


def test_every_chosen_unit_is_the_wanted_phone_and_half(voice):
    synthesis = speak(voice, Request(TEXT), DEFAULT)
    found = voice.units.context[synthesis.pool.rows[synthesis.path.candidates]]
    columns = [Context.PHONE, Context.HALF]
    assert np.array_equal(found[:, columns], synthesis.pool.targets.context[:, columns])


def test_a_recording_is_its_own_best_copy(project):
    voice, utterance = project.voice(), project.utterance("agent-alreadyon")
    like = utterance.speech()
    copy = speak(voice, Request(like=like), DEFAULT.changed({"target.doubt": 0, "units.pool": 0}))
    assert copy.path.runs == 1
    assert not copy.path.join_costs.any()
    assert np.corrcoef(copy.samples, utterance.samples())[0, 1] ** 2 > 0.999
    without = speak(voice, Request(like=like, without=utterance.name), DEFAULT)
    assert utterance.name not in {source_of(without.pool, each).utterance for each in without.path.candidates}


def test_the_pool_prefers_the_wanted_neighbour_and_links_recorded_ones(voice):
    pool = speak(voice, Request("pau p l iy z", is_phones=True), DEFAULT).pool
    assert voice.units.context[pool.rows[pool.offsets[4]], Context.LEFT] == voice.phoneset.numbers["p"]
    for column in range(1, len(pool.columns)):
        before = {pool.rows[at] + 1: at for at in range(*pool.offsets[column - 1 : column + 1])}
        here = slice(*pool.offsets[column : column + 2])
        assert pool.previous[here].tolist() == [before.get(row, -1) for row in pool.rows[here]]
        assert len(set(pool.rows[here])) == len(pool.rows[here])


@pytest.mark.parametrize("levels", [5, 10**6])
def test_pruning_keeps_the_cheapest_allowed(voice, levels):
    pool, rng = speak(voice, Request(TEXT), DEFAULT).pool, np.random.default_rng(0)
    costs, allowed = rng.integers(0, levels, len(pool)).astype(np.float32), rng.random(len(pool)) < 0.8
    expected = []
    for column in range(len(pool.columns)):
        candidates = np.flatnonzero((pool.column == column) & allowed)
        expected += sorted(candidates[np.argsort(costs[candidates], kind="stable")[:30]])
    assert prune(pool, costs, allowed, 30, 0).tolist() == expected


def test_pruning_with_a_run_bonus_keeps_the_best_path_at_a_fixed_join_price(voice):
    preset = DEFAULT.changed({f"join.{name}": 0 for name in DEFAULT.join} | {"join.cut": 1, "search.beam": 0})
    pool = speak(voice, Request("Seven boats"), preset).pool
    exact = search(pool, preset.changed({"search.candidates": 0})).path.total
    with_bonus, without = (
        search(pool, preset.changed({"search.candidates": 4, "search.run_bonus": bonus})) for bonus in (1, 0)
    )
    # Not quite exact, as a join inside a pause is free.
    assert with_bonus.path.total == pytest.approx(exact, rel=0.03)
    assert with_bonus.path.total < without.path.total


def test_a_missing_phone_backs_off_and_says_so(voice):
    synthesis = speak(voice, Request("m eh zh er", is_phones=True), DEFAULT)
    assert synthesis.plan.transcription.phones[3] in ("z", "sh", "jh")
    assert any("/zh/" in notice for notice in synthesis.notices)


def test_what_cannot_be_spoken_is_reported(voice):
    notices = []
    assert len(list(narrate(voice, Request("Good 日本 day. ☃☃. Bye now."), DEFAULT, notices.append))) >= 2
    assert "日本" in " ".join(notices)
    assert "☃" in " ".join(notices)
    with pytest.raises(NothingToSay, match="☃"):
        list(narrate(voice, Request("☃"), DEFAULT, notices.append))
    with pytest.raises(WorkbenchError, match="'qq' is not a phone"):
        speak(voice, Request("hh qq", is_phones=True), DEFAULT)


def test_a_weight_change_repeats_only_the_search(voice):
    cache = CandidateCache()
    (before,) = cache.speak(voice, [Request(TEXT)], DEFAULT)
    (after,) = cache.speak(voice, [Request(TEXT)], DEFAULT.changed({"join.cut": 20}))
    assert after.pool is before.pool
    assert after.path.runs < before.path.runs


@pytest.mark.skipif(sys.platform != "linux", reason="needs sparse files")
def test_audio_may_lie_beyond_two_thousand_million_samples(voice, tmp_path):
    audio = np.memmap(tmp_path / "audio", np.int16, "w+", shape=2**31 + len(voice.audio))
    audio[2**31 :] = voice.audio
    recordings = voice.recordings.copy()
    recordings["audio_start"] += 2**31
    far, preset = replace(voice, audio=np.asarray(audio), recordings=recordings), builtin_preset("pscc")
    assert np.array_equal(speak(far, Request(TEXT), preset).samples, speak(voice, Request(TEXT), preset).samples)
    (tmp_path / "audio").unlink()
