"""One speaker's phone models: a Gaussian for each state, whose mean leans towards the neighbouring phone."""

from dataclasses import dataclass

import numpy as np

from workbench.align.observations import observe
from workbench.align.states import States
from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import inlined, kernel


@dataclass(frozen=True, eq=False)
class Gaussians:
    """Diagonal, one to a row. Log-likelihoods leave out the constant that all share."""

    means: Floats
    precisions: Floats
    log_peaks: Floats

    @staticmethod
    def of(means: Floats, variances: Floats) -> "Gaussians":
        log_peaks = -0.5 * np.log(variances).sum(axis=1)
        return Gaussians(*(np.ascontiguousarray(part, np.float32) for part in (means, 1 / variances, log_peaks)))

    def best(self, observed: Floats) -> tuple[Floats, Ints]:
        """For each frame, the highest log-likelihood and the row that gives it."""
        scores, rows = np.empty(len(observed), np.float32), np.zeros(len(observed), np.int64)
        _best_scores(observed, self.means, self.precisions, self.log_peaks, scores, rows)
        return scores, rows


@dataclass(frozen=True, eq=False)
class Heard:
    """A recording made ready for scoring."""

    observed: Floats
    pause_scores: Floats
    pause_distances: Floats


@dataclass(frozen=True, eq=False)
class Acoustics:
    projection: Floats
    """From spliced frames to the directions that tell states apart, in which a typical state has variance 1."""
    plain: Gaussians
    """The states without context, in row `3 * phone + part`."""
    pauses: Gaussians
    """The kinds of silence: room noise, breath, nothing at all."""
    shifts: Floats
    """What contexts add to a state's mean. Row 0 adds nothing."""
    shift_rows: Ints
    """(phones * 3, phones + 1): the row of `shifts` for a state in a context. The last column is for no context."""

    def hear(self, frames: Floats) -> Heard:
        observed = observe(frames, self.projection)
        scores, rows = self.pauses.best(observed)
        return Heard(observed, scores, 2 * (self.pauses.log_peaks[rows] - scores))

    def gaussians(self, states: States) -> Gaussians:
        rows, plain = 3 * states.phones + states.parts, self.plain
        means = plain.means.take(rows, axis=0) + self.shifts.take(self.shift_rows[rows, states.contexts], axis=0)
        return Gaussians(means, plain.precisions.take(rows, axis=0), plain.log_peaks[rows])

    @property
    def phone_count(self) -> int:
        return len(self.shift_rows) // 3


@inlined
def log_likelihood(
    observed: Floats, frame: int, means: Floats, precisions: Floats, log_peaks: Floats, row: int
) -> float:
    """Of one frame under one row of some `Gaussians`, for use in kernels."""
    distance = np.float32(0)
    for axis in range(observed.shape[1]):
        gap = observed[frame, axis] - means[row, axis]
        distance += gap * gap * precisions[row, axis]
    return float(log_peaks[row] - 0.5 * distance)


@kernel
def _best_scores(
    observed: Floats, means: Floats, precisions: Floats, log_peaks: Floats, scores: Floats, rows: Ints
) -> None:
    for frame in range(len(observed)):
        best = -np.inf
        for row in range(len(means)):
            score = log_likelihood(observed, frame, means, precisions, log_peaks, row)
            if score > best:
                best, rows[frame] = score, row
        scores[frame] = best
