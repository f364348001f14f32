"""One take on its way from the microphone to its file."""

import os
import wave
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from workbench.arrays import Floats
from workbench.audio.ring import Ring
from workbench.errors import FileError

LEAD_IN_S = 0.5
TAIL_S = 0.3
MAX_TAKE_S = 60
_FULL_SCALE = 2**23
_SAMPLE_BYTES = 3
# The second channel must have four times the first's power, so that a stereo microphone's takes never change sides.
_OTHER_CHANNEL_POWER = 4


@dataclass(frozen=True)
class Captured:
    """A take that has ended. `samples` are mono, and are exactly those in the file."""

    path: Path
    samples: Floats
    rate: int
    key_times_s: tuple[float, ...]
    """When the take was begun and ended, from the start of `samples`."""
    overflows: int
    """How often the device reported that it had lost sound."""
    problem: str
    """Why the take ended before it was asked to, in whole sentences, or nothing. The file has what came before."""


def microphone_channel(frames: Floats) -> Floats:
    """Returns the column of (frames, channels) samples that has the microphone. Channels are never mixed."""
    if not len(frames):
        return frames[:, 0]
    power = frames.var(axis=0)
    return np.ascontiguousarray(frames[:, -1 if power[-1] > _OTHER_CHANNEL_POWER * power[0] else 0])


class Capture:
    """Writes a stretch of the ring to a 24-bit WAV file, whose header is right after every write.

    Which channel has the microphone is known only once the speaker has spoken. So both are written, and a take that
    ends in order has its file replaced by one with that channel alone.
    """

    def __init__(
        self, path: Path, ring: Ring, rate: int, channels: int, key_frame: int, done: Callable[[Captured], object]
    ) -> None:
        self.path, self.done = path, done
        self._ring, self._rate, self._channels = ring, rate, channels
        self._first = self._next = max(ring.oldest, min(key_frame, ring.count) - round(LEAD_IN_S * rate))
        self._stop = key_frame + MAX_TAKE_S * rate
        self._keys = [key_frame]
        self._overflows_before = ring.overflows
        self._blocks = [np.zeros((0, channels), np.float32)]
        self.is_ending = False
        self.problem = ""
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("xb")
        except OSError as error:
            raise FileError.from_os(path, error) from error
        self._wave = _wave_writer(self._file, rate, channels)

    @property
    def is_over(self) -> bool:
        return bool(self.problem) or self._next >= self._stop

    def samples(self) -> Floats:
        """Returns what has been written so far, as mono."""
        return microphone_channel(np.concatenate(self._blocks[:]))

    def end(self, key_frame: int) -> None:
        self._keys.append(key_frame)
        self._stop, self.is_ending = key_frame + round(TAIL_S * self._rate), True

    def write(self) -> None:
        """Writes whatever has arrived since the last call."""
        stop = min(self._ring.count, self._stop)
        if self.problem or stop <= self._next:
            return
        if self._next < self._ring.oldest:
            self.problem = "The computer was too busy to save the sound in time, so the take was cut short."
            return
        block = _on_24_bit_steps(self._ring.read(self._next, stop)[:, : self._channels])
        try:
            self._wave.writeframes(_packed(block))
            self._file.flush()
        except OSError as error:
            self._note_unsaved(error)
        else:
            self._blocks.append(block)
            self._next = stop

    def finish(self, interruption: str = "") -> Captured:
        """Closes the file. `interruption` is the problem to report if the take had not reached its end."""
        if not self.is_over:
            self.problem = interruption
        elif not (self.problem or self.is_ending):
            self.problem = f"The take was stopped at the limit of {MAX_TAKE_S} seconds."
        samples = self.samples()
        try:
            with self._file:
                self._wave.close()
                os.fsync(self._file.fileno())
            if self._channels > 1:
                self._replace_with(samples)
        except OSError as error:
            self._note_unsaved(error)
        key_times_s = tuple((frame - self._first) / self._rate for frame in self._keys)
        overflows = self._ring.overflows - self._overflows_before
        return Captured(self.path, samples, self._rate, key_times_s, overflows, self.problem)

    def _replace_with(self, samples: Floats) -> None:
        partial = self.path.with_name(f".{self.path.name}.part")
        try:
            with partial.open("wb") as file:
                with _wave_writer(file, self._rate, 1) as writer:
                    writer.writeframes(_packed(samples))
                os.fsync(file.fileno())
            partial.replace(self.path)
        finally:
            with suppress(OSError):
                partial.unlink(missing_ok=True)

    def _note_unsaved(self, error: OSError) -> None:
        cause = FileError.from_os(self.path, error)
        self.problem = f"The take could not be saved ({cause}). Earlier takes are safe. Make room, and record it again."


def _wave_writer(file: BinaryIO, rate: int, channels: int) -> wave.Wave_write:
    writer = wave.Wave_write(file)
    writer.setparams((channels, _SAMPLE_BYTES, rate, 0, "NONE", ""))
    return writer


def _on_24_bit_steps(block: Floats) -> Floats:
    """Returns the samples as the file will hold them, which changes none that a 16-bit or 24-bit device gave."""
    steps = np.rint(np.nan_to_num(block).clip(-1, 1) * _FULL_SCALE).clip(max=_FULL_SCALE - 1)
    return np.asarray(steps / _FULL_SCALE, np.float32)


def _packed(block: Floats) -> bytes:
    words = (block.ravel() * _FULL_SCALE).astype("<i4")
    return words.view(np.uint8).reshape(-1, 4)[:, :_SAMPLE_BYTES].tobytes()
