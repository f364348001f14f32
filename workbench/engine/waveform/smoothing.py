"""Hides the joins in spliced speech, and keeps an account of where and how much the sound was changed."""

from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.cepstra import envelope_change_db
from workbench.dsp.waveform.repitch import repitch
from workbench.engine.search.lattice import Path
from workbench.engine.settings import SmoothingSettings
from workbench.engine.units.features import CEPSTRA, ENERGY, SEMITONES_PER_LOG
from workbench.engine.waveform.concatenate import Waveform
from workbench.engine.waveform.smooth_pitch import pitch_change
from workbench.engine.waveform.smooth_spectrum import SpectralChange, keeping_formants, spectral_change


@dataclass(frozen=True, eq=False)
class Curve:
    """A quantity that varies along a sentence."""

    rows: Floats
    """The place of each value, counted in target rows: 2.5 is the middle of the third. Changes of timing keep these."""
    values: Floats


@dataclass(frozen=True, eq=False)
class Changes:
    """What smoothing did to one sentence. A curve is empty if that kind of smoothing was off."""

    _bounds: Ints
    _spectral: SpectralChange | None = None
    _marks: Ints | None = None
    _log_f0: Floats | None = None

    @property
    def spectrum_db(self) -> Curve:
        """The root mean square, over the mel bands, of the change in the spectral envelope."""
        spectral = self._spectral
        return self._curve(spectral.knots, envelope_change_db(spectral.features[:, CEPSTRA])) if spectral else _NONE

    @property
    def energy_db(self) -> Curve:
        return self._curve(self._spectral.knots, self._spectral.features[:, ENERGY]) if self._spectral else _NONE

    @property
    def semitones(self) -> Curve:
        """The change in F0, with a value for each gap between pitch marks."""
        if self._marks is None or self._log_f0 is None:
            return _NONE
        return self._curve((self._marks[1:] + self._marks[:-1]) // 2, self._log_f0 * SEMITONES_PER_LOG)

    def _curve(self, samples: Ints, values: Floats) -> Curve:
        return Curve(np.interp(samples, self._bounds, np.arange(len(self._bounds))), values)


_NONE = Curve(np.zeros(0), np.zeros(0))


def smooth(spliced: Waveform, path: Path, settings: SmoothingSettings) -> tuple[Waveform, Changes]:
    """Returns the speech after the filter and then TD-PSOLA, as far as the settings and the plan ask for them."""
    rate, samples, bounds, spectral = path.pool.voice.rate, spliced.samples, spliced.bounds, None
    if settings.join_spectrum or settings.target_spectrum or settings.target_energy:
        spectral = spectral_change(path, bounds, settings)
    if not (settings.join_pitch or settings.target_pitch) and path.pool.targets.plan.forced_f0 is None:
        samples = spectral.applied_to(samples, rate) if spectral else samples
        return Waveform(samples, bounds, spliced.find_marks), Changes(bounds, spectral)
    marks = spliced.find_marks()
    log_f0 = pitch_change(path, bounds, marks, settings)
    if spectral:
        applied = keeping_formants(spectral, path, marks, log_f0) if len(log_f0) else spectral
        samples = applied.applied_to(samples, rate)
    changed, new_marks, old_marks = repitch(samples, rate, marks, np.exp(log_f0))
    old, new = np.concatenate(([0], old_marks, [len(samples)])), np.concatenate(([0], new_marks, [len(changed)]))
    new_bounds = np.round(np.interp(bounds, old, new)).astype(np.int64)
    return Waveform(changed, new_bounds, lambda: new_marks), Changes(bounds, spectral, marks, log_f0)
