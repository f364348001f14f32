"""Join sub-costs: how audible a join would be. Units that were neighbours in a recording pay none of them."""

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
    weights, rows = np.array(weights, np.float32, ndmin=1), (sites.ends, sites.starts)
    return JoinTerm(scale, Metric.EUCLIDEAN, sites.edge, sites.edge, weights, rows, first_feature)


@JOIN_COSTS.add("Spectral jump", "The distance between the cepstra on the two sides of the join.", Needs.EDGES)
def spectrum(sites: JoinSites) -> JoinTerm:
    return _jump(sites, CEPSTRA.start, sites.voice.models.cepstral_weights, sites.in_speech)


@JOIN_COSTS.add(
    "F0 jump", "The step in F0, where 1 is three semitones. It counts a quarter across unvoiced phones.", Needs.EDGES
)
def f0(sites: JoinSites) -> JoinTerm:
    scale = (0.25 + 0.75 * sites.voiced) * sites.in_speech
    return _jump(sites, LOG_F0, SEMITONES_PER_LOG / 3, scale)


@JOIN_COSTS.add("Energy jump", "The step in loudness, where 1 is 10 dB.", Needs.EDGES)
def energy(sites: JoinSites) -> JoinTerm:
    return _jump(sites, ENERGY, 0.1, sites.in_speech)


@JOIN_COSTS.add(
    "Mahalanobis",
    "The distance over cepstra, power and the deltas of both, each scaled by its spread.",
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
    "Correlation", "At vowel centres: one less the correlation of the waveforms around the two pitch marks."
)
def correlation(sites: JoinSites) -> JoinTerm:
    # For windows of unit length, half the squared distance is one less the correlation.
    before, after = (_windows(sites, rows) for rows in (sites.ends, sites.starts))
    at_vowel_centre = sites.at_centre & sites.voice.phoneset.nuclei[sites.context[:, Context.PHONE]]
    return JoinTerm(at_vowel_centre, Metric.SQUARED, before, after, np.full(before.shape[1], 0.5**0.5, np.float32))


def _windows(sites: JoinSites, rows: Ints) -> Floats:
    """Two typical periods about the start of each row, which is on a pitch mark wherever there is one."""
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
    "Stands in for the spectral, F0 and energy jumps, from a 16-bit code on each side.",
    Needs.JOIN_CODES,
)
def codes(sites: JoinSites) -> JoinTerm:
    return code_term(sites)


@JOIN_COSTS.add("Any join", "A fixed price for every join outside a pause: more gives longer runs.")
def cut(sites: JoinSites) -> JoinTerm:
    return JoinTerm(sites.in_speech)


@JOIN_COSTS.add("At a boundary", "An extra price for a join at a phone boundary, where sound changes fastest.")
def boundary(sites: JoinSites) -> JoinTerm:
    return JoinTerm(~sites.at_centre)


@JOIN_COSTS.add("In voicing", "An extra price for a join in voiced speech, where it is easiest to hear.")
def voicing(sites: JoinSites) -> JoinTerm:
    return JoinTerm(sites.voiced)
