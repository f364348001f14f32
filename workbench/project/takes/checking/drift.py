"""Notices when the level, pitch, pace or tone of several takes in a row has moved away from the first recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.cepstra import log_power_curves
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0, SEMITONES_PER_LOG
from workbench.project.takes.checking.finding import Concern, Finding

LEVEL, PITCH, PACE, TONE = range(4)
"""The places in a delivery, which is a row of numbers. They are in dB, semitones, log phones a second, and dB."""
RECENT_COUNT, REMEMBERED_COUNT = 5, 12
"""Pace varies so much between sentences that it is judged over all the remembered takes as well as the recent ones."""
_FEWEST_RECENT, _FEWEST_EARLIER = 3, 5
_LEAST_GAPS = np.array([4.0, 1.8, 0.13, 3.5])
_LEAST_SPREADS = np.array([1.0, 0.6, 0.07, 1.5])
_LOUD_DB = -12.0
_ADVICE = (
    (Concern.LEVEL, "{gap:.0f} dB {way}", "quieter", "louder", "Check your distance and the input level."),
    (Concern.PITCH, "{gap:.0f} semitones {way}", "lower", "higher", "Hear an early one, and match its pitch."),
    (Concern.PACE, "{percent:.0f}% {way}", "slower", "faster", "Hear an early one, and match its pace."),
    (Concern.TONE, "{way}", "duller", "brighter", "Check that the microphone and its place are the same."),
)


def measure_delivery(frames: Floats, level_db: float, pace: float) -> Floats:
    """Returns a recording's level, pitch, pace and tone. The pace is the one given, which may be NaN."""
    loud = frames[frames[:, ENERGY] > _LOUD_DB]
    high, low = (log_power_curves(np.geomspace(*hz, 12)).mean(axis=1) for hz in ((2000, 6500), (150, 900)))
    tone_db = 10 / np.log(10) * np.median(loud[:, CEPSTRA] @ (high - low))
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
        for measure, (concern, amount, less, more, remedy) in enumerate(_ADVICE):
            gap = self._lasting_gap(gaps[-RECENT_COUNT:, measure], measure)
            if not gap and measure == PACE:
                gap = self._lasting_gap(gaps[:, measure], measure)
            if gap:
                change = amount.format(gap=abs(gap), percent=100 * abs(np.expm1(gap)), way=more if gap > 0 else less)
                yield Finding(concern, f"Your last takes are {change} than the first recordings. {remedy}", False)

    def _lasting_gap(self, gaps: Floats, measure: int) -> float:
        """Returns the middle of the gaps if chance does not explain it and the newest takes share it, and else 0."""
        limit = max(_LEAST_GAPS[measure], 2.8 * self.spreads[measure] * np.sqrt(1 / len(gaps) + 1 / self.count))
        gap = float(np.median(gaps))
        newest = np.sign(gap) * gaps[-_FEWEST_RECENT:]
        if measure == PACE:
            do_newest_lean = newest.mean() > limit / 2 and np.median(newest) > limit / 2
        else:
            do_newest_lean = (newest > limit / 3).all()
        return gap if abs(gap) > limit and do_newest_lean else 0.0
