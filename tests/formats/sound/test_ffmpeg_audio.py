import av
import numpy as np
import pytest

from tests.material import demo_speech
from workbench.dsp.framing import resample
from workbench.errors import FileError
from workbench.formats.sound.audio_file import probe_audio, read_audio

KINDS = {
    "a.m4a": ("ipod", "aac", 44100, {}),
    "first.mp4": ("mp4", "aac", 48000, {"movflags": "faststart"}),
    "lossless.m4a": ("ipod", "alac", 16000, {}),
    "a.webm": ("webm", "libopus", 48000, {}),
    "browser.webm": ("webm", "libopus", 48000, {"live": "1"}),
    "misnamed.wav": ("webm", "libopus", 48000, {}),
    "a.aac": ("adts", "aac", 16000, {}),
    "fragments.mp4": ("mp4", "aac", 16000, {"movflags": "frag_keyframe+empty_moov"}),
}
STATE_NO_DELAY = ("a.aac", "fragments.mp4")


def encoded(path, layout="mono"):
    container_format, codec, rate, options = KINDS[path.name]
    if codec not in av.codecs_available:
        pytest.skip(f"this build of PyAV cannot write {codec}")
    samples = resample(0.5 * demo_speech()[:32000], 16000, rate)
    with av.open(str(path), "w", container_format, options=options) as container:
        stream = container.add_stream(codec, rate, layout=layout)
        stream.bit_rate = 64000
        channels = np.array([samples] if layout == "mono" else [0 * samples, samples])
        frame = av.AudioFrame.from_ndarray(channels, format="fltp", layout=layout)
        frame.sample_rate, frame.pts = rate, 0
        container.mux([*stream.encode(frame), *stream.encode(None)])
    return samples, rate


@pytest.mark.parametrize("name", KINDS)
def test_what_phones_and_browsers_record_is_read_in_time_with_the_original(tmp_path, name):
    samples, rate = encoded(tmp_path / name)
    sound = read_audio(tmp_path / name)
    assert probe_audio(tmp_path / name) == (sound.rate, pytest.approx(sound.duration_s, abs=0.03))
    assert sound.rate == rate
    assert sound.samples.std() == pytest.approx(samples.std(), rel=0.25)
    assert sound.duration_s == pytest.approx(2, abs=0.15 if name in STATE_NO_DELAY else 0.002)
    if name not in STATE_NO_DELAY:
        assert np.corrcoef(sound.samples[:rate], samples[:rate])[0, 1] > 0.98


def test_amr_is_read(tmp_path):
    frame_of_20_ms = b"\x3c" + bytes(range(31))
    (tmp_path / "a.amr").write_bytes(b"#!AMR\n" + 50 * frame_of_20_ms)
    assert probe_audio(tmp_path / "a.amr") == (8000, read_audio(tmp_path / "a.amr").duration_s) == (8000, 1)


@pytest.mark.parametrize("name", ["a.m4a", "browser.webm"])
def test_a_dead_channel_is_left_out(tmp_path, name):
    samples, _ = encoded(tmp_path / name, "stereo")
    assert read_audio(tmp_path / name).samples.std() == pytest.approx(samples.std(), rel=0.1)


@pytest.mark.parametrize("name", ["a.m4a", "first.mp4", "a.webm"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    encoded(path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(FileError, match=f"{name}.*cut short"):
        read_audio(path)


@pytest.mark.parametrize("text", ["ffconcat version 1.0\nfile a.m4a\n", "#EXTM3U\n#EXTINF:2,\na.m4a\n"])
def test_a_playlist_is_not_followed(tmp_path, text):
    encoded(tmp_path / "a.m4a")
    (tmp_path / "list.m4a").write_text(text)
    with pytest.raises(FileError, match="not audio in a known format"):
        read_audio(tmp_path / "list.m4a")
