"""Finds the pauses of a long recording by their energy. They are the places where it may be cut."""

from dataclasses import dataclass

import numpy as np

from workbench.align.observations import ENERGY
from workbench.arrays import Floats, Ints
from workbench.dsp.cepstra import mel_cepstra, speech_level_db
from workbench.dsp.condition.offset import without_offset
from workbench.dsp.framing import FRAMES_PER_S
from workbench.progress import Progress, counted, silent

_BLOCK_S = 60
_QUIET_DB = (-30.0, -12.0)
"""The range of the level below which a frame is quiet. Within it, the level is a little above the noise."""
_FAINTEST_SPEECH_DB = -60.0
_ABOVE_NOISE_DB = 6.0
_SHORTEST_FRAMES = 8
_MARGIN_FRAMES = 60


def long_frames(samples: Floats, rate: int, stage: str = "", progress: Progress = silent) -> Floats:
    """Returns the cepstra and energy that the aligner needs, measured a minute at a time to save memory.

    Energy is relative to the speech of a typical minute, so that one bang does not make all the rest look quiet.
    """
    size = _BLOCK_S * rate
    blocks = [
        np.column_stack(mel_cepstra(without_offset(samples[start : start + size], rate), rate))[
            : _BLOCK_S * FRAMES_PER_S
        ]
        for start in counted(range(0, len(samples), size), stage, progress)
    ]
    level_db = np.quantile([speech_level_db(block[:, ENERGY]) for block in blocks], 0.6)
    frames = np.concatenate(blocks)
    frames[:, ENERGY] -= max(level_db, _FAINTEST_SPEECH_DB)
    return frames


@dataclass(frozen=True, eq=False)
class Pauses:
    """Quiet runs of frames, down to the closure of a stop. The recording begins and ends with one, even if empty."""

    starts: Ints
    ends: Ints

    @staticmethod
    def of(frames: Floats) -> "Pauses":
        energy = frames[:, ENERGY]
        is_quiet = energy < np.clip(np.quantile(energy, 0.05) + _ABOVE_NOISE_DB, *_QUIET_DB)
        padded = np.pad(np.pad(is_quiet, _SHORTEST_FRAMES, constant_values=True), 1)
        starts, ends = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).T - _SHORTEST_FRAMES
        is_long = ends - starts >= _SHORTEST_FRAMES
        return Pauses(np.maximum(starts[is_long], 0), np.minimum(ends[is_long], len(frames)))

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def lengths_s(self) -> Floats:
        """The first and the last count as long, because speech surely stops there."""
        lengths = (self.ends - self.starts) / FRAMES_PER_S
        lengths[[0, -1]] = 1.0
        return lengths

    def stretch(self, first: int, last: int) -> tuple[int, int]:
        """Returns the first and the end frame of the speech between two pauses, with up to 0.3 s of each pause."""
        middles = (self.starts[[first, last]] + self.ends[[first, last]]) // 2
        start = max(middles[0] if first else 0, self.ends[first] - _MARGIN_FRAMES)
        end = min(middles[1] if last < len(self) - 1 else self.ends[last], self.starts[last] + _MARGIN_FRAMES)
        return int(start), int(end)
