"""Finds the pauses near a cue's edges, because times that were typed or guessed often fall inside a word."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from workbench.arrays import Floats
from workbench.errors import FileError
from workbench.formats.sound.audio_file import read_audio
from workbench.speech.stretch import Stretch

_FRAME_S = 0.01
_BLOCK_FRAMES = 4096
_CONTEXT_S = 3.0
_SHORTEST_PAUSE_S = 0.13
"""The silence before the burst of a stop consonant is nearly always shorter than this."""


@dataclass(frozen=True, eq=False)
class Loudness:
    """The level of a recording in frames of about 10 ms."""

    levels_db: Floats
    frame_s: float = _FRAME_S

    @staticmethod
    def of(path: Path) -> "Loudness":
        """Measures a file. One that cannot be read has no pauses; its analysis reports the cause later."""
        try:
            status = path.stat()
            return _measured(path, status.st_size, status.st_mtime_ns)
        except (OSError, FileError):
            return Loudness(np.zeros(0, np.float32))

    def pauses_near(self, time_s: float) -> list[Stretch]:
        """Returns the pauses within three seconds of a time. The ends of the recording count as pauses.

        What is quiet is judged from those seconds alone, so an edit elsewhere in the file moves no edge here.
        """
        first, last = (max(round((time_s + side * _CONTEXT_S) / self.frame_s), 0) for side in (-1, 1))
        levels_db = self.levels_db[first:last]
        if not len(levels_db):
            return []
        noise_db, speech_db = np.percentile(levels_db, [3, 97])
        threshold_db = min(max(speech_db - 32, noise_db + 6), speech_db - 12) if speech_db - noise_db > 10 else np.inf
        changes = first + np.flatnonzero(np.diff(levels_db < threshold_db, prepend=False, append=False))
        quiet = [Stretch(start, end) for start, end in (changes * self.frame_s).reshape(-1, 2).tolist()]
        end_s = len(self.levels_db) * self.frame_s
        return [Stretch(0, 0), *(run for run in quiet if run.duration_s >= _SHORTEST_PAUSE_S), Stretch(end_s, end_s)]

    def sound_s(self, start_s: float, end_s: float) -> float:
        """Returns how much of a short span is not in a pause."""
        pauses = self.pauses_near((start_s + end_s) / 2)
        return end_s - start_s - sum(max(min(end_s, each.end_s) - max(start_s, each.start_s), 0) for each in pauses)

    def pause_at(self, time_s: float, before_s: float, after_s: float) -> Stretch | None:
        """Returns the pause at a time, or else the nearest that is at most `before_s` earlier or `after_s` later."""

        def remoteness(pause: Stretch) -> float:
            return max((time_s - pause.end_s) / before_s, (pause.start_s - time_s) / after_s)

        return min((each for each in self.pauses_near(time_s) if remoteness(each) <= 1), key=remoteness, default=None)


@lru_cache(maxsize=16)
def _measured(path: Path, size: int, modified_ns: int) -> Loudness:
    """The size and date are only the cache's key. A corpus is listed once for the preview and again for the import."""
    sound = read_audio(path)
    length = round(_FRAME_S * sound.rate)
    frames = sound.samples[: len(sound.samples) // length * length].reshape(-1, length)
    powers = [frames[at : at + _BLOCK_FRAMES].var(axis=1) for at in range(0, len(frames), _BLOCK_FRAMES)]
    return Loudness(10 * np.log10(np.concatenate([np.zeros(0, np.float32), *powers]) + 1e-9), length / sound.rate)
