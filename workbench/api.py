"""The public Python interface. All that is named here is kept working; the rest of the package may change."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.engine.pipeline import Request, narrate
from workbench.engine.preparation import can_use
from workbench.engine.preset import builtin_names
from workbench.formats.wav_file import check_wav_name, write_wav
from workbench.project import loaded_voice


@dataclass(frozen=True, eq=False)
class Speech:
    samples: Floats
    """Mono float32, from -1 to 1."""
    rate: int
    notices: tuple[str, ...]
    """All that could not be spoken, or was replaced."""

    def save(self, path: str | PathLike[str]) -> None:
        """As a 16-bit WAV file."""
        check_wav_name(Path(path))
        write_wav(Path(path), self.samples, self.rate)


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
        """`preset` is a name or a file. With `phones`, the text is phone symbols between spaces."""
        notices: list[str] = []
        samples = np.concatenate(list(self._sentences(text, preset, phones, notices)))
        return Speech(samples, self.rate, tuple(dict.fromkeys(notices)))

    def stream(self, text: str, *, preset: str | PathLike[str] | None = None, phones: bool = False) -> Iterator[Speech]:
        """Like `say`, a sentence at a time. Notices about what follows the last one come with no samples."""
        notices: list[str] = []
        for samples in self._sentences(text, preset, phones, notices):
            yield Speech(samples, self.rate, tuple(notices))
            notices.clear()
        if notices:
            yield Speech(np.zeros(0, np.float32), self.rate, tuple(notices))

    def _sentences(
        self, text: str, preset: str | PathLike[str] | None, phones: bool, notices: list[str]
    ) -> Iterator[Floats]:
        chosen = self._loaded.preset(str(preset) if preset else None)
        return (each.samples for each in narrate(self._loaded.voice, Request(text, phones), chosen, notices.append))


def load_voice(path: str | PathLike[str]) -> Voice:
    """From an exported voice file or a project folder. Raises `WorkbenchError` if it is neither, or is damaged."""
    return Voice(loaded_voice.open_voice(Path(path)))
