"""Traces which phones the chosen frames were recorded in."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.frames.candidates import half_phone_rows
from workbench.engine.units.context import Context
from workbench.engine.waveform.synthesis import Synthesis


@dataclass(frozen=True, eq=False)
class Provenance:
    """The phone that each output frame was meant to be, and the phone it came from.

    Positions run from 0 at the start of a phone to 1 at its end.
    """

    target_phone: Ints
    target_position: Floats
    source_phone: Ints
    source_position: Floats

    def shares(self, phone: int) -> list[tuple[int, float]]:
        """Returns the phones that supplied the frames for a target phone, each with its share, the largest first."""
        sources, counts = np.unique(self.source_phone[self.target_phone == phone], return_counts=True)
        return [(int(sources[at]), float(counts[at] / counts.sum())) for at in np.argsort(-counts, kind="stable")]


def trace_frames(syntheses: Iterable[Synthesis]) -> Provenance:
    """Returns the provenance of every frame in sentences that were spoken with the frames scheme."""
    parts = []
    for synthesis in syntheses:
        pool, voice = synthesis.pool, synthesis.voice
        phone, chosen = pool.targets.phone, pool.rows[synthesis.path.candidates]
        first, stop = np.searchsorted(phone, phone), np.searchsorted(phone, phone, side="right")
        middle = (pool.units.start[chosen] + pool.units.start[chosen + 1]) // 2
        rows = half_phone_rows(voice, pool.units.recording[chosen], middle) & ~1
        start, end = voice.units.start[rows], voice.units.start[rows + 2]
        target_position = (np.arange(len(phone)) + 0.5 - first) / (stop - first)
        source_position = (middle - start) / np.maximum(end - start, 1)
        target_phone, source_phone = pool.targets.context[:, Context.PHONE], voice.units.context[rows, Context.PHONE]
        parts.append((target_phone, target_position, source_phone, source_position))
    return Provenance(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
