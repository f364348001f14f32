"""What runs on the device's thread: copying the current track out, and changing track or volume without a click."""

import numpy as np

from workbench.arrays import Floats
from workbench.audio.device import BLOCK_FRAMES
from workbench.audio.track import Track


class Feed:
    """Other threads set `track` and `volume`; they take effect over the next block."""

    def __init__(self) -> None:
        self.track: Track | None = None
        self.volume = 1.0
        self.blocks_filled = 0
        self._sounding: Track | None = None
        self._gain = 1.0
        self._block = np.zeros(BLOCK_FRAMES, np.float32)
        self._gains = np.zeros(BLOCK_FRAMES, np.float32)
        self._rise = np.asarray(np.sin(np.linspace(0, np.pi / 2, BLOCK_FRAMES)) ** 2, np.float32)

    def fill(self, out: Floats, heard_at: float) -> None:
        track, volume = self.track, self.volume
        if self._sounding is None:
            self._sounding, self._gain = track, volume
        self._block.fill(0)
        if self._sounding is not None:
            self._sounding.read(self._block, heard_at)
        if self._sounding is track:
            self._glide_to(volume)
        else:
            self._glide_to(0.0)
            self._sounding = None
        out[:] = self._block[:, np.newaxis]
        self.blocks_filled += 1

    def _glide_to(self, gain: float) -> None:
        np.multiply(self._rise, gain - self._gain, out=self._gains)
        self._gains += self._gain
        self._block *= self._gains
        self._gain = gain
