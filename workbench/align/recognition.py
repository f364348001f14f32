"""Phones for a recording that has no text: any phone may follow any other."""

import numpy as np

from workbench.align.acoustics import Acoustics, log_likelihood
from workbench.align.states import to_labels
from workbench.arrays import Floats, Ints
from workbench.dsp.kernel import kernel
from workbench.speech.phoneset import SILENCE, SILENCE_NUMBER, PhoneSet
from workbench.speech.segmentation import Segmentation

_PHONE_COST = 20.0
_NODES = 6
"""Two for each state, so that no phone is shorter than 30 ms."""


def recognise(acoustics: Acoustics, frames: Floats, rate: int, sample_count: int, phoneset: PhoneSet) -> Segmentation:
    if len(frames) < _NODES:
        return Segmentation((0, sample_count), (SILENCE,))
    heard, plain = acoustics.hear(frames), acoustics.plain
    winners, starts = np.zeros((2, len(frames)), np.int64)
    scores = np.full((acoustics.phone_count, _NODES), -np.inf)
    entered = np.zeros(scores.shape, np.int64)
    _loop(
        heard.observed,
        heard.pause_scores,
        plain.means,
        plain.precisions,
        plain.log_peaks,
        scores,
        entered,
        winners,
        starts,
    )
    backwards = [len(frames)]
    while backwards[-1]:
        backwards.append(int(starts[backwards[-1] - 1]))
    edges = np.array(backwards[::-1])
    return to_labels(winners[edges[1:] - 1], edges, rate, sample_count, phoneset)


@kernel
def _loop(
    observed: Floats,
    pause_scores: Floats,
    means: Floats,
    precisions: Floats,
    log_peaks: Floats,
    scores: Floats,
    entered: Ints,
    winners: Ints,
    starts: Ints,
) -> None:
    """For each frame, the best phone to end there and the frame at which it began."""
    finished = 0.0
    for frame in range(len(observed)):
        entering, finished = finished - _PHONE_COST, -np.inf
        for phone in range(len(scores)):
            emission = float(pause_scores[frame])
            for node in range(_NODES - 1, -1, -1):
                if phone != SILENCE_NUMBER and node % 2:
                    emission = log_likelihood(observed, frame, means, precisions, log_peaks, 3 * phone + node // 2)
                arriving = scores[phone, node - 1] if node else entering
                if arriving > scores[phone, node]:
                    scores[phone, node], entered[phone, node] = arriving, entered[phone, node - 1] if node else frame
                scores[phone, node] += emission
            if scores[phone, -1] > finished:
                finished, winners[frame], starts[frame] = scores[phone, -1], phone, entered[phone, -1]
