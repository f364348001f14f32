"""Makes allowances for a recording that sounds unlike the rest, so that its text is not blamed for its sound.

Noise, another microphone or another speaker makes every text fit badly. Such a recording is heard again with its
formants moved and its features brought to the corpus's distribution, and gets the benefit of the doubt.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from workbench.align.acoustics import Acoustics
from workbench.align.matching.rivalry import Scale
from workbench.align.observations import ENERGY
from workbench.arrays import Floats, Ints
from workbench.dsp.cepstra import log_power_curves

NOISY_DB = -32.0
"""A recording whose `floor_db` is above this has lost its weak consonants in noise."""
_WARPS = (1.0, 0.77, 0.87, 1.15, 1.3)
_LEAST_GAIN = 0.2
"""Among several hearings one is always better by chance, so a hearing counts only if it is better by this much."""


def floor_db(frames: Floats) -> float:
    """Returns the energy of a recording's quietest moments, relative to its speech."""
    return float(np.quantile(frames[:, ENERGY], 0.03))


def usual_values(recordings: Sequence[Floats]) -> Floats:
    """Returns a sample of the recordings' cepstra and energies, with each column sorted."""
    return np.sort(np.concatenate([frames[::5, : ENERGY + 1] for frames in recordings]), axis=0)


def fairest(
    plain: Scale, acoustics: Acoustics, frames: Floats, phones: Ints, decoys: Sequence[Ints], usual: Floats | None
) -> Scale:
    """Returns the hearing of the recording that suits the phones best, which is `plain` unless another is far better.

    `usual` comes from `usual_values`. Without it only the formants are moved.
    """
    best = min((Scale.of(acoustics, each, decoys) for each in _adapted(frames, usual)), key=lambda s: s.misfit(phones))
    return best if best.misfit(phones) < plain.misfit(phones) - _LEAST_GAIN else plain


def _adapted(frames: Floats, usual: Floats | None) -> Iterator[Floats]:
    for warp in _WARPS:
        values = np.column_stack([frames[:, :ENERGY] @ _warping(warp), frames[:, ENERGY]])
        if usual is not None:
            ranks = values.argsort(axis=0).argsort(axis=0)
            values = np.take_along_axis(usual, (2 * ranks + 1) * len(usual) // (2 * len(values)), axis=0)
        yield values


@cache
def _warping(factor: float) -> Floats:
    """Returns the matrix that turns cepstra into those of the same spectrum with its frequencies times `factor`."""
    hz = 700 * np.expm1(np.linspace(np.log1p(100 / 700), np.log1p(7200 / 700), 100))
    with_level = np.vstack([log_power_curves(hz), np.ones(len(hz))])
    return np.asarray((log_power_curves(hz / factor) @ np.linalg.pinv(with_level))[:, :ENERGY], np.float32)
