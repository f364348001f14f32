"""Audio files of any format to mono samples."""

import io
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from workbench.arrays import Floats
from workbench.errors import FileError
from workbench.formats.sound.containers.mp3 import whole_frames, with_true_counts
from workbench.formats.sound.containers.peeking import SIGNATURES, bytes_at, size_of
from workbench.formats.sound.containers.wav import length_patches
from workbench.formats.sound.ffmpeg_audio import DAMAGED, G722_RATE, container_format, decode_g722, opened_track

AUDIO_SUFFIXES = (
    ".wav", ".flac", ".aif", ".aiff", ".aifc", ".w64", ".caf", ".au", ".sph", ".g722", ".ogg", ".oga", ".opus", ".mp3",
    ".m4a", ".m4b", ".aac", ".webm", ".weba", ".mka", ".mp4", ".3gp", ".amr",
)  # fmt: skip
MAX_DURATION_S = 2 * 3600
MIN_RATE, MAX_RATE = 4000, 384000

_BLOCK_FRAMES = 2**16
_KEPT_SAMPLES = 2**25
_UNKNOWN_FRAMES = 2**62
_G722_BYTES_PER_S = 8000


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
            _check_limits(path, G722_RATE, size_of(file) / _G722_BYTES_PER_S)
            return Sound(decode_g722(file.read()), G722_RATE)
        if format_name := container_format(file):
            return _read_track(path, file, format_name)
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
            duration_s = size_of(file) / _G722_BYTES_PER_S
            _check_limits(path, G722_RATE, duration_s)
            return G722_RATE, duration_s
        if format_name := container_format(file):
            with opened_track(path, file, format_name) as track:
                _check_limits(path, track.rate, track.stated_s)
            return track.rate, track.stated_s or sum(map(len, _track_blocks(path, file, format_name))) / track.rate
        with _decoder(path, file) as decoder:
            stated = 0 < decoder.frames < _UNKNOWN_FRAMES
            frames = decoder.frames if stated else sum(map(len, _blocks(path, decoder)))
            return decoder.samplerate, frames / decoder.samplerate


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


def _is_g722(path: Path, file: BinaryIO) -> bool:
    """G.722 has no header, so only the suffix can announce it."""
    return path.suffix.lower() == ".g722" and not bytes_at(file, 0, 4).startswith(SIGNATURES)


def _track_blocks(path: Path, file: BinaryIO, format_name: str) -> Iterator[Floats]:
    """Finite samples, (frames, channels) at a time, from a file that FFmpeg decodes."""
    with opened_track(path, file, format_name) as track:
        frames = 0
        for block in track.blocks():
            frames += len(block)
            _check_limits(path, track.rate, frames / track.rate)
            block[~np.isfinite(block)] = 0
            yield block


def _read_track(path: Path, file: BinaryIO, format_name: str) -> Sound:
    with opened_track(path, file, format_name) as track:
        _check_limits(path, track.rate, track.stated_s)
    fits = track.channels == 1 or 0 < track.stated_s * track.rate * track.channels <= _KEPT_SAMPLES
    kept = list(_track_blocks(path, file, format_name)) if fits else []
    weights = _channel_weights(kept or _track_blocks(path, file, format_name), track.channels)
    mixed = [_mix(block, weights) for block in kept or _track_blocks(path, file, format_name)]
    return Sound(_within_full_scale(np.concatenate(mixed)), track.rate)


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
    head = bytes_at(file, 0, 12)
    if head[:4] + head[8:] == b"RIFFWAVE":
        mended = _MendedFile(file, length_patches(file))
    else:
        frames = whole_frames(path, file)
        mended = _MendedFile(io.BytesIO(with_true_counts(frames)) if frames else file, {})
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
    if head.startswith(SIGNATURES):
        return DAMAGED
    return "not audio in a known format, such as WAV, FLAC, MP3, M4A or Ogg"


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
        raise FileError(path, DAMAGED)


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
