"""Which way up a recording is. At polarity +1 the glottal closures are positive pulses in the residual."""

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.excitation import HOP, Excitation, find_excitation


def polarity_evidence(samples: Floats, rate: int, f0: Floats) -> float:
    """Positive for polarity +1. It grows with the amount of voiced speech, so sum it over a corpus."""
    return excitation_evidence(find_excitation(samples, rate, f0), f0)


def excitation_evidence(excitation: Excitation, f0: Floats) -> float:
    """`polarity_evidence` for a caller who has the excitation already."""
    pulses = np.diff(excitation.residual.reshape(-1, HOP)[f0 > 0])
    squares = pulses * pulses
    return float(np.sum((squares * pulses).mean(axis=1) / (squares.mean(axis=1) ** 1.5 + 1e-20)))
