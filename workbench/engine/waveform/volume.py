"""Changes the volume of speech without letting it clip."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.targets.table import Targets
from workbench.engine.units.context import is_spoken

HIGHEST_PEAK = 0.99
_BLOCK_S = 0.01
_NOTICED_DB = 1.0


def phone_gains(targets: Targets, gains: Floats, bounds: Ints, length: int, rate: int) -> Floats:
    """Returns the gain of each sample, given that of each phone. A change takes a hundredth of a second.

    The second half of a pause already has the gain of what follows it.
    """
    is_lead_in = ~is_spoken(targets.context) & (np.diff(targets.phone, append=len(gains)) > 0)
    rows = gains[np.minimum(targets.phone + is_lead_in, len(gains) - 1)]
    ramp = np.minimum(np.diff(bounds) / 2, _BLOCK_S * rate / 2)
    knots = np.column_stack([bounds[:-1] + ramp, bounds[1:] - ramp]).ravel()
    return np.interp(np.arange(length), knots, np.repeat(rows, 2))


def amplified(samples: Floats, rate: int, gain: Floats | float) -> tuple[Floats, tuple[str, ...]]:
    """Returns samples times a gain, which may differ from sample to sample, and a notice if that could not be kept to.

    Around a peak that would clip, the gain is eased down for a few hundredths of a second.
    """
    wanted = (samples * gain).astype(np.float32)
    if np.abs(wanted).max(initial=0) <= HIGHEST_PEAK:
        return wanted, ()
    block = round(_BLOCK_S * rate)
    starts = np.arange(0, len(wanted), block)
    room = HIGHEST_PEAK / np.maximum(np.maximum.reduceat(np.abs(wanted), starts), HIGHEST_PEAK)
    # The gain at the edge of a block suits the blocks on both sides, so no line between two edges is too high.
    edges = np.minimum(np.append(room, 1), np.append(1, room))
    limited = (wanted * np.interp(np.arange(len(wanted)), np.append(starts, len(wanted)), edges)).astype(np.float32)
    lost_db = 10 * np.log10(np.mean(wanted**2) / np.mean(limited**2))
    return limited, ("The speech is less loud than was asked, because it would clip.",) * bool(lost_db > _NOTICED_DB)
