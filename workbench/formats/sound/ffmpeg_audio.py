"""Decodes the formats that phones and browsers record, and G.722, with FFmpeg through PyAV.

FFmpeg is given an open file and told its format. It never guesses one, so it cannot take a file for a playlist and
open the addresses in it. PyAV is imported late, because loading it would slow the start of every command.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from workbench.arrays import Floats
from workbench.errors import FileError
from workbench.formats.sound.containers.peeking import bytes_at

if TYPE_CHECKING:
    from av import AudioFrame
    from av.container import InputContainer

DAMAGED = "the audio is damaged, cut short or in an encoding that cannot be read"
G722_RATE = 16000
_MP4_BOXES = (b"ftyp", b"moov", b"mdat", b"wide")
_AAC_FRAME = 1024
_MAY_LACK_S = 0.25


def container_format(file: BinaryIO) -> str:
    """Returns FFmpeg's name for a file's format, or nothing if it is not one that is decoded here."""
    head = bytes_at(file, 0, 10).ljust(10, b"\0")
    if head[4:8] in _MP4_BOXES:
        return "mov"
    if head.startswith(b"\x1a\x45\xdf\xa3"):
        return "matroska"
    if head.startswith(b"#!AMR"):
        return "amr"
    if head.startswith(b"ID3"):
        tag_size = sum((byte & 0x7F) << shift for byte, shift in zip(head[6:], (21, 14, 7, 0), strict=True))
        head = bytes_at(file, 10 + tag_size, 2).ljust(2, b"\0")
    return "aac" if head[0] == 0xFF and head[1] & 0xF6 == 0xF0 else ""


def decode_g722(data: bytes) -> Floats:
    import av

    codec = av.CodecContext.create("g722", "r")
    assert isinstance(codec, av.AudioCodecContext)
    codec.sample_rate, codec.layout = G722_RATE, "mono"
    blocks = [frame.to_ndarray()[0] for frame in codec.decode(av.Packet(data))]
    return np.concatenate(blocks).astype(np.float32) / np.float32(32768)


class Track:
    """The first sound track of a file. FFmpeg drops the encoder's delay wherever the file states it."""

    def __init__(self, path: Path, container: "InputContainer") -> None:
        if not container.streams.audio:
            raise FileError(path, "the file has no sound track")
        self._path, self._container, self._stream = path, container, container.streams.audio[0]
        if self._stream.codec_context is None or not self._stream.codec_context.sample_rate:
            raise FileError(path, DAMAGED)
        self.rate: int = self._stream.codec_context.sample_rate
        self.channels: int = self._stream.codec_context.layout.nb_channels
        self.stated_s = 0.0
        """The length that the header gives, or 0. Browsers give none, and that of bare AAC or AMR is only a guess."""
        self._is_mp4 = "mov" in container.format.name
        if self._is_mp4 and self._stream.duration and self._stream.time_base:
            self.stated_s = float(self._stream.duration * self._stream.time_base)
        elif "matroska" in container.format.name and container.duration and len(container.streams) == 1:
            self.stated_s = container.duration / 1e6

    def blocks(self) -> Iterator[Floats]:
        """Yields the samples as (frames, channels), without the padding that fills an MP4 file's last frame."""
        import av

        converter = av.AudioResampler("fltp", self._stream.codec_context.layout, self.rate, frame_size=2**16)
        stated, count = round(self.stated_s * self.rate), 0
        for frame in self._frames():
            for converted in converter.resample(frame):
                block = converted.to_ndarray().T
                if self._is_mp4 and frame is None and 0 < count + len(block) - stated < 2 * _AAC_FRAME:
                    block = block[: max(stated - count, 0)]
                count += len(block)
                yield np.array(block, np.float32)
        if count == 0:
            raise FileError(self._path, "the file holds no sound")
        if count < stated - _MAY_LACK_S * self.rate:
            raise FileError(self._path, DAMAGED)

    def _frames(self) -> "Iterator[AudioFrame | None]":
        """Yields the decoded frames, and then None, which makes a converter give up what it holds."""
        for frame in self._container.decode(self._stream):
            frame.pts = None
            yield frame
        yield None


@contextmanager
def opened_track(path: Path, file: BinaryIO, format_name: str) -> Iterator[Track]:
    import av

    file.seek(0)
    try:
        with av.open(file, "r", format_name, {"protocol_whitelist": "none"}, metadata_errors="replace") as container:
            yield Track(path, container)
    except (av.FFmpegError, ValueError, OSError) as error:
        raise FileError(path, DAMAGED) from error
