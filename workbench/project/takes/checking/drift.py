"""Notices when the level, pitch, pace or tone of several takes in a row has moved away from the first recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.cepstra import log_power_curves
from workbench.dsp.framing import FRAMES_PER_S
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0, SEMITONES_PER_LOG
from workbench.project.takes.checking.finding import Concern, Finding

LEVEL, PITCH, PACE, TONE = range(4)
"""The places in a delivery, which is a row of numbers. They are in dB, semitones, log phones a second, and dB."""
RECENT_COUNT = 5
_FEWEST_RECENT, _FEWEST_EARLIER = 3, 5
_LEAST_GAPS = np.array([4.0, 1.8, 0.14, 3.5])
_LEAST_SPREADS = np.array([1.0, 0.6, 0.07, 1.5])
_LOUD_DB, _SPOKEN_DB = -12.0, -25.0
_ADVICE = (
    (Concern.LEVEL, "{gap:.0f} dB {way}", "quieter", "louder", "Check your distance and the input level."),
    (Concern.PITCH, "{gap:.0f} semitones {way}", "lower", "higher", "Hear an early one, and match its pitch."),
    (Concern.PACE, "{percent:.0f}% {way}", "slower", "faster", "Hear an early one, and match its pace."),
    (Concern.TONE, "{way}", "duller", "brighter", "Check that the microphone and its place are the same."),
)


def measure_delivery(frames: Floats, level_db: float, phone_count: int) -> Floats:
    """Returns a recording's level, pitch, pace and tone. The pace is NaN if the number of its phones is given as 0."""
    loud = frames[frames[:, ENERGY] > _LOUD_DB]
    spoken_s = np.count_nonzero(frames[:, ENERGY] > _SPOKEN_DB) / FRAMES_PER_S
    high, low = (log_power_curves(np.geomspace(*hz, 12)).mean(axis=1) for hz in ((2000, 6500), (150, 900)))
    tone_db = 10 / np.log(10) * np.median(loud[:, CEPSTRA] @ (high - low))
    pace = np.log(phone_count / spoken_s) if phone_count else np.nan
    return np.array([level_db, SEMITONES_PER_LOG * np.median(loud[:, LOG_F0]), pace, tone_db])


@dataclass(frozen=True, eq=False)
class UsualDelivery:
    """The middle and the spread of each measure in the first recordings. They are NaN where too few have it."""

    middles: Floats
    spreads: Floats
    count: int

    @staticmethod
    def of(deliveries: Sequence[Floats]) -> "UsualDelivery":
        middles, spreads = np.full((2, len(_ADVICE)), np.nan)
        for measure, values in enumerate(np.reshape(deliveries, (-1, len(_ADVICE))).T):
            if len(values := values[~np.isnan(values)]) >= _FEWEST_EARLIER:
                middles[measure] = np.median(values)
                spreads[measure] = 1.48 * np.median(np.abs(values - middles[measure]))
        return UsualDelivery(middles, np.maximum(spreads, _LEAST_SPREADS), len(deliveries))

    def drift(self, recent: Sequence[Floats]) -> Iterator[Finding]:
        """Gives advice on each measure in which the recent takes, of which the newest is last, lie to one side."""
        if len(recent) < _FEWEST_RECENT or not self.count:
            return
        gaps = np.array(recent) - self.middles
        limits = np.maximum(_LEAST_GAPS, 2.8 * self.spreads * np.sqrt(1 / len(recent) + 1 / self.count))
        for measure, (concern, amount, less, more, remedy) in enumerate(_ADVICE):
            gap = float(np.median(gaps[:, measure]))
            do_all_lean = (np.sign(gap) * gaps[-_FEWEST_RECENT:, measure] > limits[measure] / 3).all()
            if abs(gap) > limits[measure] and do_all_lean:
                change = amount.format(gap=abs(gap), percent=100 * abs(np.expm1(gap)), way=more if gap > 0 else less)
                yield Finding(concern, f"Your last takes are {change} than the first recordings. {remedy}", False)
