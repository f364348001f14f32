"""Encodes mono sound as WAV, bare PCM, FLAC, MP3, Opus or AAC, a piece at a time.

PyAV is imported late, because loading it would slow the start of every command.
"""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import BinaryIO, Self, cast

import numpy as np
import soxr

from workbench.arrays import Floats
from workbench.errors import WorkbenchError
from workbench.formats.sound.wav_file import MAX_WAV_DATA, to_pcm16, wav_header

LOWEST_RATE, HIGHEST_RATE = 4000, 192_000
_MPEG_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_BITS_PER_SAMPLE, _HIGHEST_BIT_RATE = 4, 128_000
_OGG_PAGE_US = 100_000

_Write = Callable[[Floats], None]


@dataclass(frozen=True)
class AudioFormat:
    title: str
    suffix: str
    media_type: str
    container: str = ""
    """FFmpeg's name for the container, or nothing if the samples are written as they are."""
    codec: str = ""
    rates: tuple[int, ...] = ()
    """The only sample rates that a lossy format has. A lossless one takes any."""
    gain: float = 1.0
    """Makes up for an encoder that turns the sound down."""

    def rate_for(self, rate: int, wanted: int | None = None) -> int:
        """Returns the rate at which sound of `rate` is written, and refuses a `wanted` one that the format lacks.

        If none is wanted, it is the sound's own rate, or else the next higher one that the format has.
        """
        if wanted is None:
            return next((each for each in self.rates if each >= rate), max(self.rates, default=rate))
        if self.rates and wanted not in self.rates:
            rates = ", ".join(map(str, self.rates))
            raise WorkbenchError(f"{self.title} has no sample rate of {wanted} Hz; its rates are {rates}")
        if not LOWEST_RATE <= wanted <= HIGHEST_RATE or wanted != int(wanted):
            raise WorkbenchError(f"the sample rate must be a whole number from {LOWEST_RATE} to {HIGHEST_RATE} Hz")
        return int(wanted)


AUDIO_FORMATS = {
    "wav": AudioFormat("WAV", ".wav", "audio/wav"),
    "flac": AudioFormat("FLAC", ".flac", "audio/flac", "flac", "flac"),
    "mp3": AudioFormat("MP3", ".mp3", "audio/mpeg", "mp3", "libmp3lame", _MPEG_RATES, 1 / 0.95),
    "opus": AudioFormat("Opus", ".opus", "audio/ogg", "ogg", "libopus", (8000, 12000, 16000, 24000, 48000)),
    "aac": AudioFormat("AAC", ".aac", "audio/aac", "adts", "aac", _MPEG_RATES),
    "pcm": AudioFormat("PCM", ".pcm", "audio/pcm"),
}
"""The formats by name. `pcm` is 16-bit little-endian samples with no header."""


def encode_stream(pieces: Iterable[Floats], rate: int, name: str, new_rate: int | None = None) -> Iterator[bytes]:
    """Yields the bytes of a format as the pieces of sound come, and none before the first piece.

    The header cannot state the length, so prefer `encode_whole` where all the sound is at hand.
    """
    pipe = _Pipe()
    with encoder(cast(BinaryIO, pipe), rate, name, new_rate) as write:
        for piece in pieces:
            write(piece)
            if data := pipe.take():
                yield data
    if data := pipe.take():
        yield data


def encode_whole(pieces: Iterable[Floats], rate: int, name: str, new_rate: int | None = None) -> bytes:
    """Returns the bytes of a whole file, whose header states its length."""
    file = io.BytesIO()
    with encoder(file, rate, name, new_rate) as write:
        for piece in pieces:
            write(piece)
    return file.getvalue()


@contextmanager
def encoder(file: BinaryIO, rate: int, name: str, new_rate: int | None = None) -> Iterator[_Write]:
    """Gives a function that encodes samples of `rate` into an empty file, resampled to `new_rate` if that is given.

    If the file can seek, its header is completed at the end. Samples beyond full scale are clipped.
    """
    if name not in AUDIO_FORMATS:
        raise WorkbenchError(f"cannot write {name!r}; the formats are {', '.join(AUDIO_FORMATS)}")
    chosen = AUDIO_FORMATS[name]
    new_rate = chosen.rate_for(rate, new_rate)
    with _compressed(file, chosen, new_rate) if chosen.codec else _plain(file, name == "wav", new_rate) as write:
        if new_rate == rate:
            yield write
            return
        resampler = soxr.ResampleStream(rate, new_rate, 1)
        yield lambda samples: write(resampler.resample_chunk(np.ascontiguousarray(samples, np.float32)))
        write(resampler.resample_chunk(np.zeros(0, np.float32), last=True))


@contextmanager
def _plain(file: BinaryIO, has_header: bool, rate: int) -> Iterator[_Write]:
    size, is_completed = 0, has_header and file.seekable()

    def write(samples: Floats) -> None:
        nonlocal size
        size += 2 * len(samples)
        if is_completed and size > MAX_WAV_DATA:
            raise WorkbenchError("more sound than the 4 GB that a WAV file can hold")
        file.write(to_pcm16(samples).tobytes())

    if has_header:
        # Readers take the greatest length to mean that the sound goes on until the stream ends.
        file.write(wav_header(MAX_WAV_DATA, rate))
    yield write
    if is_completed:
        file.seek(0)
        file.write(wav_header(size, rate))


@contextmanager
def _compressed(file: BinaryIO, chosen: AudioFormat, rate: int) -> Iterator[_Write]:
    import av

    # Without `bitexact`, an Ogg stream gets a random number, and the same sound would give different files.
    options = {"fflags": "+bitexact", "flush_packets": "1"}
    if chosen.container == "ogg" and not file.seekable():
        options["page_duration"] = str(_OGG_PAGE_US)
    with (
        _Relay(file) as relay,
        av.open(cast(BinaryIO, relay), "w", chosen.container, container_options=options) as container,
    ):
        stream = container.add_stream(chosen.codec, rate, layout="mono")
        assert isinstance(stream, av.AudioStream)
        if chosen.rates:
            stream.bit_rate = min(_BITS_PER_SAMPLE * rate // 16_000 * 16_000, _HIGHEST_BIT_RATE)
        else:
            stream.format = "s16"
        container.start_encoding()
        count = 0

        def write(samples: Floats) -> None:
            nonlocal count
            if len(samples):
                scaled = to_pcm16(samples).astype(np.float32) * np.float32(chosen.gain / 32768)
                frame = av.AudioFrame.from_ndarray(scaled[None], "flt", "mono")
                frame.sample_rate, frame.pts = rate, count
                count += len(samples)
                container.mux(stream.encode(frame))

        yield write
        container.mux(stream.encode(None))


class _Relay:
    """Passes FFmpeg's output to a file, and raises the file's error at the end. PyAV would hide its cause."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self.seekable = file, file.seekable
        self._error: OSError | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._error:
            raise self._error

    def write(self, data: bytes) -> int:
        self._attempt(lambda: self._file.write(data))
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._attempt(lambda: self._file.seek(offset, whence))

    def tell(self) -> int:
        return self._attempt(self._file.tell)

    def _attempt(self, step: Callable[[], int]) -> int:
        try:
            return 0 if self._error else step()
        except OSError as error:
            self._error = error
            return 0


class _Pipe:
    """A file that cannot seek, and holds what was written until it is taken."""

    def __init__(self) -> None:
        self._held: list[bytes] = []

    def seekable(self) -> bool:
        return False

    def write(self, data: bytes) -> int:
        self._held.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        data, self._held = b"".join(self._held), []
        return data
