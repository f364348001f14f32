"""Writes speech to a file in the format that its name asks for, at a chosen sample rate and loudness."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import resample
from workbench.dsp.levelling import NEAR_ENOUGH_DB, at_loudness
from workbench.errors import FileError, WorkbenchError
from workbench.formats.sound.audio_encoder import AUDIO_FORMATS, encoder
from workbench.formats.sound.audio_file import AUDIO_SUFFIXES
from workbench.formats.textfile import check_destination, head_of, replacing

FILE_FORMATS = ("wav", "flac", "mp3", "opus")
"""The names, among `AUDIO_FORMATS`, of the formats that files are written in."""
QUIETEST_LUFS, LOUDEST_LUFS = -50, -5
_BY_SUFFIX = {AUDIO_FORMATS[name].suffix: name for name in FILE_FORMATS} | {".ogg": "opus"}
_NAME_IT = "name the output NAME.wav, NAME.flac, NAME.mp3 or NAME.opus"


@dataclass(frozen=True)
class SoundOutput:
    """How speech is written. Whatever is None stays as the voice made it."""

    rate: int | None = None
    loudness_lufs: float | None = None

    def check_format(self, name: str) -> None:
        """Refuses a rate that the format lacks, and a loudness that is out of range."""
        if self.rate is not None:
            AUDIO_FORMATS[name].rate_for(self.rate, self.rate)
        if self.loudness_lufs is not None and not QUIETEST_LUFS <= self.loudness_lufs <= LOUDEST_LUFS:
            raise WorkbenchError(f"the loudness must be from {QUIETEST_LUFS} to {LOUDEST_LUFS} LUFS")

    def check(self, path: Path) -> str:
        """Returns the format that `path` would be written in, or refuses it before the work of speaking.

        A name with no suffix of audio means WAV, but may not replace a file of another kind.
        """
        check_destination(path)
        suffix = path.suffix.lower()
        if suffix not in _BY_SUFFIX:
            if suffix in AUDIO_SUFFIXES:
                raise FileError(path, f"this format cannot be written; {_NAME_IT}")
            if (head := head_of(path, 12)) and (head[:4], head[8:]) != (b"RIFF", b"WAVE"):
                raise FileError(path, "this would overwrite a file that is not WAV; name the output NAME.wav")
        self.check_format(name := _BY_SUFFIX.get(suffix, "wav"))
        return name

    def write(self, path: Path, pieces: Iterable[Floats], rate: int) -> list[str]:
        """Writes pieces of sound as one file, which appears whole or not at all, and returns any notices.

        To set the loudness, all the sound is held in memory. Otherwise only one piece is.
        """
        name, notices = self.check(path), []
        new_rate = AUDIO_FORMATS[name].rate_for(rate, self.rate)
        if self.loudness_lufs is not None:
            # Resampling moves the peaks, so it comes first.
            samples = resample(np.concatenate([np.zeros(0, np.float32), *pieces]), rate, new_rate)
            samples, reached = at_loudness(samples, new_rate, self.loudness_lufs)
            pieces, rate = np.array_split(samples, len(samples) // new_rate + 1), new_rate
            if not np.isfinite(reached):
                notices.append("The sound is silent, so its loudness was not set.")
            elif abs(reached - self.loudness_lufs) > NEAR_ENOUGH_DB:
                notices.append(f"The loudness is {reached:.1f} LUFS, since {self.loudness_lufs:g} would distort it.")
        with replacing(path) as file, encoder(file, rate, name, new_rate) as write:
            for piece in pieces:
                write(piece)
        return notices
