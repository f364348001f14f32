import io

import av
import numpy as np
import pytest
import soundfile

from workbench.errors import WorkbenchError
from workbench.formats.sound.audio_encoder import AUDIO_FORMATS, encode_stream, encode_whole, encoder
from workbench.formats.sound.wav_file import to_pcm16

RATE = 16000
TONE = (0.3 * np.sin(2 * np.pi * 440 * np.arange(2 * RATE) / RATE)).astype(np.float32)
PIECES = np.split(TONE, [RATE, RATE, RATE + 7])


@pytest.mark.parametrize("new_rate", [None, 8000, 24000, 48000])
@pytest.mark.parametrize("name", [name for name in AUDIO_FORMATS if name != "pcm"])
def test_a_stream_begins_before_the_second_piece_and_decodes_to_the_sound(name, new_rate):
    pieces = iter(PIECES)
    stream = encode_stream(pieces, RATE, name, new_rate)
    first = next(stream)
    assert pieces.__length_hint__() == len(PIECES) - 1
    data = first + b"".join(stream)
    assert len(first) > 0.1 * len(data)
    with av.open(io.BytesIO(data)) as container:
        frames = list(container.decode(audio=0))
    samples, rate = np.concatenate([frame.to_ndarray()[0] for frame in frames]), frames[0].sample_rate
    assert 2 <= len(samples) / rate < 2.3
    assert np.abs(np.fft.rfft(samples)).argmax() * rate / len(samples) == pytest.approx(440, abs=1)


@pytest.mark.parametrize("name", ["wav", "flac", "mp3", "opus"])
def test_a_whole_file_has_the_length_and_timing_of_the_sound(name):
    data = encode_whole(PIECES, RATE, name)
    samples, rate = soundfile.read(io.BytesIO(data))
    assert (len(samples), rate) == (len(TONE), RATE)
    assert np.std(samples - TONE) < (0.03 if AUDIO_FORMATS[name].rates else 2e-5)
    assert data == encode_whole(PIECES, RATE, name)


@pytest.mark.parametrize("name", AUDIO_FORMATS)
def test_a_full_disk_is_reported_as_such(name):
    class Full(io.BytesIO):
        def write(self, data):
            if self.tell() > 1000:
                raise OSError("no space")
            return super().write(data)

    with pytest.raises(OSError, match="no space"), encoder(Full(), RATE, name) as write:
        for piece in PIECES:
            write(piece)


def test_pcm_is_bare_samples_at_the_rate_asked_for():
    assert b"".join(encode_stream(PIECES, RATE, "pcm")) == to_pcm16(TONE).tobytes()
    assert len(encode_whole(PIECES, RATE, "pcm", 24000)) == 2 * 2 * 24000


def test_a_rate_that_the_format_lacks_is_raised_unless_it_was_asked_for():
    assert soundfile.info(io.BytesIO(encode_whole(PIECES, 22050, "opus"))).samplerate == 24000
    with pytest.raises(WorkbenchError, match="Opus has no sample rate of 22050 Hz"):
        encode_whole(PIECES, RATE, "opus", 22050)
