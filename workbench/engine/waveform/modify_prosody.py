"""Changes the prosody of spliced speech by TD-PSOLA, as far as the preset and the user's edits ask."""

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.dsp.framing import FRAMES_PER_S, frame_count
from workbench.dsp.pitch.marks_f0 import log_f0_frames
from workbench.dsp.waveform.psola import psola
from workbench.engine.search.lattice import Path
from workbench.engine.settings import RenderSettings
from workbench.engine.targets.table import Targets
from workbench.engine.units.context import Context
from workbench.engine.voice import Voice
from workbench.engine.waveform.concatenate import Waveform
from workbench.engine.waveform.contours import along_phones, target_contour

_SMOOTHING_S = 0.06
"""How far to each side of a join F0 is smoothed."""
_EASING_FRAMES = 9
"""Over how many frames F0 passes between the recorded contour and one that the user has set."""
_LARGEST_STEP = 0.35
"""The step in log F0, about six semitones, from which a join is left unsmoothed."""


def needs_psola(targets: Targets, settings: RenderSettings) -> bool:
    """Returns whether the settings, or prosody that the user has set, ask for any change to the recorded prosody."""
    transformed = (settings.pitch, settings.pitch_range, settings.speed) != (1, 1, 1)
    transformed |= targets.plan.delivery is not None and targets.plan.delivery.needs_psola
    return settings.psola != "off" or transformed or bool(targets.plan.imposed.any())


def transform(log_f0: Floats, voice: Voice, settings: RenderSettings) -> Floats:
    """Returns a log F0 contour with the settings for pitch and pitch range applied to it."""
    median = np.log(voice.models.f0_hz[1])
    return np.asarray(median + (log_f0 - median) * settings.pitch_range + np.log(settings.pitch))


def modify_prosody(spliced: Waveform, path: Path, settings: RenderSettings) -> Waveform:
    """Returns the spliced speech with its F0 and durations changed by TD-PSOLA.

    In the mode `full`, all speech takes the target prosody. Otherwise only the phones whose prosody the user has set
    take it, and the mode `joins` also smooths F0 at joins. Pitch, pitch range and speed apply in every mode.
    """
    voice, targets = path.pool.voice, path.pool.targets
    rate, marks = voice.rate, spliced.find_marks()
    imposed = targets.plan.imposed[targets.phone] | (settings.psola == "full")
    lengths = np.where(imposed, targets.duration_s * rate, np.diff(spliced.bounds)) / settings.speed
    if targets.plan.delivery:
        lengths = lengths / targets.plan.delivery.speed[targets.phone]
    bounds = np.round(np.append(0, np.cumsum(lengths))).astype(np.int64)
    positions = np.arange(frame_count(int(bounds[-1]), rate)) * (rate / FRAMES_PER_S)
    target = target_contour(targets, bounds, positions)
    if settings.psola == "full":
        f0_hz = np.exp(transform(delivered(target, path, bounds, positions), voice, settings))
        samples, marks = psola(spliced.samples, rate, marks, spliced.bounds, bounds, f0_hz=f0_hz)
        return Waveform(samples, bounds, lambda: marks)

    recorded = log_f0_frames(marks, rate, frame_count(len(spliced.samples), rate), float(voice.models.f0_hz[1]))
    source_frames = np.interp(positions, bounds, spliced.bounds) * (FRAMES_PER_S / rate)
    recorded = np.interp(source_frames, np.arange(len(recorded)), recorded)
    wanted = recorded + _join_smoothing(path, bounds, positions, recorded) if settings.psola == "joins" else recorded
    if imposed.any():
        inside = imposed[np.clip(np.searchsorted(bounds, positions, side="right") - 1, 0, len(imposed) - 1)]
        eased = np.convolve(inside, np.ones(_EASING_FRAMES) / _EASING_FRAMES)[_EASING_FRAMES // 2 :][: len(inside)]
        wanted = wanted + eased * (target - wanted)
    ratio = np.exp(transform(delivered(wanted, path, bounds, positions), voice, settings) - recorded)
    samples, marks = psola(spliced.samples, rate, marks, spliced.bounds, bounds, f0_ratio=ratio)
    return Waveform(samples, bounds, lambda: marks)


def delivered(log_f0: Floats, path: Path, bounds: Ints, positions: Floats) -> Floats:
    """Returns a log F0 contour with the pitch and the pitch range that markup asks of each phone."""
    targets, delivery = path.pool.targets, path.pool.targets.plan.delivery
    if delivery is None:
        return log_f0
    median = np.log(path.pool.voice.models.f0_hz[1])
    shift = along_phones(targets, np.log(delivery.pitch), bounds, positions)
    return np.asarray(
        median + (log_f0 - median) * along_phones(targets, delivery.pitch_range, bounds, positions) + shift
    )


def _join_smoothing(path: Path, bounds: Ints, positions: Floats, log_f0: Floats) -> Floats:
    """Returns the change in log F0, at each of `positions`, that removes the step at each voiced join.

    Each side moves by half of the step, and the change fades with the distance from the join.
    """
    pool = path.pool
    voiced, rows = pool.voice.phoneset.voiced[pool.targets.context[:, Context.PHONE]], pool.columns.first[path.joined]
    joins = bounds[rows[voiced[rows] & voiced[rows - 1]]]
    period, reach = pool.voice.rate / pool.voice.models.f0_hz[1], _SMOOTHING_S * pool.voice.rate
    before, after = (np.interp(joins + side * 1.5 * period, positions, log_f0) for side in (-1, 1))
    change = np.zeros(len(positions))
    # A very large step is more likely an error in the pitch marks than a real change of F0.
    for join, step in zip(joins.tolist(), (after - before).tolist(), strict=True):
        if abs(step) < _LARGEST_STEP:
            near = slice(*np.searchsorted(positions, (join - reach, join + reach)))
            away = positions[near] - join
            change[near] -= np.clip(away / period, -1, 1) * step / 2 * (1 - np.abs(away) / reach)
    return change
