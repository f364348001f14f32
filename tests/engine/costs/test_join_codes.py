from dataclasses import replace

import numpy as np
import pytest

from workbench.engine.costs import join_codes
from workbench.engine.costs.join_costs import JOIN_COSTS
from workbench.engine.costs.join_terms import JoinSites
from workbench.engine.derived import DerivedData
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_preset
from workbench.engine.search.lattice import sample_joins
from workbench.engine.storage.export import compacted, for_export, limited_to
from workbench.engine.storage.voice_file import read_voice, write_voice
from workbench.engine.units.features import SEMITONES_PER_LOG
from workbench.errors import WorkbenchError
from workbench.progress import silent

MSVQ, REQUEST = builtin_preset("msvq"), Request("Please hold the line.")
CODED = {"join.spectrum": 0, "join.f0": 0, "join.energy": 0, "join.codes": 1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("supplements")


@pytest.fixture(scope="module")
def coded(voice, folder):
    coded = replace(compacted(limited_to(voice, range(150)), with_frames=True), derived=DerivedData(folder))
    join_codes.prepare_codes(coded, silent)
    return coded


@pytest.fixture
def encoded(monkeypatch):
    """How many boundaries each use of the quantiser encodes."""
    counts, encode = [], join_codes.Quantiser.encode
    monkeypatch.setattr(
        join_codes.Quantiser, "encode", lambda self, points: counts.append(len(points)) or encode(self, points)
    )
    return counts


def codes_of(voice, recording, units=None):
    rows = np.arange(len(voice.units))[voice.rows_of(recording)]
    return join_codes.code_term(JoinSites(voice, units or voice.units, rows, rows, voice.units.context[rows])).after


def test_codes_follow_the_exact_cost_and_its_scale(coded):
    sites, weights = sample_joins(coded, "halfphone"), builtin_preset("plain").join
    joins = np.arange(len(sites.starts))
    costs = {name: JOIN_COSTS[name].compute(sites).costs(joins, joins, joins) for name in JOIN_COSTS}
    exact = sum(weights[name] * costs[name] for name in ("spectrum", "f0", "energy"))
    assert np.corrcoef(costs["codes"], exact)[0, 1] > 0.4
    assert costs["codes"].mean() == pytest.approx(exact.mean(), rel=0.15)


def test_a_warm_start_encodes_nothing(coded, folder, encoded):
    assert np.array_equal(codes_of(replace(coded, derived=DerivedData(folder)), 3), codes_of(coded, 3))
    assert not encoded


def test_an_edit_encodes_one_recording_even_after_rows_have_moved(coded, folder, encoded):
    units = coded.units.rows(coded.rows_of(3))
    edited = coded.with_recording(3, replace(units, edge=units.edge[::-1]), coded.marks_of(3))
    assert np.array_equal(codes_of(edited, 3), codes_of(coded, 3)[::-1])
    assert encoded == [len(units)]
    saved = replace(compacted(edited.with_recording(0, None, np.zeros(0)), True), derived=DerivedData(folder))
    assert np.array_equal(codes_of(saved, 2), codes_of(edited, 3))
    assert np.array_equal(codes_of(saved, 7), codes_of(coded, 8))
    assert encoded == [len(units)] * 2


def test_another_table_of_units_gets_the_same_codes(coded):
    assert np.array_equal(codes_of(coded, 5, replace(coded.units)), codes_of(coded, 5))


@pytest.mark.parametrize("name", ["msvq", "rms", "pscc", "frames"])
def test_an_exported_voice_speaks_as_its_project_does(coded, tmp_path, name):
    preset = builtin_preset(name).changed(CODED)
    write_voice(tmp_path / "voice", for_export(coded, preset, True))
    shipped = read_voice(tmp_path / "voice")
    assert np.array_equal(speak(shipped.voice, REQUEST, preset).samples, speak(coded, REQUEST, preset).samples)


def test_a_file_holds_two_bytes_a_boundary(coded):
    exported = for_export(coded, MSVQ, True)
    assert sum(array.nbytes for array in exported.extras.values()) == 2 * len(exported.voice.units) + 24
    assert exported.voice.units.edge.size == exported.voice.units.slope.size == 0


@pytest.mark.parametrize(
    ("part", "damage"),
    [
        ("codes", lambda codes: codes[:-1]),
        ("codes", lambda codes: codes.astype(np.float32)),
        ("weights", lambda weights: weights[:3]),
        ("weights", lambda weights: weights * np.float32("nan")),
        ("codebooks", lambda _: np.zeros((5, 16), np.float32)),
        ("checksums", lambda _: np.zeros(2, np.int64)),
        ("codes", None),
    ],
)
def test_malformed_codes_are_refused(coded, tmp_path, part, damage):
    exported = for_export(coded, MSVQ, True)
    extras = dict(exported.extras)
    array = extras.pop(f"JoinCodes.{part}")
    if damage:
        extras[f"JoinCodes.{part}"] = damage(array)
    write_voice(tmp_path / "voice", replace(exported, extras=extras))
    with pytest.raises(WorkbenchError, match=r"join codes|JoinCodes"):
        speak(read_voice(tmp_path / "voice").voice, REQUEST, MSVQ)


def test_one_short_recording_is_enough(coded):
    tiny = compacted(limited_to(coded, [int(coded.recordings["row_count"].argmin())]), with_frames=False)
    assert np.isfinite(speak(tiny, REQUEST, MSVQ).path.total)


def test_the_codes_stand_in_for_plains_join_weights():
    weights = builtin_preset("plain").join
    wanted = weights["spectrum"], weights["energy"] * 0.1, weights["f0"] * SEMITONES_PER_LOG / 3
    assert wanted == pytest.approx((join_codes._SPECTRUM, join_codes._ENERGY, join_codes._F0))
