"""Finds where the sound in a WAV file really ends."""

import re
import struct
from typing import BinaryIO

from workbench.formats.sound.containers.peeking import bytes_at, size_of

_CHUNK_NAME = re.compile(rb"[A-Za-z_][A-Za-z0-9_ ]{3}")
_TRAILING_CHUNK = re.compile(rb"LIST|id3 |ID3 |cue |smpl|bext|iXML|_PMX|JUNK")
_TRAILER_BYTES = 2**18
_MAX_CHUNKS = 1000


def length_patches(file: BinaryIO) -> dict[int, bytes]:
    """True lengths for a WAV header, by offset. A recorder that crashed or wrote to a pipe leaves false ones."""
    size, start = size_of(file), 12
    for _ in range(_MAX_CHUNKS):
        if start + 8 > size:
            break
        name, claimed = struct.unpack("<4sI", bytes_at(file, start, 8))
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
        header = bytes_at(file, start, 8)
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
    tail = bytes_at(file, tail_start, _TRAILER_BYTES)
    for match in _TRAILING_CHUNK.finditer(tail):
        at = match.start()
        while _CHUNK_NAME.match(tail, at):
            length = int.from_bytes(tail[at + 4 : at + 8], "little")
            at += 8 + length + length % 2
        if at - len(tail) in (0, 1):
            return tail_start + match.start()
    return size
