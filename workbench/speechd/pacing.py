"""Gives a spoken sentence the speed and pitch that the listener has set.

Shortening everything alike leaves too little of the short sounds. So in fast speech, pauses and long phones give up
more of their time, and the whole takes as long as it would otherwise.
"""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.dsp.waveform.psola import psola
from workbench.engine.units.context import is_spoken
from workbench.engine.waveform.synthesis import Synthesis

_LEAD_IN_S = 0.01
"""How much of the pause before a message is kept, and faded in."""
_AUDIBLE = 0.02
"""The share of a sentence's peak at which its sound is taken to have begun."""


@dataclass(frozen=True, eq=False)
class Paced:
    samples: Floats
    old_bounds: Ints
    new_bounds: Ints
    """The samples at which the phones begin, before and after. One that was cut off begins before 0."""

    def sample_at(self, old_sample: float) -> int:
        return max(0, round(np.interp(old_sample, self.old_bounds, self.new_bounds)))


def paced(synthesis: Synthesis, speed: float, pitch: float, starts_at_once: bool) -> Paced:
    """Returns the speech changed by TD-PSOLA. `starts_at_once` cuts off the silence before it, unless it has breaks."""
    samples, rate, sentence = synthesis.samples, synthesis.rate, synthesis.plan.sentence
    old = new = np.round(synthesis.phone_bounds_s * rate).astype(np.int64)
    if (speed, pitch) != (1, 1):
        durations = fast_durations(np.diff(old).astype(float), ~is_spoken(synthesis.plan.context), speed)
        new = np.round(np.append(0, np.cumsum(durations))).astype(np.int64)
        samples, _ = psola(samples, rate, synthesis.marks, old, new, f0_ratio=np.full(2, pitch))
    if not starts_at_once or (sentence and sentence.pauses):
        return Paced(samples, old, new)
    # A first phone such as /p/ begins with silence too, but a weak one such as /f/ must not be taken for silence.
    first = np.abs(samples[new[1] : (new[1] + new[2]) // 2])
    onset = new[1] + np.argmax(np.append(first > _AUDIBLE * np.abs(samples).max(), True))
    lead_in = min(round(_LEAD_IN_S * rate), int(onset))
    kept = samples[onset - lead_in :].copy()
    kept[:lead_in] *= np.linspace(0, 1, lead_in)
    return Paced(kept, old, new - (onset - lead_in))


def fast_durations(durations: Floats, is_pause: Bools, speed: float) -> Floats:
    """Returns the phones' durations at `speed` times the usual speed. Slow speech is stretched evenly."""
    if speed <= 1:
        return durations / speed
    # The exponent is 1 at the usual speed, and evens the durations out more as the speed rises.
    shares = durations ** (speed**-0.5) * np.where(is_pause, 1 / speed, 1)
    return np.asarray(shares * (durations.sum() / speed / shares.sum()))
