import random
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import workbench
from tests.material import demo_speech
from tests.mutation import damaged_arrays, damaged_json
from workbench.cli.main import main
from workbench.engine.costs.join_costs import JOIN_COSTS
from workbench.engine.pipeline import Request, speak
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.engine.search.candidates import source_of
from workbench.engine.storage.voice_file import FORMAT_VERSION
from workbench.formats.bundle import read_bundle, write_bundle
from workbench.formats.sound.audio_file import read_audio
from workbench.formats.sound.wav_file import write_wav
from workbench.project.copy_synthesis import speech_to_copy
from workbench.project.edit.lexicon import set_word
from workbench.project.loaded_voice import export_voice, open_voice
from workbench.project.recordings.utterance import Review

TEXT = "Please enter the Zork. Then wait."


@pytest.mark.parametrize("name", [None, *(name for name in builtin_names() if name != "diphone")])
def test_an_exported_voice_speaks_as_its_project_does(small_project, tmp_path, name):
    set_word(small_project, "zork", "n ah1 m b er0")
    # The search for frames is approximate, and an export that drops a recording divides the rest anew.
    if name != "frames":
        small_project.save("Exclude", replace(small_project.utterance("take_02"), review=Review(left_out=True)))
    export_voice(small_project, tmp_path / "a.voice", builtin_preset(name) if name else None)
    exported, original = workbench.load_voice(tmp_path / "a.voice"), workbench.load_voice(small_project.folder)
    assert np.array_equal(exported.say(TEXT).samples, original.say(TEXT, preset=name).samples)


def test_streaming_gives_what_saying_gives_and_loses_no_notice(demo_folder):
    voice, text = workbench.load_voice(demo_folder), "Measure it. Then wait.\n\n☃"
    whole, parts = voice.say(text), list(voice.stream(text))
    assert (whole.rate, whole.samples.dtype, voice.presets) == (voice.rate, np.float32, builtin_names())
    assert sum(bool(len(part.samples)) for part in parts) == 2
    assert np.array_equal(np.concatenate([part.samples for part in parts]), whole.samples)
    assert tuple(notice for part in parts for notice in part.notices) == whole.notices
    assert "/zh/" in whole.notices[0]
    assert "☃" in whole.notices[-1]


def test_it_needs_no_project_corpus_or_qt(small_project, small_corpus, tmp_path):
    assert main(["export", str(small_project.folder), "--voice", str(tmp_path / "a.voice"), "--preset", "msvq"]) == 0
    small_project.close()
    for folder in (small_project.folder, small_corpus):
        shutil.rmtree(folder)
    script = "import sys, workbench; sys.modules['PySide6'] = None\n"
    script += "workbench.load_voice('a.voice').say('Hi').save('a.wav')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert read_audio(tmp_path / "a.wav").samples.std() > 0.01
    for preset, lack in (("default", "join features"), ("frames", "frames")):
        with pytest.raises(workbench.WorkbenchError, match=lack):
            workbench.load_voice(tmp_path / "a.voice").say("Hi", preset=preset)


def test_a_damaged_file_is_refused(small_project, tmp_path):
    path, rng = tmp_path / "a.voice", np.random.default_rng(0)
    export_voice(small_project, path, builtin_preset("default"))
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in (3, 9, 17, 300, len(whole) // 2)]
    for data in (b"", b"VWBUNDLE", whole[:100], whole[:-500], rng.bytes(999), *flipped):
        (tmp_path / "b.voice").write_bytes(data)
        with pytest.raises(workbench.WorkbenchError, match=r"b\.voice: (not a voice file|the voice file is damaged)"):
            workbench.load_voice(tmp_path / "b.voice")
    write_bundle(tmp_path / "c.voice", replace(read_bundle(path, "voice", FORMAT_VERSION), version=FORMAT_VERSION + 1))
    with pytest.raises(workbench.WorkbenchError, match="newer"):
        workbench.load_voice(tmp_path / "c.voice")


def is_refused(bundle, path, like=None):
    """Whether loading or speaking raises our error. Any other exception fails the test."""
    write_bundle(path, bundle)
    try:
        loaded = open_voice(path)
        speech = like and speech_to_copy(loaded.voice, loaded.acoustics, like)
        speak(loaded.voice, Request("Hi zork", like=speech), loaded.usual_preset)
    except workbench.WorkbenchError:
        return True
    return False


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "parts"),
    [
        (None, ("acoustics",)),
        ("default", ("recordings", "marks", "units", "models", "audio")),
        ("diphone", ("packed", "marks", "units")),
        ("msvq", ("JoinCodes",)),
        ("frames", ("FrameIndex", "frames")),
    ],
)
def test_nonsense_with_right_checksums_gives_speech_or_our_error(small_project, tmp_path, name, parts):
    export_voice(small_project, tmp_path / "a.voice", builtin_preset(name) if name else None)
    bundle, rng = read_bundle(tmp_path / "a.voice", "voice", FORMAT_VERSION), np.random.default_rng(0)
    like = None if name else tmp_path / "like.wav"
    write_wav(tmp_path / "like.wav", demo_speech("vm-goodbye"), 16000)
    assert not is_refused(bundle, tmp_path / "b.voice", like)
    refusals = [
        is_refused(replace(bundle, arrays={**bundle.arrays, key: changed}), tmp_path / "b.voice", like)
        for key, array in bundle.arrays.items()
        if key.startswith(parts)
        for changed in damaged_arrays(array, rng)
        if rng.random() < 0.4
    ]
    assert any(refusals) and not all(refusals)


def test_nonsense_in_the_header_gives_speech_or_our_error(small_project, tmp_path):
    export_voice(small_project, tmp_path / "a.voice", builtin_preset("msvq"))
    bundle, chance = read_bundle(tmp_path / "a.voice", "voice", FORMAT_VERSION), random.Random(0)
    zork = [[["z", "ao"], 1]]
    overrides = {
        "pins": [[0, 0, 0.5, "take_01", 9000, False, "hh"]],
        "bans": [["take_02", 0, 999, "ay"]],
        "pronunciations": {"0": zork},
        "shapes": [[1, 0, 0.1, 2.0]],
    }
    facts = bundle.facts | {"lexicon": {"zork": zork}, "steering": {"Hi zork": overrides}}
    assert not is_refused(replace(bundle, facts=facts), tmp_path / "b.voice")
    refusals = [
        is_refused(replace(bundle, facts=facts | {key: damaged_json(facts[key], chance)}), tmp_path / "b.voice")
        for key in [*facts, "lexicon", *["steering"] * 6] * 4
    ]
    assert np.mean(refusals) > 0.4


@pytest.mark.parametrize("name", ["default", "diphone", "msvq"])
def test_a_trimmed_voice_lists_just_the_presets_that_it_can_speak_with(small_project, tmp_path, name):
    def speaks(preset):
        try:
            return len(voice.say("Please wait.", preset=preset).samples) > 0
        except workbench.WorkbenchError:
            return False

    export_voice(small_project, tmp_path / "a.voice", builtin_preset(name))
    voice = workbench.load_voice(tmp_path / "a.voice")
    assert name in voice.presets
    assert voice.presets == tuple(filter(speaks, builtin_names()))


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *(("diphone", {f"join.{cost}": 1}) for cost in JOIN_COSTS),
        *(("frames", {f"join.{cost}": 1, "search.join_percentile": 90}) for cost in ("mahalanobis", "codes")),
        ("frames", {"units.one_instance": True}),
        ("msvq", {"join.mahalanobis": 1}),
    ],
)
def test_a_voice_exported_for_any_mix_speaks_with_it(built_small_project, tmp_path, name, change):
    preset = builtin_preset(name).changed(change).named("mix")
    export_voice(built_small_project, tmp_path / "a.voice", preset)
    exported = open_voice(tmp_path / "a.voice")
    theirs, ours = (
        speak(each, Request("Please wait."), preset) for each in (exported.voice, built_small_project.voice())
    )
    assert "mix" in workbench.load_voice(tmp_path / "a.voice").presets
    # A dictionary file rounds its features, and so may choose other stand-ins for a diphone that it lacks.
    sources = [[source_of(each.pool, chosen) for chosen in each.path.candidates] for each in (theirs, ours)]
    same = np.array([(a.utterance, a.end) == (b.utterance, b.end) for a, b in zip(*sources, strict=True)])
    joins = ours.path.joined & same & np.roll(same, 1)
    assert joins.sum() >= 3
    assert theirs.path.join_costs[joins] == pytest.approx(ours.path.join_costs[joins], abs=0.02)
