"""MUSHRA's loop region, a part of a sentence that is repeated in whichever version the listener picks.

Versions of a sentence differ in length, so the region is given in percent of each. That keeps it on about the same
words, and shows no time by which a system could be known. The page's `loop.js` does the same in a browser.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats

STEP_PERCENT, NARROWEST_PERCENT = 2, 4
_FADE_S = 0.01
_GAP_S = 0.1
"""Without a gap, the loop's end would run into its start, and that could be taken for a bad join."""
_SILENCE = 4 / 32768
"""Above the dither of an exported sound, so that the silence that was added around a stimulus is not counted."""


@dataclass(frozen=True)
class Region:
    start_percent: int = 0
    end_percent: int = 100

    def with_start(self, percent: int) -> "Region":
        return Region(min(max(percent, 0), self.end_percent - NARROWEST_PERCENT), self.end_percent)

    def with_end(self, percent: int) -> "Region":
        return Region(self.start_percent, max(min(percent, 100), self.start_percent + NARROWEST_PERCENT))


def loop_turn(samples: Floats, rate: int, region: Region) -> Floats:
    """Returns one turn of the loop: the region, with a raised-cosine fade at both ends, and then a short gap."""
    sounding = np.flatnonzero(np.abs(samples) > _SILENCE)
    whole = samples[sounding[0] : sounding[-1] + 1] if len(sounding) else samples
    start, end = (round(len(whole) * percent / 100) for percent in (region.start_percent, region.end_percent))
    part = whole[start:end].copy()
    fade = np.sin(np.linspace(0, np.pi / 2, min(round(_FADE_S * rate), len(part) // 2), endpoint=False)) ** 2
    part[: len(fade)] *= fade
    part[len(part) - len(fade) :] *= fade[::-1]
    return np.pad(part, (0, round(_GAP_S * rate)))
