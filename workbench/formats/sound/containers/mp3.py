"""Picks the frames out of an MP3 file, and counts them."""

import re
import struct
from pathlib import Path
from typing import BinaryIO

from workbench.errors import FileError
from workbench.formats.sound.containers.peeking import SIGNATURES, bytes_at, size_of

_MP3_HEADER = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]..", re.DOTALL)
_MP3_LEAD_BYTES = 2**14
_MAX_MP3_BYTES = 2**29
_MPEG1_KBPS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_MPEG2_KBPS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)


def whole_frames(path: Path, file: BinaryIO) -> list[bytes]:
    """The whole frames of an MP3 file, without tags or padding, which upset the decoder. Empty for other formats."""
    start = 0
    while (tag := bytes_at(file, start, 10)).startswith(b"ID3"):
        start += 10 + sum(byte << shift for byte, shift in zip(tag[6:], (21, 14, 7, 0), strict=False))
    lead = bytes_at(file, start, _MP3_LEAD_BYTES)
    if lead.startswith(SIGNATURES) or (at := _next_run(lead, 0)) is None:
        return []
    if size_of(file) > _MAX_MP3_BYTES:
        raise FileError(path, f"larger than the limit of {_MAX_MP3_BYTES // 2**20} MB for an MP3 file")
    data, frames = bytes_at(file, start, -1), []
    while at is not None:
        while (length := _frame_bytes(data[at : at + 4])) and at + length <= len(data):
            frames.append(data[at : at + length])
            at += length
        gap_start, at = at, _next_run(data, at)
        # Skipping lost frames would put every later label in the wrong place.
        if at is not None and not data.startswith((b"ID3", b"TAG", b"APETAGEX"), gap_start):
            raise FileError(path, f"the audio is damaged at byte {start + gap_start}")
    return frames


def _next_run(data: bytes, start: int) -> int | None:
    """Where three frames next follow one another; fewer turn up by chance."""
    for match in _MP3_HEADER.finditer(data, start):
        at, run = match.start(), 0
        while run < 3 and (length := _frame_bytes(data[at : at + 4])):
            at, run = at + length, run + 1
        if run == 3:
            return match.start()
    return None


def _frame_bytes(header: bytes) -> int:
    """The length of the layer III frame with this header, or 0 if it is no such header."""
    if not _MP3_HEADER.match(header):
        return 0
    version = header[1] >> 3 & 3
    rate = (44100, 48000, 32000, 0)[header[2] >> 2 & 3] // {3: 1, 2: 2, 0: 4}[version]
    kbps, samples = (_MPEG1_KBPS[header[2] >> 4], 1152) if version == 3 else (_MPEG2_KBPS[header[2] >> 4], 576)
    return 125 * kbps * samples // rate + (header[2] >> 1 & 1) if rate and kbps else 0


def with_true_counts(frames: list[bytes]) -> bytes:
    """The frames behind a Xing header with true counts. Without one libsndfile guesses the length, and stops there."""
    first = bytearray(frames[0])
    mpeg1, mono = first[1] >> 3 & 3 == 3, first[3] >> 6 == 3
    at = 4 + ((17 if mono else 32) if mpeg1 else (9 if mono else 17))
    if first.startswith((b"Xing", b"Info"), at) and len(first) >= at + 16 and first[at + 7] & 3 == 3:
        frames = frames[1:]
    else:
        header = bytes((0xFF, first[1] | 1, 0x90 | first[2] & 0x0C, first[3]))
        first = bytearray(header.ljust(_frame_bytes(header), b"\0"))
        first[at : at + 8] = b"Xing\0\0\0\3"
    first[at + 8 : at + 16] = struct.pack(">II", len(frames), len(first) + sum(map(len, frames)))
    return b"".join((first, *frames))
