"""The audio of a diphone dictionary as a voice file stores it, at 4 bits a sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Ints
from workbench.dsp.quantising.codec import decode, encode, to_nibbles
from workbench.progress import Progress, counted, silent


@dataclass(frozen=True, eq=False)
class PackedAudio:
    """Compressed audio, in which each unit has a linear predictor and a codebook of its own."""

    nibbles: Ints
    """The codes of all units end to end, two to a byte."""
    lengths: Ints
    """The length of each unit in samples."""
    predictors: Ints
    codebooks: Ints


def pack_audio(units: Sequence[Ints], progress: Progress = silent) -> PackedAudio:
    """Compresses the 16-bit samples of each unit. The compression is lossy."""
    coded = [encode(samples) for samples in counted(units, "Compressing diphones", progress)]
    return PackedAudio(
        to_nibbles(np.concatenate([unit.codes for unit in coded])),
        np.array([len(samples) for samples in units], np.int32),
        np.stack([unit.predictor for unit in coded]),
        np.stack([unit.codebook for unit in coded]),
    )


def unpack_audio(packed: PackedAudio) -> Ints:
    """Returns the 16-bit samples of all units, end to end. Raises `ValueError` if the arrays do not fit together."""
    return decode(packed.nibbles, packed.lengths, packed.predictors, packed.codebooks)
