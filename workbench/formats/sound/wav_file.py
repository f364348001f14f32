"""Samples to 16-bit WAV."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.errors import FileError
from workbench.formats.textfile import replacing

_WAV_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
MAX_WAV_DATA = 2**32 - _WAV_HEADER.size


def write_wav(path: Path, samples: Floats, rate: int) -> None:
    """Write 16-bit mono, clipped at full scale. The file appears whole or not at all."""
    with wav_writer(path, rate) as write:
        write(samples)


@contextmanager
def wav_writer(path: Path, rate: int) -> Iterator[Callable[[Floats], None]]:
    """Like `write_wav`, a piece at a time."""
    with replacing(path) as file:

        def write(samples: Floats) -> None:
            if file.tell() + 2 * len(samples) > MAX_WAV_DATA:
                raise FileError(path, "more sound than the 4 GB that a WAV file can hold")
            file.write(to_pcm16(samples).tobytes())

        file.write(wav_header(0, rate))
        yield write
        data_bytes = file.tell() - _WAV_HEADER.size
        file.seek(0)
        file.write(wav_header(data_bytes, rate))


def wav_header(data_bytes: int, rate: int) -> bytes:
    mono_pcm16 = (1, 1, rate, 2 * rate, 2, 16)
    return _WAV_HEADER.pack(b"RIFF", 36 + data_bytes, b"WAVE", b"fmt ", 16, *mono_pcm16, b"data", data_bytes)


def to_pcm16(samples: Floats) -> Ints:
    """Rounded, clipped and little-endian."""
    scaled = np.clip(samples, -1, 32767 / 32768).astype(np.float32, copy=False) * np.float32(32768)
    scaled[np.isnan(scaled)] = 0
    return np.asarray(np.rint(scaled, out=scaled), "<i2")
