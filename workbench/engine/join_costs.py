"""Join sub-costs: how audible a join would be. Units that were neighbours in a recording pay none of them."""

import numpy as np

from workbench.arrays import Bools, Floats
from workbench.engine.features import CEPSTRA, ENERGY, LOG_F0, SEMITONES_PER_LOG
from workbench.engine.registry import Registry
from workbench.engine.seams import JoinTerm, Metric, Seams

JOIN_COSTS: Registry[Seams, JoinTerm] = Registry()


def _jump(seams: Seams, features: slice, weights: Floats | float, scale: Floats | Bools) -> JoinTerm:
    before, after = seams.edges
    return JoinTerm(
        scale, Metric.EUCLIDEAN, before[:, features], after[:, features], np.array(weights, np.float32, ndmin=1)
    )


@JOIN_COSTS.add("Spectral jump", "The distance between the cepstra on the two sides of the join.")
def spectrum(seams: Seams) -> JoinTerm:
    return _jump(seams, CEPSTRA, seams.voice.models.cepstral_weights, seams.in_speech)


@JOIN_COSTS.add("F0 jump", "The step in F0, where 1 is three semitones. It counts a quarter across unvoiced phones.")
def f0(seams: Seams) -> JoinTerm:
    scale = (0.25 + 0.75 * seams.voiced) * seams.in_speech
    return _jump(seams, slice(LOG_F0, LOG_F0 + 1), SEMITONES_PER_LOG / 3, scale)


@JOIN_COSTS.add("Energy jump", "The step in loudness, where 1 is 10 dB.")
def energy(seams: Seams) -> JoinTerm:
    return _jump(seams, slice(ENERGY, ENERGY + 1), 0.1, seams.in_speech)


@JOIN_COSTS.add("Any join", "A fixed price for every join outside a pause: more gives longer runs.")
def cut(seams: Seams) -> JoinTerm:
    return JoinTerm(seams.in_speech)


@JOIN_COSTS.add("At a boundary", "An extra price for a join at a phone boundary, where sound changes fastest.")
def boundary(seams: Seams) -> JoinTerm:
    return JoinTerm(~seams.at_centre)


@JOIN_COSTS.add("In voicing", "An extra price for a join in voiced speech, where it is easiest to hear.")
def voicing(seams: Seams) -> JoinTerm:
    return JoinTerm(seams.voiced)
