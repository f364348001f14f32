from dataclasses import replace

import numpy as np
import pytest

from workbench.cli.main import main
from workbench.engine.overrides import Overrides
from workbench.engine.overriding.apply_overrides import pin_of
from workbench.engine.pipeline import Request, speak
from workbench.engine.preparation import can_use
from workbench.engine.preset import builtin_names, builtin_preset
from workbench.engine.search.candidates import source_of
from workbench.engine.storage.compact_audio import compress_audio, expand_audio
from workbench.engine.storage.export import compacted
from workbench.engine.storage.shrinking import TooSmall
from workbench.engine.storage.thinning import rank_phones, thinned
from workbench.engine.storage.voice_file import read_voice
from workbench.engine.units.context import Context
from workbench.errors import FileError, WorkbenchError
from workbench.formats.bundle import read_bundle, write_bundle
from workbench.project import small_voice
from workbench.project.small_voice import export_small_voice

DEFAULT, TEXT = builtin_preset("default"), "Seven small boats were waiting."


@pytest.fixture(scope="module", autouse=True)
def without_a_pool():
    """As for most languages, which also saves time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(small_voice, "has_pool", lambda language: False)
        yield


@pytest.fixture(scope="module")
def voice(built_small_project):
    return built_small_project.voice()


@pytest.fixture(scope="module")
def least(without_a_pool, built_small_project, tmp_path_factory):
    """The smallest voice file, and the size that was given for it."""
    path = tmp_path_factory.mktemp("small") / "least.voice"
    with pytest.raises(TooSmall, match="the least that works") as refusal:
        export_small_voice(built_small_project, path, None, 0.05)
    assert not path.exists()
    export_small_voice(built_small_project, path, None, refusal.value.least_megabytes)
    return path, refusal.value.least_megabytes


def diphones(voice):
    context = voice.units.context
    is_usable = (context[1:-1:2, Context.USABLE] > 0) & (context[2::2, Context.USABLE] > 0)
    return set(zip(context[1:-1:2, Context.PHONE][is_usable], context[2::2, Context.PHONE][is_usable], strict=True))


def test_the_least_size_works_and_keeps_every_diphone(least, voice):
    path, megabytes = least
    assert megabytes - 0.01 < path.stat().st_size / 1e6 <= megabytes
    small = read_voice(path).voice
    assert diphones(small) == diphones(compacted(voice, False))
    assert small.index.phone_counts.sum() < 0.9 * voice.index.phone_counts.sum()
    presets = [preset for preset in map(builtin_preset, builtin_names()) if can_use(small, preset)]
    assert {preset.name for preset in presets} == set(builtin_names()) - {"frames"}
    for preset in presets:
        assert np.abs(speak(small, Request(TEXT), preset).samples).max() > 0.05


def test_samples_and_pitch_marks_keep_their_places(least, voice):
    small, signal, noise = read_voice(least[0]).voice, 0, 0
    for row in np.flatnonzero(small.units.context[:, Context.USABLE]):
        own, (start, end) = small.units.recording[row], small.units.start[row : row + 2]
        source = voice.numbers[small.names[own]]
        original, marks = voice.samples_of(source, start, end), (small.marks_of(own), voice.marks_of(source))
        signal, noise = (
            signal + original @ original,
            noise + np.sum((small.samples_of(own, start, end) - original) ** 2),
        )
        assert np.array_equal(*(each[(each >= start) & (each <= end)] for each in marks))
    assert 10 * np.log10(signal / noise) > 28


def test_the_command_fills_the_size_and_favours_the_given_text(least, built_small_project, voice, tmp_path, capsys):
    path, text, megabytes = tmp_path / "a.voice", tmp_path / "text.txt", least[1] + 0.1
    text.write_text(f"<speak>{TEXT}</speak>\n<speak>Never closed")
    arguments = ["export", built_small_project.folder, "--voice", path, "--megabytes", megabytes, "--text", text]
    assert not main(list(map(str, arguments)))
    account = capsys.readouterr().out
    assert f"all {len(diphones(compacted(voice, False)))} diphones" in account
    assert "1 other sentence could not be spoken" in account
    assert 0.95 * megabytes < path.stat().st_size / 1e6 <= megabytes
    small, chosen = read_voice(path).voice, speak(voice, Request(TEXT), DEFAULT).lattice.path
    for candidate in chosen.candidates:
        source = source_of(chosen.pool, candidate)
        if source.end > source.start:
            row = small.row_at(small.numbers[source.utterance], source.start)
            assert small.units.context[row, Context.USABLE]


def test_spare_room_makes_the_audio_exact(built_small_project, voice, tmp_path):
    account = export_small_voice(built_small_project, tmp_path / "a.voice", DEFAULT, 3)
    assert "without loss" in account
    small = read_voice(tmp_path / "a.voice").voice
    assert np.array_equal(small.index.phone_counts, voice.index.phone_counts)
    assert np.array_equal(
        small.samples_of(0, 8000, 16000), voice.samples_of(voice.numbers[small.names[0]], 8000, 16000)
    )


def test_pinned_units_stay_though_nothing_chooses_them(voice):
    pool = speak(voice, Request(TEXT), DEFAULT).lattice.pool
    pins = tuple(pin_of(pool, last - 1) for last in pool.offsets[3:-3])
    pinned = replace(compacted(voice, False), overrides={TEXT: Overrides(pins)})
    ranking = rank_phones(pinned, np.zeros(len(pinned.units)))
    small = thinned(pinned, ranking.phones[: ranking.essential], 0.015).voice
    path = speak(small, Request(TEXT), DEFAULT).lattice.path
    assert tuple(pin_of(path.pool, candidate) for candidate in path.candidates[2:-3]) == pins


def test_audio_is_exact_at_the_finest_step_and_across_streams():
    audio = np.random.default_rng(0).integers(-32768, 32768, 700_000).astype(np.int16)
    spans = np.array([[5, 300_000], [300_010, 300_010], [400_000, 700_000]])
    expected = audio.copy()
    expected[:5] = expected[300_000:400_000] = 0
    assert np.array_equal(expand_audio(compress_audio(audio, spans, 0.0)), expected)


@pytest.mark.parametrize("damage", [lambda a: a[..., : a.shape[-1] // 2], lambda a: a[None], lambda a: a[:0], None])
def test_damage_that_passes_the_checksums_gets_a_clear_error(least, tmp_path, damage):
    bundle = read_bundle(least[0], "voice", 2, is_cache=False)
    names = ["compact.spans", "compact.flac.0", "compact.steps.0", "units.start.bytes", "units.sound.bytes"]
    for name in names:
        arrays = {key: array for key, array in bundle.arrays.items() if key != name}
        arrays |= {name: damage(bundle.arrays[name])} if damage else {}
        write_bundle(tmp_path / "bad.voice", replace(bundle, arrays=arrays))
        with pytest.raises(FileError, match="the voice file is damaged"):
            read_voice(tmp_path / "bad.voice")


def test_sizes_and_presets_that_need_no_choice_of_units(built_small_project, tmp_path):
    project = built_small_project
    assert "fits as it is" in export_small_voice(project, tmp_path / "a.voice", None, 500)
    for megabytes in (0, -1, float("nan"), float("inf")):
        with pytest.raises(WorkbenchError, match="the size must be"):
            export_small_voice(project, tmp_path / "a.voice", None, megabytes)
    with pytest.raises(WorkbenchError, match="chooses among all frames"):
        export_small_voice(project, tmp_path / "a.voice", builtin_preset("frames"), 1)
