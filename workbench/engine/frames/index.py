"""Finds the frames of a corpus that are nearest to a target.

The frames are clustered into cells by k-means, and only the nearest cells are searched. The result is therefore
approximate.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import frame_count
from workbench.dsp.kernel import kernel
from workbench.dsp.quantising.clustering import k_means, nearest_centres
from workbench.engine.units.features import CEPSTRA, ENERGY, FEATURE_COUNT, LOG_F0
from workbench.engine.voice import Voice
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, silent

_STAGE = "Indexing frames"
_FRAMES_PER_CELL = 500
_MOST_CELLS = 4096
_LOOKED_AT = 8000


@dataclass(frozen=True, eq=False)
class FrameIndex:
    scale: Floats
    """The factor for each feature, which balances F0, energy and the spectrum in the distance."""
    centres: Floats
    offsets: Ints
    """Cell `c` holds the frames from `offsets[c]` to `offsets[c + 1]` of the next two arrays."""
    places: Ints
    """Where each frame is: its recording's number shifted up by 32 bits, plus its own number in that recording."""
    features: Floats
    """The scaled features, as (FEATURE_COUNT, frames)."""

    def nearest(self, wanted: Floats, count: int, usable: Bools) -> tuple[Ints, Ints]:
        """Returns the places of up to `count` frames near each target, and the offsets at which each target's begin.

        Only recordings for which `usable` is true are considered.
        """
        wanted = np.ascontiguousarray(wanted * self.scale, np.float32)
        cells = np.argsort(np.square(self.centres).sum(axis=1) / 2 - wanted @ self.centres.T, axis=1)
        count = min(count, len(self.places))
        found = np.full((len(wanted), count), -1, np.int64)
        _nearest(self.features, self.places, self.offsets, usable, wanted, cells, max(_LOOKED_AT, 4 * count), found)
        return found[found >= 0], np.append(0, np.cumsum((found >= 0).sum(axis=1)))


def frame_index(voice: Voice, progress: Progress = silent) -> FrameIndex:
    """Returns the voice's index of frames, which is built on first use."""
    if not len(voice.frames):
        raise WorkbenchError("this voice was exported without its frames; export it with --preset frames, or with none")
    index = voice.derived.get(FrameIndex, lambda: _build(voice, progress))
    is_sound = voice.remember("frame index is sound", lambda: _fits(index, voice))
    if not is_sound:
        raise WorkbenchError("the voice's index of frames is damaged")
    return index


def _fits(index: FrameIndex, voice: Voice) -> bool:
    if (index.features.dtype, index.offsets.dtype, index.places.dtype) != tuple(map(np.dtype, ("f4", "i8", "i8"))):
        return False
    offsets, count = index.offsets, len(index.places)
    shapes = (index.features.shape, index.centres.shape, offsets[0], offsets[-1])
    expected = ((FEATURE_COUNT, count), (len(offsets) - 1, FEATURE_COUNT), 0, count)
    in_range = 0 <= index.places.min() <= index.places.max() < len(voice.names) << 32
    return bool(
        index.scale.shape == (FEATURE_COUNT,) and shapes == expected and (np.diff(offsets) >= 0).all() and in_range
    )


def _build(voice: Voice, progress: Progress) -> FrameIndex:
    scale = np.empty(FEATURE_COUNT, np.float32)
    scale[CEPSTRA] = 2.5 * voice.models.cepstral_weights
    scale[[ENERGY, LOG_F0]] = np.array([1.0, 0.4]) / voice.models.spread[[ENERGY, LOG_F0]]
    entries = voice.recordings
    counts = frame_count(entries["sample_count"], voice.rate) - 1
    recording = np.repeat(np.arange(len(entries)), counts)
    within = np.arange(len(recording)) - np.repeat(np.cumsum(counts) - counts, counts)
    rows = entries["frame_start"][recording] + within
    cell_count = int(np.clip(len(rows) // _FRAMES_PER_CELL, 1, _MOST_CELLS))
    centres = k_means(
        voice.frames[rows[:: max(len(rows) // (40 * cell_count), 1)]] * scale, cell_count, 8, _STAGE, progress
    )
    blocks = np.array_split(rows, len(rows) // 50_000 + 1)
    cells = np.concatenate(
        [nearest_centres(voice.frames[block] * scale, centres) for block in counted(blocks, _STAGE, progress)]
    )
    order = np.argsort(cells.astype(np.int16), kind="stable")
    features = np.empty((FEATURE_COUNT, len(rows)), np.float32)
    for first in range(0, len(rows), 50_000):
        features[:, first : first + 50_000] = (voice.frames[rows[order[first : first + 50_000]]] * scale).T
    offsets = np.append(0, np.cumsum(np.bincount(cells, minlength=cell_count)))
    return FrameIndex(scale, centres, offsets, (recording << 32 | within)[order], features)


@kernel
def _replace_worst(distances: Floats, places: Ints, distance: float, place: int) -> None:
    """Replaces the farthest frame in a heap, which the two arrays hold with the largest distance on top."""
    at = 0
    while 2 * at + 1 < len(distances):
        child = 2 * at + 1
        if child + 1 < len(distances) and distances[child + 1] > distances[child]:
            child += 1
        if distances[child] <= distance:
            break
        distances[at], places[at] = distances[child], places[child]
        at = child
    distances[at], places[at] = distance, place


@kernel
def _nearest(
    features: Floats, places: Ints, offsets: Ints, usable: Bools, wanted: Floats, cells: Ints, enough: int, found: Ints
) -> None:
    widest = 0
    for cell in range(len(offsets) - 1):
        widest = max(widest, offsets[cell + 1] - offsets[cell])
    squares, distances = np.empty(widest, np.float32), np.empty(found.shape[1], np.float32)
    for target in range(len(wanted)):
        distances[:] = np.inf
        looked_at = 0
        for cell in cells[target]:
            first, stop = offsets[cell], offsets[cell + 1]
            squares[: stop - first] = 0
            for feature in range(len(features)):
                values, value = features[feature, first:stop], wanted[target, feature]
                for at in range(len(values)):
                    squares[at] += (values[at] - value) * (values[at] - value)
            for at in range(stop - first):
                if squares[at] < distances[0] and usable[places[first + at] >> 32]:
                    _replace_worst(distances, found[target], squares[at], places[first + at])
            looked_at += stop - first
            if looked_at >= enough and distances[0] < np.inf:
                break
