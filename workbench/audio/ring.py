"""The last seconds that a microphone heard."""

import numpy as np

from workbench.arrays import Floats

RING_FRAMES = 2**20
"""About 22 seconds at 48 kHz. A disk may stall this long before a take loses sound."""


class Ring:
    """A ring buffer that the device's thread writes and any other reads. Frames are numbered from the first received.

    `receive` runs in the device's callback, so it takes no lock, makes no buffer and does no input or output.
    """

    def __init__(self) -> None:
        # Filling it now keeps page faults out of the callback.
        self._frames = np.full((RING_FRAMES, 2), 0, np.float32)
        self.count = 0
        self.overflows = 0
        self._stamp = 0, 0.0

    def receive(self, block: Floats, time_s: float, overflowed: bool) -> None:
        start = self.count % RING_FRAMES
        fitting = min(len(block), RING_FRAMES - start)
        self._frames[start : start + fitting] = block[:fitting]
        self._frames[: len(block) - fitting] = block[fitting:]
        self.overflows += overflowed
        self._stamp = self.count, time_s
        self.count += len(block)

    @property
    def oldest(self) -> int:
        """The first frame that is safe to read, with a margin for what arrives during the reading."""
        return max(0, self.count - RING_FRAMES * 15 // 16)

    def frame_at(self, time_s: float, rate: int) -> int:
        """Returns the number of the frame that is heard at a time on the stream's clock. It may be yet to arrive."""
        frame, stamped_s = self._stamp
        return frame + round((time_s - stamped_s) * rate) if self.count else 0

    def read(self, start: int, stop: int) -> Floats:
        """Returns a (frames, 2) copy. A mono device's sound is in both columns."""
        return self._frames.take(np.arange(start, stop), axis=0, mode="wrap")
