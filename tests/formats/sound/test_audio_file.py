import struct
from concurrent.futures import ThreadPoolExecutor

import av
import numpy as np
import pytest
import soundfile

from tests.formats.samples import wav_bytes
from workbench.errors import FileError
from workbench.formats.sound import audio_file
from workbench.formats.sound.audio_file import probe_audio, read_audio
from workbench.formats.sound.wav_file import wav_writer, write_wav

RATE = 16000
TONE = (np.rint(16000 * np.sin(2 * np.pi * 220 * np.arange(5 * RATE) / RATE)) / 32768).astype(np.float32)
LIST_CHUNK = b"LIST" + struct.pack("<I", 16) + b"INFOISFT\4\0\0\0abc\0"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "録音 1.wav"


@pytest.mark.parametrize(
    ("container", "subtype", "tolerance"),
    [
        ("WAV", "PCM_16", 0),
        ("WAV", "PCM_24", 0),
        ("WAV", "PCM_U8", 0.01),
        ("WAVEX", "FLOAT", 0),
        ("RF64", "DOUBLE", 0),
        ("AIFF", "PCM_16", 0),
        ("FLAC", "PCM_24", 0),
        ("OGG", "VORBIS", 0.05),
        ("OGG", "OPUS", 0.05),
        ("MP3", "MPEG_LAYER_III", 0.05),
    ],
)
def test_formats_whatever_the_suffix(path, container, subtype, tolerance, capfd):
    soundfile.write(path, TONE, RATE, subtype, format=container)
    sound = read_audio(path)
    assert (sound.rate, sound.duration_s) == probe_audio(path) == (RATE, 5)
    assert sound.samples.dtype == np.float32
    assert np.abs(sound.samples - TONE)[1000:-1000].max() <= tolerance + 1e-7
    assert capfd.readouterr().err == ""


def test_g722(tmp_path):
    path = tmp_path / "a.G722"
    codec = av.CodecContext.create("g722", "w")
    codec.sample_rate, codec.layout, codec.format = RATE, "mono", "s16"
    frame = av.AudioFrame.from_ndarray((TONE * 32768).astype(np.int16)[None], format="s16", layout="mono")
    frame.sample_rate = RATE
    path.write_bytes(b"".join(map(bytes, [*codec.encode(frame), *codec.encode(None)])))
    assert probe_audio(path) == (RATE, 5)
    codec_delay = 22
    assert np.abs(read_audio(path).samples[codec_delay:] - TONE[:-codec_delay])[1000:].max() < 0.02
    write_wav(path, TONE, 8000)
    assert read_audio(path).rate == 8000


@pytest.mark.parametrize("kept_samples", [0, 2**25])
@pytest.mark.parametrize(("left", "right", "mixed"), [(1, 1, 1), (1, 0.5, 0.75), (0, 1, 1), (1, -1, 1), (0, 0, 0)])
def test_stereo(path, monkeypatch, kept_samples, left, right, mixed):
    monkeypatch.setattr(audio_file, "_KEPT_SAMPLES", kept_samples)
    soundfile.write(path, np.outer(TONE, [left, right]), RATE, "FLOAT")
    assert np.allclose(read_audio(path).samples, mixed * TONE)


def test_floats_past_full_scale_are_turned_down(path):
    soundfile.write(path, TONE * 30000, RATE, "FLOAT")
    assert np.allclose(read_audio(path).samples, TONE / TONE.max())


def test_stray_floats_spoil_only_themselves(path):
    soundfile.write(path, np.r_[np.nan, -np.inf, 1e30, TONE], RATE, "FLOAT")
    assert np.array_equal(read_audio(path).samples, np.r_[0, 0, 1, TONE])


@pytest.mark.parametrize("trailer", [b"", LIST_CHUNK, LIST_CHUNK * 2])
@pytest.mark.parametrize("claimed", [0, 1000, 1001, 2 * len(TONE), 10**6, 2**31 - 1, 2**32 - 1])
def test_false_wav_lengths(path, claimed, trailer):
    data = bytearray(wav_bytes(TONE, RATE) + trailer)
    data[4:8], data[40:44] = struct.pack("<I", min(claimed + 36, 2**32 - 1)), struct.pack("<I", claimed)
    path.write_bytes(data)
    assert np.array_equal(read_audio(path).samples, TONE)
    assert probe_audio(path) == (RATE, 5)


def encoded(path, container, rate=RATE):
    """Noise and then a tone, so that the first frames are no guide to the length."""
    noise = np.random.default_rng(0).uniform(-0.4, 0.4, RATE)
    soundfile.write(path, np.r_[noise, TONE], rate, format=container)
    return path.read_bytes()


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
@pytest.mark.parametrize(
    ("alter", "share"),
    [
        (lambda data: b"ID3\3\0\0\0\0\1\0" + bytes(300) + data + bytes(3000), 1),
        (lambda data: data[data.index(data[:2], 4) :], 1),
        (lambda data: data + b"TAG" + bytes(125) + data, 2),
        (lambda data: data[:-30], 1),
    ],
    ids=["padded", "no length header", "joined", "cut short"],
)
def test_untidy_mp3(path, capfd, rate, alter, share):
    path.write_bytes(alter(encoded(path, "MP3", rate)))
    sound = read_audio(path)
    assert len(sound.samples) == pytest.approx(share * 6 * RATE, abs=4000)
    assert probe_audio(path) == (rate, sound.duration_s)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("container", ["MP3", "FLAC", "OGG"])
def test_a_hole_in_the_middle_is_refused(path, capfd, container):
    soundfile.write(path, np.random.default_rng(0).uniform(-0.4, 0.4, 8 * RATE), RATE, format=container)
    data = path.read_bytes()
    middle = len(data) // 2
    path.write_bytes(data[:middle] + bytes(900) + data[middle + 900 :])
    with pytest.raises(FileError, match="damaged"):
        read_audio(path)
    assert capfd.readouterr().err == ""


def test_flac_with_a_tag_at_the_end(path):
    path.write_bytes(encoded(path, "FLAC") + b"TAG" + bytes(125))
    assert read_audio(path).duration_s == 6


def test_flac_of_unstated_length(path):
    soundfile.write(path, TONE, RATE, format="FLAC")
    data = bytearray(path.read_bytes())
    data[22:26] = bytes(4)
    path.write_bytes(data)
    assert probe_audio(path) == (RATE, 5)
    assert np.array_equal(read_audio(path).samples, TONE)


@pytest.mark.parametrize("read", [read_audio, probe_audio])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"some words " * 500, "not audio"),
        (b"\0\0\0\x20ftypM4A " + bytes(99), "damaged"),
        (wav_bytes(TONE, RATE)[:30], "damaged"),
        (wav_bytes(TONE[:0], RATE), "no sound"),
        (wav_bytes(TONE, 1), "sample rate"),
        (wav_bytes(TONE, 10**8), "sample rate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(tmp_path, capfd, read, content, cause):
    path = tmp_path / "bad.mp3"
    path.write_bytes(content)
    with pytest.raises(FileError) as caught:
        read(path)
    assert cause in caught.value.cause
    assert capfd.readouterr().err == ""


def test_what_is_not_a_file(path):
    with pytest.raises(FileError, match="録音"):
        read_audio(path)
    with pytest.raises(FileError, match="folder"):
        read_audio(path.parent)


@pytest.mark.parametrize("read", [read_audio, probe_audio])
@pytest.mark.parametrize(
    ("name", "header"), [("a.wav", wav_bytes(TONE[:0], 4000)), ("a.g722", b"")], ids=["wav", "raw"]
)
def test_over_two_hours(tmp_path, read, name, header):
    with (tmp_path / name).open("wb") as file:
        file.write(header)
        file.truncate(8000 * 7201)
    with pytest.raises(FileError, match="2 hours"):
        read(tmp_path / name)


def test_threads(tmp_path):
    paths = [tmp_path / f"{number}.flac" for number in range(16)]
    for number, path in enumerate(paths):
        soundfile.write(path, TONE[number:], RATE)
    with ThreadPoolExecutor(8) as pool:
        for number, sound in enumerate(pool.map(read_audio, paths)):
            assert np.array_equal(sound.samples, TONE[number:])


def test_writing_clips(path):
    write_wav(path, np.array([0.5, 1, -1, 9, -np.inf, np.nan]), RATE)
    samples, rate = soundfile.read(path, dtype="int16")
    assert (list(samples), rate) == ([16384, 32767, -32768, 32767, -32768, 0], RATE)


def test_writing_in_pieces_is_all_or_nothing(path):
    with wav_writer(path, RATE) as write:
        write(TONE[:777])
        write(TONE[777:])
    with pytest.raises(KeyboardInterrupt), wav_writer(path, RATE) as write:
        write(TONE[:5])
        raise KeyboardInterrupt
    assert path.read_bytes() == wav_bytes(TONE, RATE)
    assert list(path.parent.iterdir()) == [path]
