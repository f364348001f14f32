"""A sound on its way to the device.

One thread adds to a track and asks about it while the device's thread reads it. Each field has one writer, and
the queues are deques, so the device never waits for a lock.
"""

from collections import deque

import numpy as np
import soxr

from workbench.arrays import Floats
from workbench.audio.device import BLOCK_FRAMES

FADE_S = 0.004
_REMEMBERED_BLOCKS = 1024


def fade_in(rate: int) -> Floats:
    """A raised cosine from 0 to 1, short enough for one block."""
    frames = min(round(FADE_S * rate), BLOCK_FRAMES)
    return np.asarray(np.sin(np.linspace(0, np.pi / 2, frames)) ** 2, np.float32)


class Track:
    def __init__(self, rate: int, start_s: float, *, expects_more: bool) -> None:
        self.expects_more = expects_more
        self._rate = rate
        self._start_s = start_s
        self._pieces: deque[Floats] = deque()
        self._loop: Floats | None = None
        self._added_frames = 0
        self._heard_frames = 0.0
        # Written by the device's thread.
        self._offset = 0
        self._read_frames = 0
        self._blocks: deque[tuple[float, int, int]] = deque(maxlen=_REMEMBERED_BLOCKS)

    def add(self, samples: Floats, rate: int) -> None:
        piece = self._prepared(samples, rate)
        if len(piece):
            self._added_frames += len(piece)
            self._pieces.append(piece)

    def repeat(self, samples: Floats, rate: int) -> None:
        """Play these samples for ever, after those added."""
        piece = self._prepared(samples, rate)
        if len(piece):
            self._loop = piece

    def read(self, out: Floats, heard_at: float) -> None:
        """Copy the next frames into `out`, which is left as it is where they run out."""
        filled = 0
        while filled < len(out):
            if not self._pieces:
                if self._loop is None:
                    break
                self._pieces.append(self._loop)
            piece = self._pieces[0]
            count = min(len(out) - filled, len(piece) - self._offset)
            out[filled : filled + count] = piece[self._offset : self._offset + count]
            filled += count
            self._offset += count
            if self._offset == len(piece):
                self._pieces.popleft()
                self._offset = 0
        if filled:
            self._blocks.append((heard_at, self._read_frames, filled))
            self._read_frames += filled

    def position_s(self, now: float) -> float:
        heard = self._heard(now)
        if self._loop is not None and heard >= self._added_frames:
            return (heard - self._added_frames) % len(self._loop) / self._rate
        return self._start_s + heard / self._rate

    def queued_s(self, now: float) -> float:
        """What is still to be heard; of a loop, the rest of this round."""
        if self._loop is not None:
            return max(0.0, len(self._loop) / self._rate - self.position_s(now))
        return (self._added_frames - self._heard(now)) / self._rate

    def is_over(self, now: float) -> bool:
        return not self.expects_more and self._loop is None and self._heard(now) >= self._added_frames

    def _heard(self, now: float) -> float:
        """Frames that have left the loudspeaker. Never fewer than before, however the host's times jitter."""
        for heard_at, first_frame, count in reversed(self._blocks.copy()):
            if heard_at <= now:
                self._heard_frames = max(self._heard_frames, first_frame + min(count, (now - heard_at) * self._rate))
                break
        return self._heard_frames

    def _prepared(self, samples: Floats, rate: int) -> Floats:
        """A copy at the device's rate that starts and ends in silence."""
        piece: Floats = np.clip(np.nan_to_num(np.asarray(samples, np.float32)), -1, 1)
        if rate != self._rate and len(piece):
            piece = soxr.resample(piece, rate, self._rate)
        ramp = fade_in(self._rate)[: len(piece)]
        piece[: len(ramp)] *= ramp
        piece[len(piece) - len(ramp) :] *= ramp[::-1]
        return piece
