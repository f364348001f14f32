"""The public Python interface. All that is named here is kept working; the rest of the package may change."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from os import PathLike
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.engine.narration import pieces
from workbench.engine.preparation import can_use
from workbench.engine.preset import builtin_names
from workbench.engine.timing import MarkTime, WordTime
from workbench.formats.sound.sound_output import SoundOutput
from workbench.project import loaded_voice


@dataclass(frozen=True, eq=False)
class Speech:
    samples: Floats
    """Mono float32, from -1 to 1."""
    rate: int
    notices: tuple[str, ...]
    """All that could not be spoken, or was replaced."""
    words: tuple[WordTime, ...] = ()
    """Each spoken word, with its times in `samples` and its place in the text."""
    marks: tuple[MarkTime, ...] = ()
    """Each SSML mark, with its time in `samples`."""

    def save(self, path: str | PathLike[str], *, rate: int | None = None, loudness: float | None = None) -> None:
        """Writes WAV, FLAC, MP3 or Opus, as the name's suffix says, at `rate` in Hz and `loudness` in LUFS.

        It warns if that loudness cannot be reached without distortion.
        """
        for notice in SoundOutput(rate, loudness).write(Path(path), [self.samples], self.rate):
            warnings.warn(notice, stacklevel=2)


class Voice:
    """Made by `load_voice`."""

    def __init__(self, loaded: loaded_voice.LoadedVoice) -> None:
        self._loaded = loaded

    @property
    def rate(self) -> int:
        return self._loaded.voice.rate

    @property
    def presets(self) -> tuple[str, ...]:
        """Those that it can speak with: one that was exported for a single preset lacks what some others need."""
        names = dict.fromkeys([*builtin_names(), *self._loaded.presets])
        return tuple(name for name in names if can_use(self._loaded.voice, self._loaded.preset(name)))

    def say(self, text: str, *, preset: str | PathLike[str] | None = None, phones: bool = False) -> Speech:
        """Speaks plain text or SSML. `preset` is a name or a file. With `phones`, the text is phone symbols."""
        parts = list(self.stream(text, preset=preset, phones=phones))
        starts_s = [count / self.rate for count in accumulate((len(part.samples) for part in parts), initial=0)]
        timed = list(zip(parts, starts_s, strict=False))
        return Speech(
            np.concatenate([part.samples for part in parts]),
            self.rate,
            tuple(dict.fromkeys(notice for part in parts for notice in part.notices)),
            tuple(word.later(start_s) for part, start_s in timed for word in part.words),
            tuple(mark.later(start_s) for part, start_s in timed for mark in part.marks),
        )

    def stream(self, text: str, *, preset: str | PathLike[str] | None = None, phones: bool = False) -> Iterator[Speech]:
        """Like `say`, a sentence at a time. Notices and marks that follow the last one come with no samples."""
        chosen = self._loaded.preset(str(preset) if preset else None)
        for piece in pieces(self._loaded.voice, text, chosen, is_phones=phones):
            yield Speech(piece.samples, piece.rate, piece.notices, piece.words, piece.marks)


def load_voice(path: str | PathLike[str]) -> Voice:
    """From an exported voice file or a project folder. Raises `WorkbenchError` if it is neither, or is damaged."""
    return Voice(loaded_voice.open_voice(Path(path)))
