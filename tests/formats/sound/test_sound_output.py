import numpy as np
import pytest
import soundfile

import workbench
from workbench.cli.main import main
from workbench.dsp.loudness import loudness_lufs
from workbench.formats.sound.sound_output import FILE_FORMATS, SoundOutput


@pytest.fixture(scope="module")
def speech(demo_folder):
    return workbench.load_voice(demo_folder).say("Seven small boats were waiting.")


@pytest.mark.parametrize("lufs", [-30, -14])
@pytest.mark.parametrize("name", FILE_FORMATS)
def test_each_format_has_the_rate_and_loudness_and_does_not_clip(speech, tmp_path, name, lufs):
    speech.save(path := tmp_path / f"a.{name.upper()}", rate=24000, loudness=lufs)
    samples, rate = soundfile.read(path)
    assert soundfile.info(path).format == {"opus": "OGG"}.get(name, name.upper())
    assert (rate, len(samples)) == (24000, pytest.approx(len(speech.samples) * 24000 / speech.rate, abs=1))
    assert loudness_lufs(samples, rate) == pytest.approx(lufs, abs=0.25 if name in ("mp3", "opus") else 0.1)
    assert np.abs(samples).max() < 0.99


def test_a_loudness_out_of_reach_is_reported(speech, tmp_path):
    with pytest.warns(UserWarning, match="since -5 would distort it") as caught:
        speech.save(tmp_path / "a.wav", loudness=-5)
    samples, rate = soundfile.read(tmp_path / "a.wav")
    assert f"{loudness_lufs(samples, rate):.1f} LUFS" in str(caught[0].message)
    assert np.abs(samples).max() < 0.85
    assert "silent" in SoundOutput(None, -20).write(tmp_path / "b.flac", [np.zeros(99, np.float32)], 8000)[0]


def test_say_writes_lines_in_the_chosen_format(demo_folder, tmp_path):
    (tmp_path / "lines.txt").write_text("One boat.\nTwo boats. Three.\n")
    arguments = [
        "--file",
        tmp_path / "lines.txt",
        "-o",
        tmp_path,
        "--format",
        "flac",
        "--rate",
        8000,
        "--loudness",
        -23,
    ]
    assert not main(["say", *map(str, [demo_folder, *arguments, "--report"])])
    for name in ("000", "001"):
        samples, rate = soundfile.read(tmp_path / f"{name}.flac")
        assert (rate, loudness_lufs(samples, rate)) == (8000, pytest.approx(-23, abs=0.1))
        assert (tmp_path / f"{name}.json").exists()
