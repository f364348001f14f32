"""Filters joined speech so that its spectrum and level have no step at joins, and come nearer to the targets."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.cepstra import formant_lowering
from workbench.dsp.kernel import kernel
from workbench.dsp.waveform.envelope_filter import filter_envelope
from workbench.dsp.waveform.repitch import MOST_RESAMPLED
from workbench.engine.costs.join_terms import present
from workbench.engine.search.lattice import Path
from workbench.engine.settings import SmoothingSettings
from workbench.engine.units.context import is_spoken
from workbench.engine.units.features import CEPSTRA, ENERGY, LOG_F0
from workbench.engine.waveform.concatenate import joins_among, source_rows

_LARGEST_ENERGY_DB = 9.0
_REACH_S = 0.035
"""How far to each side of a join the correction of its step reaches."""
_LIVELY_SHARES = np.interp(np.arange(ENERGY), [5, ENERGY], [0.5, 0])
"""How much of the pull to the target each cepstrum of a lively speaker takes. The higher ones also hold harmonics."""
_SWITCH_S = 0.002
"""The filter passes from one side's correction to the other's within this time of the join."""


@dataclass(frozen=True, eq=False)
class SpectralChange:
    """What is added to the features of the speech. Between knots, the change passes from one knot's to the next's."""

    knots: Ints
    """Sample positions. Each target row has three: just after its start, at its centre and just before its end."""
    features: Floats
    """The change in the cepstra and the energy at each knot."""

    def applied_to(self, samples: Floats, rate: int) -> Floats:
        """Returns the filtered speech."""
        return filter_envelope(samples, rate, self.knots, self.features[:, CEPSTRA], self.features[:, ENERGY])


def spectral_change(path: Path, bounds: Ints, settings: SmoothingSettings) -> SpectralChange:
    """Returns the change that draws each unit towards its target, and then closes the step at each join.

    The target rows begin at the samples in `bounds`. Pauses are not changed, and neither is the step between a pause
    and speech.
    """
    pool, rows = path.pool, source_rows(path)
    units, spoken, rate = pool.units, is_spoken(pool.targets.context), pool.voice.rate
    to_spectrum = _LIVELY_SHARES + pool.voice.models.steadiness * (1 - _LIVELY_SHARES)
    shares = np.append(settings.target_spectrum * to_spectrum, settings.target_energy).astype(np.float32)
    pull = (pool.targets.sound[:, :LOG_F0] - units.sound[rows, :LOG_F0]) * shares * spoken[:, None]

    is_join = joins_among(rows, spoken) & (settings.join_spectrum > 0)
    joins = np.flatnonzero(is_join)
    steps: Floats = np.zeros((0, LOG_F0), np.float32)
    if len(joins):
        edge = present(units.edge)
        steps = (edge[rows[joins]] - edge[rows[joins - 1] + 1])[:, :LOG_F0] * settings.join_spectrum

    starts, ends = bounds[:-1], bounds[1:]
    inset = np.minimum(round(_SWITCH_S * rate), (ends - starts) // 2)
    after_join, before_join = is_join * inset, np.append(is_join[1:], False) * inset
    knots = np.column_stack([starts + after_join, (starts + ends) // 2, ends - before_join]).ravel()
    features = np.empty((len(knots), LOG_F0), np.float32)
    _interpolate(knots, np.ascontiguousarray(pull, np.float32), features)
    _close_steps(knots, joins, np.ascontiguousarray(steps, np.float32), _REACH_S * rate, features)
    features[:, ENERGY] = np.clip(features[:, ENERGY], -_LARGEST_ENERGY_DB, _LARGEST_ENERGY_DB)
    is_pause_centre = np.repeat(~spoken, 3) & np.tile([False, True, False], len(spoken))
    features[is_pause_centre] = 0
    return SpectralChange(knots, features)


def keeping_formants(change: SpectralChange, path: Path, marks: Ints, log_f0_change: Floats) -> SpectralChange:
    """Returns the change with an addition that undoes in advance what `repitch` will do to the formants.

    That step makes small changes of F0 by resampling, which moves the formants as well, and so blurs vowels. The
    addition is worked out from each unit's cepstra, which describe the formants well only for an even speaker.
    """
    limit, pool = np.log(MOST_RESAMPLED), path.pool
    shifts = np.interp(change.knots, (marks[1:] + marks[:-1]) / 2, np.clip(log_f0_change, -limit, limit), 0, 0)
    features = change.features.copy()
    cepstra = np.repeat(pool.units.sound[source_rows(path), CEPSTRA], 3, axis=0) + features[:, CEPSTRA]
    features[:, CEPSTRA] += (pool.voice.models.steadiness * shifts[:, None]) * (cepstra @ formant_lowering())
    return SpectralChange(change.knots, features)


@kernel
def _interpolate(knots: Ints, at_centres: Floats, into: Floats) -> None:
    """Draws straight lines between the values at the centres of the rows."""
    for knot in range(len(knots)):
        row = knot // 3
        other = min(max(row + knot % 3 - 1, 0), len(at_centres) - 1)
        distance = knots[3 * other + 1] - knots[3 * row + 1]
        share = np.float32((knots[knot] - knots[3 * row + 1]) / distance if distance else 0.0)
        for feature in range(into.shape[1]):
            own = at_centres[row, feature]
            into[knot, feature] = own + share * (at_centres[other, feature] - own)


@kernel
def _close_steps(knots: Ints, joins: Ints, steps: Floats, reach: float, into: Floats) -> None:
    """Adds half of each step to the knots before its join, and takes half from those after it, less with distance."""
    for number in range(len(joins)):
        for direction in (-1, 1):
            knot = nearest = 3 * joins[number] - (direction < 0)
            while 0 <= knot < len(knots) and abs(knots[knot] - knots[nearest]) < reach:
                share = np.float32(-0.5 * direction * (1 - abs(knots[knot] - knots[nearest]) / reach))
                for feature in range(into.shape[1]):
                    into[knot, feature] += share * steps[number, feature]
                knot += direction
