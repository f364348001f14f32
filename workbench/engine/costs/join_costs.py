"""Join sub-costs, each of which estimates one way in which a join would be audible.

Two units that were neighbours in a recording need no join, and pay none of these costs.
"""

import numpy as np

from workbench.arrays import Bools, Floats, Ints
from workbench.engine.costs.join_codes import code_term
from workbench.engine.costs.join_terms import JoinSites, JoinTerm, Metric
from workbench.engine.costs.registry import Registry
from workbench.engine.units.context import Context
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0, SEMITONES_PER_LOG
from workbench.engine.units.needs import Needs

JOIN_COSTS: Registry[JoinSites, JoinTerm] = Registry()
_WINDOW_POINTS = 96


def _jump(sites: JoinSites, first_feature: int, weights: Floats | float, scale: Floats | Bools) -> JoinTerm:
    """Returns the term for the Euclidean distance across a join, over one feature for each of `weights`."""
    weights, rows = np.array(weights, np.float32, ndmin=1), (sites.ends, sites.starts)
    return JoinTerm(scale, Metric.EUCLIDEAN, sites.edge, sites.edge, weights, rows, first_feature)


@JOIN_COSTS.add("Spectral jump", "The distance between the cepstra on the two sides of a join.", Needs.EDGES)
def spectrum(sites: JoinSites) -> JoinTerm:
    return _jump(sites, CEPSTRA.start, sites.voice.models.cepstral_weights, sites.in_speech)


@JOIN_COSTS.add(
    "F0 jump",
    "The step in F0 at a join, where 1 is three semitones. It counts a quarter as much unless the phones on "
    "both sides are voiced.",
    Needs.EDGES,
)
def f0(sites: JoinSites) -> JoinTerm:
    scale = (0.25 + 0.75 * sites.voiced) * sites.in_speech
    return _jump(sites, LOG_F0, SEMITONES_PER_LOG / 3, scale)


@JOIN_COSTS.add(
    "F0 slope jump",
    "The difference between how fast F0 moves on the two sides of a voiced join, where 1 is a semitone in 20 ms.",
    Needs.SLOPES,
)
def f0_slope(sites: JoinSites) -> JoinTerm:
    weights = np.array([4 * SEMITONES_PER_LOG], np.float32)
    return JoinTerm(
        sites.voiced, Metric.EUCLIDEAN, sites.slope, sites.slope, weights, (sites.ends, sites.starts), LOG_F0
    )


@JOIN_COSTS.add("Energy jump", "The step in loudness at a join, where 1 is 10 dB.", Needs.EDGES)
def energy(sites: JoinSites) -> JoinTerm:
    return _jump(sites, ENERGY, 0.1, sites.in_speech)


@JOIN_COSTS.add(
    "Mahalanobis",
    "The distance across a join in the cepstra, the energy and the rates of change of both, with each feature "
    "divided by its standard deviation in the corpus.",
    Needs.EDGES | Needs.SLOPES,
)
def mahalanobis(sites: JoinSites) -> JoinTerm:
    models, used = sites.voice.models, slice(0, LOG_F0)
    before, after = (
        np.hstack([sites.edge[rows, used], sites.slope[rows, used]]) for rows in (sites.ends, sites.starts)
    )
    spread = np.concatenate([models.spread[used], models.slope_spread[used]])
    return JoinTerm(
        sites.in_speech, Metric.EUCLIDEAN, before, after, (1 / spread / len(spread) ** 0.5).astype(np.float32)
    )


@JOIN_COSTS.add(
    "Correlation",
    "One minus the correlation between the waveforms on the two sides of a join. It applies only to joins at "
    "the centre of a vowel.",
)
def correlation(sites: JoinSites) -> JoinTerm:
    # For windows of unit length, half the squared distance is one less the correlation.
    before, after = (_windows(sites, rows) for rows in (sites.ends, sites.starts))
    at_vowel_centre = sites.at_centre & sites.voice.phoneset.nuclei[sites.context[:, Context.PHONE]]
    return JoinTerm(at_vowel_centre, Metric.SQUARED, before, after, np.full(before.shape[1], 0.5**0.5, np.float32))


def _windows(sites: JoinSites, rows: Ints) -> Floats:
    """Returns the waveform for one median pitch period on each side of the start of each row.

    A row starts on a pitch mark wherever there is one nearby, so the windows of voiced speech are in phase.
    """
    voice, units = sites.voice, sites.units
    period = voice.rate / float(voice.models.f0_hz[1])
    offsets = np.linspace(-period, period, _WINDOW_POINTS).round().astype(np.int64)
    entries = voice.recordings[units.recording[rows]]
    centres = entries["audio_start"] + np.minimum(units.start[rows], entries["sample_count"] - 1 - offsets[-1]).clip(
        offsets[-1]
    )
    windows = voice.audio.take(centres[:, None] + offsets, mode="clip") * np.hanning(_WINDOW_POINTS).astype(np.float32)
    lengths = np.sqrt(np.einsum("ij,ij->i", windows, windows)) + 1e-6
    return np.asarray(windows * (np.sign(entries["gain"]) / lengths).astype(np.float32)[:, None])


@JOIN_COSTS.add(
    "Quantised jump",
    "An estimate of the spectral, F0 and energy jumps at a join together, made from a 16-bit code for each "
    "side. It lets an exported voice leave out the features that those three sub-costs read.",
    Needs.JOIN_CODES,
)
def codes(sites: JoinSites) -> JoinTerm:
    return code_term(sites)


@JOIN_COSTS.add(
    "Any join",
    "A fixed cost for every join that is not inside a pause. A higher weight gives longer unbroken stretches of "
    "recorded speech.",
)
def cut(sites: JoinSites) -> JoinTerm:
    return JoinTerm(sites.in_speech)


@JOIN_COSTS.add(
    "At a boundary",
    "A fixed cost for every join at a phone boundary, where the sound changes faster than at the centre of a phone.",
)
def boundary(sites: JoinSites) -> JoinTerm:
    return JoinTerm(~sites.at_centre)


@JOIN_COSTS.add(
    "In voicing", "A fixed cost for every join with voiced speech on both sides, where a join is easiest to hear."
)
def voicing(sites: JoinSites) -> JoinTerm:
    return JoinTerm(sites.voiced)
