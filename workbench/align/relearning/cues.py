"""Describes the sound at each place to which a boundary might move."""

from dataclasses import dataclass

import numpy as np

from workbench.align.observations import ENERGY, FLOOR_DB
from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S
from workbench.speech.segmentation import Segmentation

REACH_FRAMES = 14
MOVES = np.arange(-REACH_FRAMES, REACH_FRAMES + 1)
"""The moves that are considered for every boundary, in frames. Later is positive."""
CUE_COUNT = 38
_TRACKS = [ENERGY, 0, 1, 2]
"""The columns that are followed one by one: the energy, and the cepstra that give the spectrum's broad shape."""
_DB_PER_UNIT = 6.0


@dataclass(frozen=True, eq=False)
class Cues:
    """The measurements for each inner boundary of a recording, and each of `MOVES`."""

    values: Floats
    """(boundaries, moves, CUE_COUNT)."""
    is_possible: Bools
    """(boundaries, moves): false where the move would leave the recording."""


def measure_cues(frames: Floats, labels: Segmentation, rate: int) -> Cues:
    """Returns what a labeller looks at: how sharply the sound changes, and how far it has come between two phones."""
    sound = np.array(frames[:, : ENERGY + 1], np.float32)
    sound[:, ENERGY] = np.maximum(sound[:, ENERGY], FLOOR_DB) / _DB_PER_UNIT
    edges = np.rint(np.array(labels.bounds) * FRAMES_PER_S / rate + 0.25).astype(np.int64)
    places = edges[1:-1, None] + MOVES
    is_possible = ((places > 0) & (places < len(sound))) | (MOVES == 0)
    places = places.clip(0, len(sound) - 1)
    parts = (_moves(edges), _changes(sound)[places], _progress(sound, edges, places))
    values = np.concatenate(parts, axis=2, dtype=np.float32)
    return Cues(values - values.mean(axis=1, keepdims=True), is_possible)


def _moves(edges: Ints) -> Floats:
    """Returns cues of the move itself: its size and direction, and the lengths that it leaves to the two phones."""
    lengths = np.diff(edges)[:, None]
    left, right = lengths[:-1] + MOVES, lengths[1:] - MOVES
    bumps = np.exp(-0.5 * ((MOVES[:, None] - np.arange(-6, 7, 3)) / 2) ** 2)
    own = np.column_stack([MOVES / 3, np.abs(MOVES) / 2, (MOVES / 6) ** 2, MOVES == 0, bumps])
    logs = [np.log(np.clip(each, 1, 60) / 14) for each in (left, right)]
    squeezed = np.minimum(np.minimum(left, right) - 3, 0) / 3
    by_length = np.stack([*logs, *np.square(logs), squeezed], axis=2)
    return np.concatenate([np.broadcast_to(own, (len(left), *own.shape)), by_length], axis=2, dtype=np.float32)


def _changes(sound: Floats) -> Floats:
    """Returns, for the start of each frame, how the sound after it differs from the sound before, over three spans."""
    margin, count = 8, len(sound)
    sums = np.cumsum(np.pad(sound, ((margin + 1, margin), (0, 0)), "edge"), axis=0, dtype=np.float64)

    def mean(first: int, stop: int) -> Floats:
        return np.asarray((sums[margin + stop :][:count] - sums[margin + first :][:count]) / (stop - first))

    def size(step: Floats) -> Floats:
        return np.asarray(np.log(np.linalg.norm(step[:, :ENERGY], axis=1) + 0.2) * 2)

    steps = [mean(0, span) - mean(-span, 0) for span in (1, 3, 6)]
    earlier, later = mean(-3, 0) - mean(-6, -3), mean(3, 6) - mean(0, 3)
    columns = [size(step) for step in (*steps, earlier, later)]
    columns += [np.arcsinh(2 * step[:, ENERGY]) for step in (steps[0], steps[2], earlier, later)]
    columns += [np.arcsinh(2 * steps[1][:, _TRACKS]), np.abs(np.arcsinh(2 * steps[1][:, ENERGY]))]
    return np.column_stack([*columns, mean(-1, 1)[:, _TRACKS]]).astype(np.float32)


def _progress(sound: Floats, edges: Ints, places: Ints) -> Floats:
    """Returns how far the spectrum and the energy have come, from the middle of one phone to that of the next."""
    quarters = edges[:-1, None] + np.diff(edges)[:, None] * np.array([2, 3, 4]) // 6
    middles = sound[quarters.clip(0, len(sound) - 1)].mean(axis=1)
    here = (sound[places] + sound[np.maximum(places - 1, 0)]) / 2 - middles[:-1, None]
    way, columns = np.diff(middles, axis=0), []
    for part in (slice(0, ENERGY), slice(ENERGY, None)):
        along = np.einsum("bmc,bc->bm", here[:, :, part], way[:, part])
        share = np.clip(along / (np.square(way[:, part]).sum(axis=1, keepdims=True) + 0.1), -0.25, 1.25) - 0.5
        columns += [2 * share, 4 * np.abs(share), -np.cumsum(share, axis=1) / 2]
    return np.stack(columns, axis=2)
