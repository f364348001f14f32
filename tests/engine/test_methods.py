from dataclasses import replace

import numpy as np
import parselmouth
import pytest

from workbench.engine.costs.join_costs import JOIN_COSTS
from workbench.engine.frames.index import frame_index
from workbench.engine.frames.provenance import trace_frames
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.engine.report import Report
from workbench.engine.search.candidates import source_of
from workbench.engine.search.lattice import join_ceiling, sample_joins
from workbench.engine.targets.schemes import SCHEMES
from workbench.engine.units.context import describe, halves
from workbench.project.edit.label_edits import relabel
from workbench.project.recordings.utterance import Review
from workbench.speech.transcription import without_words
from workbench.text.languages.registry import language_named

REQUEST = Request("Seven small boats were waiting near the harbour.")


def units(phones, scheme, code):
    language = language_named(code)
    phoneset = language.standard_phoneset
    context = halves(describe(without_words(f"pau {phones} pau".split(), phoneset), phoneset))
    bounds = SCHEMES[scheme].divide(context, phoneset).bounds
    return " ".join(SCHEMES[scheme].unit_name(rows, language, phoneset) for rows in np.split(context, bounds[1:-1]))


def test_schemes_cut_where_their_papers_do():
    assert units("k o N n i ch i w a", "syllabic", "ja") == "pau ko oN N(n) (N)ni i(ch) (i)chi i(w) (i)wa a(end) pau"
    assert units("i cl t a", "syllabic", "ja") == "pau i i(cl) cl ta a(end) pau"
    assert units("s t aa r s iy t", "phone", "en") == "pau s_L s_R t-aa_L aa_R r s_L s_R-iy t pau"
    assert units("hh ay", "diphone", "en") == "pau_L pau-hh hh-ay ay-pau pau_R"


@pytest.mark.parametrize("name", builtin_names())
def test_every_preset_speaks_and_follows_an_edit(project, name):
    preset, report = builtin_preset(name), Report()
    before = speak(project.voice(), REQUEST, preset)
    report.add(before)
    assert 2 < report.as_json()["seconds"] < 5
    assert 0.02 < before.samples.std() < 0.4
    source = source_of(before.pool, before.path.candidates[len(before.path.candidates) // 3])
    utterance = project.utterance(source.utterance)
    span = utterance.labels.span(utterance.labels.index_at((source.start + source.end) // 2))
    project.save("Exclude", replace(utterance, review=Review(excluded=(span,))))
    after = speak(project.voice(), REQUEST, preset)
    assert source not in [source_of(after.pool, candidate) for candidate in after.path.candidates]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("rms", {"join.spectrum": 0, "join.f0": 0, "join.codes": 1}),
        ("default", {"render.psola": "full", "join.correlation": 1}),
        ("msvq", {"units.scheme": "syllabic", "search.join_percentile": 50}),
        ("frames", {"join.codes": 1, "join.mahalanobis": 1, "render.psola": "joins", "search.exponent": 3}),
        ("diphone", {"units.one_instance": False, "join.f0": 1}),
    ],
)
def test_the_parts_of_presets_mix(voice, name, change):
    plain, mixed = (speak(voice, REQUEST, builtin_preset(name).changed(each)) for each in ({}, change))
    assert not np.array_equal(plain.samples, mixed.samples)
    assert mixed.duration_s == pytest.approx(plain.duration_s, rel=0.25)
    assert np.isfinite(mixed.path.total)


def test_rms_lowers_the_sum_of_squares_and_leaves_no_half_phone_alone(voice):
    exact = builtin_preset("rms").changed({"search.candidates": 0})
    squared, mean = (speak(voice, REQUEST, exact.changed({"search.exponent": exponent})).path for exponent in (2, 1))
    assert np.sum(squared.local_costs**2) < np.sum(mean.local_costs**2)
    assert np.sum(mean.local_costs) < np.sum(squared.local_costs)
    lone = squared.pool.columns.needs_neighbour[:-1]
    assert lone.any()
    assert not (lone & squared.joined[:-1] & squared.joined[1:]).any()


def test_theta_forbids_dear_joins_and_screening_says_when_it_gives_way(voice):
    preset = builtin_preset("pscc").changed({"search.join_percentile": 30, "screening.f0": 0.01})
    synthesis = speak(voice, REQUEST, preset)
    forced = synthesis.lattice.solution.scores.loosened
    assert synthesis.path.join_costs[~forced].max() <= join_ceiling(voice, preset) + 1e-5
    assert any("screening" in notice for notice in synthesis.notices)


def test_the_correlation_cost_is_the_paper_s_formula(voice):
    sites = sample_joins(voice, "syllabic")
    joins = np.flatnonzero(sites.at_centre)[:200]
    costs, period, expected = (
        JOIN_COSTS["correlation"].compute(sites).costs(joins, joins, joins),
        16000 / voice.models.f0_hz[1],
        [],
    )
    for rows in zip(sites.ends[joins], sites.starts[joins], strict=True):
        windows = [voice.samples_of(voice.units.recording[row])[voice.units.start[row] - int(period) :] for row in rows]
        x, y = (window[: 2 * int(period) + 1] * np.hanning(2 * int(period) + 1) for window in windows)
        expected.append(1 - x @ y / np.sqrt((x @ x) * (y @ y)))
    assert costs == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("psola", ["off", "full"])
def test_pitch_range_and_speed_can_be_set(voice, psola):
    def measured(**changes):
        settings = {f"render.{name}": value for name, value in {"psola": psola, **changes}.items()}
        synthesis = speak(voice, REQUEST, builtin_preset("default").changed(settings))
        f0 = parselmouth.Sound(synthesis.samples.astype(float), 16000).to_pitch().selected_array["frequency"]
        low, median, high = np.percentile(f0[f0 > 0], [15, 50, 85])
        return median, np.log(high / low), synthesis.duration_s

    median, swing, duration_s = measured()
    higher, flat = measured(pitch=1.3, speed=0.8), measured(pitch_range=0.2)
    assert (higher[0], higher[2]) == (pytest.approx(1.3 * median, rel=0.03), pytest.approx(duration_s / 0.8, rel=0.01))
    assert flat[1] < 0.35 * swing


def test_the_frame_index_finds_what_a_full_scan_finds(voice):
    index, usable = frame_index(voice), np.ones(len(voice.names), bool)
    wanted = voice.frames[5000:200_000:5000] + np.float32(0.1)
    places, offsets = index.nearest(wanted, 20, usable)
    distances = [np.square(index.features.T - target * index.scale).sum(axis=1) for target in wanted]
    exact = [set(index.places[np.argsort(row)[:20]]) for row in distances]
    assert np.mean([len(exact[at] & set(places[offsets[at] : offsets[at + 1]])) for at in range(len(wanted))]) > 18
    usable[places >> 32] = False
    assert usable[index.nearest(wanted, 20, usable)[0] >> 32].all()


def test_frames_copy_a_recording_whatever_its_labels_and_tell_where_they_came_from(project):
    utterance = project.utterance("agent-alreadyon")
    request, preset, numbers = Request(like=utterance.speech()), builtin_preset("frames"), project.phoneset.numbers
    copy = speak(project.voice(), request, preset)
    assert copy.path.runs < 10
    traced = trace_frames([copy])
    assert traced.shares(numbers["aw"])[0] == (numbers["aw"], pytest.approx(1, abs=0.1))
    assert np.median(np.abs(traced.source_position - traced.target_position)) < 0.1
    project.save(
        "Relabel", replace(utterance, labels=relabel(utterance.labels, utterance.labels.phones.index("aw"), "oy"))
    )
    again = speak(project.voice(), request, preset)
    assert np.array_equal(again.samples, copy.samples)
    assert trace_frames([again]).shares(numbers["aw"])[0][0] == numbers["oy"]
