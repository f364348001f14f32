"""Audio files to mono samples, and samples to WAV."""

import io
import re
import stat
import struct
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile
from G722 import G722

from workbench.arrays import Floats
from workbench.errors import FileError
from workbench.formats.textfile import replacing

AUDIO_SUFFIXES = (
    ".wav", ".flac", ".aif", ".aiff", ".aifc", ".w64", ".caf", ".au", ".sph", ".g722", ".ogg", ".oga", ".opus", ".mp3",
)  # fmt: skip
MAX_DURATION_S = 2 * 3600
MIN_RATE, MAX_RATE = 4000, 384000

_BLOCK_FRAMES = 2**16
_KEPT_SAMPLES = 2**25
_UNKNOWN_FRAMES = 2**62
_G722_RATE, _G722_BYTES_PER_S = 16000, 8000
_SIGNATURES = (b"RIFF", b"RIFX", b"RF64", b"riff", b"fLaC", b"OggS", b"FORM", b"caff", b".snd", b"NIST", b"ID3")
_CHUNK_NAME = re.compile(rb"[A-Za-z_][A-Za-z0-9_ ]{3}")
_TRAILING_CHUNK = re.compile(rb"LIST|id3 |ID3 |cue |smpl|bext|iXML|_PMX|JUNK")
_TRAILER_BYTES = 2**18
_MAX_CHUNKS = 1000
_MP3_HEADER = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]..", re.DOTALL)
_MP3_LEAD_BYTES = 2**14
_MAX_MP3_BYTES = 2**29
_MPEG1_KBPS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_MPEG2_KBPS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_DAMAGED = "the audio is damaged, cut short or in an encoding that cannot be read"
_WAV_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
_MAX_WAV_DATA = 2**32 - _WAV_HEADER.size


@dataclass(frozen=True)
class Sound:
    """Mono float32 samples between -1 and 1."""

    samples: Floats
    rate: int

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate


def read_audio(path: Path) -> Sound:
    """Decode a file, going by its content rather than its suffix, and mix it down to one channel."""
    with _opened(path) as file:
        if _is_g722(path, file):
            _check_limits(path, _G722_RATE, _size(file) / _G722_BYTES_PER_S)
            decoded = G722(_G722_RATE, 8 * _G722_BYTES_PER_S).decode(file.read())
            return Sound(np.asarray(decoded, np.float32) / np.float32(32768), _G722_RATE)
        with _decoder(path, file) as decoder:
            rate, channels = decoder.samplerate, decoder.channels
            # Many channels of a long file are decoded twice rather than all held in memory.
            fits = channels == 1 or decoder.frames * channels <= _KEPT_SAMPLES
            kept = list(_blocks(path, decoder)) if fits else []
            weights = _channel_weights(kept or _blocks(path, decoder), channels)
        if fits:
            mixed = [_mix(block, weights) for block in kept]
        else:
            with _decoder(path, file) as decoder:
                mixed = [_mix(block, weights) for block in _blocks(path, decoder)]
    return Sound(_within_full_scale(np.concatenate(mixed)), rate)


def probe_audio(path: Path) -> tuple[int, float]:
    """The sample rate and the duration in seconds, from the header where it states them."""
    with _opened(path) as file:
        if _is_g722(path, file):
            duration_s = _size(file) / _G722_BYTES_PER_S
            _check_limits(path, _G722_RATE, duration_s)
            return _G722_RATE, duration_s
        with _decoder(path, file) as decoder:
            stated = 0 < decoder.frames < _UNKNOWN_FRAMES
            frames = decoder.frames if stated else sum(map(len, _blocks(path, decoder)))
            return decoder.samplerate, frames / decoder.samplerate


def write_wav(path: Path, samples: Floats, rate: int) -> None:
    """Write 16-bit mono, clipped at full scale. The file appears whole or not at all."""
    with wav_writer(path, rate) as write:
        write(samples)


@contextmanager
def wav_writer(path: Path, rate: int) -> Iterator[Callable[[Floats], None]]:
    """Like `write_wav`, a piece at a time."""
    with replacing(path) as file:

        def write(samples: Floats) -> None:
            if file.tell() + 2 * len(samples) > _MAX_WAV_DATA:
                raise FileError(path, "more sound than the 4 GB that a WAV file can hold")
            file.write(_pcm16(samples))

        file.write(_wav_header(0, rate))
        yield write
        data_bytes = file.tell() - _WAV_HEADER.size
        file.seek(0)
        file.write(_wav_header(data_bytes, rate))


def wav_bytes(samples: Floats, rate: int) -> bytes:
    """What `write_wav` would write."""
    return _wav_header(2 * len(samples), rate) + _pcm16(samples)


def _wav_header(data_bytes: int, rate: int) -> bytes:
    mono_pcm16 = (1, 1, rate, 2 * rate, 2, 16)
    return _WAV_HEADER.pack(b"RIFF", 36 + data_bytes, b"WAVE", b"fmt ", 16, *mono_pcm16, b"data", data_bytes)


def _pcm16(samples: Floats) -> bytes:
    scaled = np.rint(np.clip(np.nan_to_num(samples), -1, 1).astype(np.float32) * 32768)
    return bytes(np.minimum(scaled, 32767).astype("<i2"))


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise FileError(path, "a folder or device, not an audio file")
        if status.st_size == 0:
            raise FileError(path, "the file is empty")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise FileError.from_os(path, error) from error


def _size(file: BinaryIO) -> int:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return size


def _bytes_at(file: BinaryIO, offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)


def _is_g722(path: Path, file: BinaryIO) -> bool:
    """G.722 has no header, so only the suffix can announce it."""
    return path.suffix.lower() == ".g722" and not _bytes_at(file, 0, 4).startswith(_SIGNATURES)


def _check_limits(path: Path, rate: int, duration_s: float) -> None:
    if not MIN_RATE <= rate <= MAX_RATE:
        raise FileError(path, f"the sample rate of {rate} Hz is not between {MIN_RATE} and {MAX_RATE} Hz")
    if duration_s > MAX_DURATION_S:
        raise FileError(path, f"longer than the limit of {MAX_DURATION_S // 3600} hours; split it into shorter files")


class _Decoder(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Otherwise soundfile seeks after each block, which garbles MP3 and fails on FLAC of unstated length."""
        return False


class _MendedFile:
    """A file as the decoder sees it: with some header bytes replaced, and without a name.

    Given a name that ends in .mp3, libsndfile hands any rubbish to a decoder that complains on standard error.
    """

    def __init__(self, file: BinaryIO, patches: dict[int, bytes]) -> None:
        self._file, self._patches = file, patches
        self.failure: OSError | None = None
        file.seek(0)

    def tell(self) -> int:
        return self._file.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        try:
            return self._file.seek(offset, whence)
        except (OSError, ValueError):  # A damaged header points outside the file; C cannot take the exception.
            return self._file.tell()

    def read(self, count: int) -> bytes:
        start = self._file.tell()
        try:
            data = bytearray(self._file.read(count))
        except OSError as error:
            self.failure = error
            return b""
        for offset, patch in self._patches.items():
            for at in range(max(offset, start), min(offset + len(patch), start + len(data))):
                data[at - start] = patch[at - offset]
        return bytes(data)


@contextmanager
def _decoder(path: Path, file: BinaryIO) -> Iterator[_Decoder]:
    head = _bytes_at(file, 0, 12)
    if head[:4] + head[8:] == b"RIFFWAVE":
        mended = _MendedFile(file, _wav_length_patches(file))
    else:
        frames = _mp3_frames(path, file)
        mended = _MendedFile(io.BytesIO(_counted_mp3(frames)) if frames else file, {})
    try:
        with _Decoder(mended) as decoder:
            stated_frames = decoder.frames if decoder.frames < _UNKNOWN_FRAMES else 0
            _check_limits(path, decoder.samplerate, stated_frames / decoder.samplerate)
            yield decoder
    except soundfile.SoundFileError as error:
        raise FileError(path, _why_undecodable(head)) from mended.failure or error
    if mended.failure:
        raise mended.failure


def _why_undecodable(head: bytes) -> str:
    if head.startswith(_SIGNATURES):
        return _DAMAGED
    if head[4:8] == b"ftyp":
        return "MP4 and M4A audio cannot be read; convert it to WAV or FLAC"
    return "not audio in a known format, such as WAV, FLAC, MP3 or Ogg"


def _wav_length_patches(file: BinaryIO) -> dict[int, bytes]:
    """True lengths for a WAV header, by offset. A recorder that crashed or wrote to a pipe leaves false ones."""
    size, start = _size(file), 12
    for _ in range(_MAX_CHUNKS):
        if start + 8 > size:
            break
        name, claimed = struct.unpack("<4sI", _bytes_at(file, start, 8))
        start += 8
        if name == b"data":
            length = claimed if _ends_audio(file, start + claimed, size) else _audio_end(file, start, size) - start
            lengths = {4: start + length - 8, start - 4: length}
            return {at: struct.pack("<I", min(value, 2**32 - 1)) for at, value in lengths.items()}
        start += claimed + claimed % 2
    return {}


def _ends_audio(file: BinaryIO, offset: int, size: int) -> bool:
    """Whether a chunk or a tag begins at `offset`, with or without the pad byte that should come first."""
    for start in {offset, offset + offset % 2}:
        header = _bytes_at(file, start, 8)
        if len(header) < 8:
            continue
        chunk_fits = start + 8 + int.from_bytes(header[4:], "little") <= size
        is_chunk = _TRAILING_CHUNK.match(header) or (_CHUNK_NAME.match(header) and chunk_fits)
        is_tag = header.startswith((b"ID3\3", b"ID3\4")) or (header.startswith(b"TAG") and size - start == 128)
        if is_chunk or is_tag:
            return True
    return size == offset + offset % 2 and offset % 2 == 1


def _audio_end(file: BinaryIO, start: int, size: int) -> int:
    """Where the chunks that close the file begin, or else its end."""
    tail_start = max(start, size - _TRAILER_BYTES)
    tail = _bytes_at(file, tail_start, _TRAILER_BYTES)
    for match in _TRAILING_CHUNK.finditer(tail):
        at = match.start()
        while _CHUNK_NAME.match(tail, at):
            length = int.from_bytes(tail[at + 4 : at + 8], "little")
            at += 8 + length + length % 2
        if at - len(tail) in (0, 1):
            return tail_start + match.start()
    return size


def _mp3_frames(path: Path, file: BinaryIO) -> list[bytes]:
    """The whole frames of an MP3 file, without tags or padding, which upset the decoder. Empty for other formats."""
    start = 0
    while (tag := _bytes_at(file, start, 10)).startswith(b"ID3"):
        start += 10 + sum(byte << shift for byte, shift in zip(tag[6:], (21, 14, 7, 0), strict=False))
    lead = _bytes_at(file, start, _MP3_LEAD_BYTES)
    if lead.startswith(_SIGNATURES) or (at := _next_mp3_run(lead, 0)) is None:
        return []
    if _size(file) > _MAX_MP3_BYTES:
        raise FileError(path, f"larger than the limit of {_MAX_MP3_BYTES // 2**20} MB for an MP3 file")
    data, frames = _bytes_at(file, start, -1), []
    while at is not None:
        while (length := _mp3_frame_bytes(data[at : at + 4])) and at + length <= len(data):
            frames.append(data[at : at + length])
            at += length
        gap_start, at = at, _next_mp3_run(data, at)
        # Skipping lost frames would put every later label in the wrong place.
        if at is not None and not data.startswith((b"ID3", b"TAG", b"APETAGEX"), gap_start):
            raise FileError(path, f"the audio is damaged at byte {start + gap_start}")
    return frames


def _next_mp3_run(data: bytes, start: int) -> int | None:
    """Where three frames next follow one another; fewer turn up by chance."""
    for match in _MP3_HEADER.finditer(data, start):
        at, run = match.start(), 0
        while run < 3 and (length := _mp3_frame_bytes(data[at : at + 4])):
            at, run = at + length, run + 1
        if run == 3:
            return match.start()
    return None


def _mp3_frame_bytes(header: bytes) -> int:
    """The length of the layer III frame with this header, or 0 if it is no such header."""
    if not _MP3_HEADER.match(header):
        return 0
    version = header[1] >> 3 & 3
    rate = (44100, 48000, 32000, 0)[header[2] >> 2 & 3] // {3: 1, 2: 2, 0: 4}[version]
    kbps, samples = (_MPEG1_KBPS[header[2] >> 4], 1152) if version == 3 else (_MPEG2_KBPS[header[2] >> 4], 576)
    return 125 * kbps * samples // rate + (header[2] >> 1 & 1) if rate and kbps else 0


def _counted_mp3(frames: list[bytes]) -> bytes:
    """The frames behind a Xing header with true counts. Without one libsndfile guesses the length, and stops there."""
    first = bytearray(frames[0])
    mpeg1, mono = first[1] >> 3 & 3 == 3, first[3] >> 6 == 3
    at = 4 + ((17 if mono else 32) if mpeg1 else (9 if mono else 17))
    if first.startswith((b"Xing", b"Info"), at) and len(first) >= at + 16 and first[at + 7] & 3 == 3:
        frames = frames[1:]
    else:
        header = bytes((0xFF, first[1] | 1, 0x90 | first[2] & 0x0C, first[3]))
        first = bytearray(header.ljust(_mp3_frame_bytes(header), b"\0"))
        first[at : at + 8] = b"Xing\0\0\0\3"
    first[at + 8 : at + 16] = struct.pack(">II", len(frames), len(first) + sum(map(len, frames)))
    return b"".join((first, *frames))


def _blocks(path: Path, decoder: _Decoder) -> Iterator[Floats]:
    """Finite samples, (frames, channels) at a time, until the decoder has no more."""
    frames = 0
    # Asking for more than is stated would run FLAC's decoder into any tag at the end.
    while len(block := decoder.read(min(_BLOCK_FRAMES, decoder.frames - frames), dtype="float32", always_2d=True)):
        frames += len(block)
        _check_limits(path, decoder.samplerate, frames / decoder.samplerate)
        block[~np.isfinite(block)] = 0
        yield block
    if frames == 0:
        raise FileError(path, "the file holds no sound")
    if frames + decoder.samplerate // 10 < decoder.frames < _UNKNOWN_FRAMES:
        raise FileError(path, _DAMAGED)


def _channel_weights(blocks: Iterable[Floats], channels: int) -> Floats:
    """An average that leaves out dead channels and turns over those that would cancel the loudest."""
    if channels == 1:
        return np.ones(1, np.float32)
    products, sums, frames = np.zeros((channels, channels)), np.zeros(channels), 0
    for block in blocks:
        precise = block.astype(np.float64)
        products += precise.T @ precise
        sums += precise.sum(axis=0)
        frames += len(block)
    covariance = products - np.outer(sums, sums) / frames
    power = np.maximum(np.diag(covariance), 0)
    alive = power >= 0.01 * power.max()
    opposed = covariance[power.argmax()] < -0.2 * np.sqrt(power * power.max())
    return np.asarray(np.where(opposed, -1, 1) * alive / alive.sum(), np.float32)


def _mix(block: Floats, weights: Floats) -> Floats:
    return block[:, 0] if len(weights) == 1 else block @ weights


def _within_full_scale(samples: Floats) -> Floats:
    """Turn down a float file that goes past full scale. A stray huge value is clipped, lest it silence the rest."""
    peak = max(float(samples.max()), -float(samples.min()))
    if peak <= 1:
        return samples
    usual_peak = float(np.quantile(np.abs(samples), 0.999, method="lower"))
    ceiling = min(peak, max(1.0, 4 * usual_peak)) if usual_peak > 0.5 else 1.0
    samples /= np.float32(ceiling)
    return np.clip(samples, -1, 1, out=samples)
