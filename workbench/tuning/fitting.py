"""Searches for the weights that say the corpus's own utterances most clearly and smoothly."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from workbench.arrays import Floats
from workbench.engine.preset import Preset, builtin_preset
from workbench.engine.targets.schemes import CandidateSource
from workbench.engine.units.context import has_tones
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, in_parallel, silent
from workbench.project.project import Project
from workbench.tuning.pitch_measures import PitchMeasures
from workbench.tuning.trials import Score, Trial, make_trial, mean_score, rendered_pitch, scores

_LONGEST_S = 15
_FEWEST = 4
_LIGHTEST, _LIGHTEST_START = 0.004, 0.1
"""As multiples of the mean weight. The start is kept off the floor, where a weight would have no effect to climb."""
_FRAME_TRIALS = 8
_FIRST_SPREAD = 0.5
"""The standard deviation of the logarithms of the weights that are tried first."""
_DRIFT_PRICE = 0.02
"""Changing every weight by a factor of about four costs as much as this share of the distance."""
_CLARITY_PRICE, _JUMP_PRICE, _RANGE_PRICE = 3.0, 0.2, 0.6
"""Ending 1% worse than the start in one of these respects costs as much as this many per cent of the distance."""
_SMALLEST_BASE = 0.03
"""Losses are taken as shares of at least this, lest a start with almost no pitch jumps forbid every move."""
_SHARES_OF_MOVE = (1.0, 0.75, 0.5)
_RANGE_KEPT = 0.99
_POOR_START = 0.9
"""If the distance falls below this share, the start was too poor for its pitch to be a standard to keep."""


@dataclass(frozen=True)
class Fit:
    """A fitted preset, and how it compares with its start on utterances that were not fitted on."""

    preset: Preset
    before: float
    """The mean distance with the starting weights."""
    after: float
    margin: float
    """Half the width of the 95% confidence interval of the change in distance."""
    pitch_before: PitchMeasures
    pitch_after: PitchMeasures
    is_changed: bool
    """False if nothing better was found, so that the preset has the starting weights."""
    fitted_on: int
    held_out: int
    tried: int

    def as_text(self) -> str:
        tried = f"{self.tried:,} sets of weights were tried on {self.fitted_on} utterances."
        if not self.is_changed:
            return (
                f"{tried} None was better than the start without losing clarity, smoothness or pitch range, so the "
                f"weights are unchanged. On {self.held_out} others, their distance is {self.before:.4f}; "
                "lower is better."
            )
        old, new = self.pitch_before, self.pitch_after
        return (
            f"{tried} On {self.held_out} others, the distance from clear speech went from {self.before:.4f} to "
            f"{self.after:.4f} ({self.after / self.before - 1:+.1%} ± {self.margin / self.before:.1%}); lower is "
            f"better. Pitch steps went from {old.steps_per_minute:.0f} to {new.steps_per_minute:.0f} a minute, and "
            f"pitch range from {old.range_semitones:.2f} to {new.range_semitones:.2f} semitones. {self._verdict()}"
        )

    def _verdict(self) -> str:
        if abs(self.after - self.before) <= self.margin:
            return "The change in distance is within noise, so there is no sign that the new weights are better."
        if self.after > self.before:
            return "The new weights do worse on those utterances, so keep the old ones or fit on more utterances."
        return "The fall in distance is more than noise, but listen before you rely on it."


def split_trials(
    project: Project, preset: Preset, count: int, progress: Progress = silent
) -> tuple[list[Trial], list[Trial]]:
    """Two seeded sets of `count` utterances that share no transcript: one to fit on, and one to report on."""
    voice, records = project.voice(progress), project.catalogue.records
    entries = zip(voice.names, voice.recordings, strict=True)
    short = [name for name, entry in entries if entry["row_count"] and entry["sample_count"] <= _LONGEST_S * voice.rate]
    names = list({records[name].text.casefold() or name: name for name in short}.values())
    if len(names) < _FEWEST:
        raise WorkbenchError(f"fitting needs at least {_FEWEST} different utterances of up to {_LONGEST_S} s")
    count = min(count, _FRAME_TRIALS) if preset.source is CandidateSource.FRAMES else count
    chosen = np.random.default_rng(0).permutation(names)[: 2 * count].tolist()
    trials = [
        make_trial(voice, project.utterance(name), preset, progress)
        for name in counted(chosen, "Finding candidates", progress)
    ]
    return trials[0::2], trials[1::2]


def fit_weights(
    project: Project,
    start: Preset,
    seconds: float,
    utterances: int = 60,
    progress: Progress = silent,
    generations: int = 10**9,
) -> Fit:
    """Runs CMA-ES on the logarithms of the weights, until `seconds` or `generations` run out.

    The search pays a price for moving a weight far, and for doing worse than the start in any one respect.
    """
    deadline = time.monotonic() + seconds
    with warnings.catch_warnings(action="ignore"):
        import cma
    keys = _free_weights(start, has_tones(project.voice(progress).units.context))
    fitting, held_out = split_trials(project, start, utterances, progress)
    weights = np.array([float(start.get(key)) for key in keys])
    # Only the ratios choose a path, but pruning and thresholds assume costs of about the usual size.
    total = float(np.clip(weights.sum(), 0.25 * len(keys), 1.0 * len(keys)))

    def preset_at(point: Floats) -> Preset:
        shares = np.exp(point - point.max()) / np.exp(point - point.max()).sum()
        return start.changed(
            dict(zip(keys, np.round(total * shares * (shares * len(keys) > _LIGHTEST), 3).tolist(), strict=True))
        )

    origin = np.log(np.maximum(weights / (weights.mean() or 1), _LIGHTEST_START))
    rng = np.random.default_rng(0)
    options = {
        "seed": np.nan,
        "randn": lambda *shape: rng.standard_normal(shape),
        "verbose": -9,
    }
    strategy = cma.CMAEvolutionStrategy(origin, _FIRST_SPREAD, options)
    at_start = mean_score(fitting, start)

    def loss(point: Floats) -> float:
        drift = float(np.log1p((point - origin) ** 2).mean())
        return _relative_loss(mean_score(fitting, preset_at(point)), at_start) + _DRIFT_PRICE * drift

    def report(stage: str, done: int, count: int) -> None:
        progress("Fitting weights", min(int(100 * (1 - (deadline - time.monotonic()) / seconds)), 99), 100)

    while not strategy.countiter or (
        time.monotonic() < deadline and strategy.countiter < generations and not strategy.stop()
    ):
        points = strategy.ask()
        strategy.tell(points, list(in_parallel(loss, points, "", report)))
    # The mean of the search is steadier on new utterances than the luckiest point was.
    found = [preset_at(origin + share * (strategy.mean - origin)) for share in _SHARES_OF_MOVE]
    best = _first_without_harm(found, start, fitting, progress)
    before, after = (np.array([score.distance for score in scores(held_out, each)]) for each in (start, best))
    standard_error = np.std(after - before, ddof=1) / np.sqrt(len(held_out))
    return Fit(
        preset=replace(best, description=f"Weights fitted to the corpus, starting from {start.name}."),
        before=float(before.mean()),
        after=float(after.mean()),
        margin=float(stdtrit(len(held_out) - 1, 0.975) * standard_error),
        pitch_before=rendered_pitch(held_out, start, progress),
        pitch_after=rendered_pitch(held_out, best, progress),
        is_changed=best is not start,
        fitted_on=len(fitting),
        held_out=len(held_out),
        tried=strategy.countevals,
    )


def _relative_loss(score: Score, at_start: Score) -> float:
    """Returns the distance as a share of the start's, plus a price for each respect in which the score is worse."""

    def excess(value: float, limit: float) -> float:
        return max(value - limit, 0) / max(limit, _SMALLEST_BASE)

    return (
        score.distance / at_start.distance
        + _CLARITY_PRICE * excess(score.unclearness, at_start.unclearness)
        + _JUMP_PRICE * excess(score.pitch_jumps, at_start.pitch_jumps)
        + _RANGE_PRICE * excess(at_start.pitch_range, score.pitch_range)
    )


def _first_without_harm(found: Sequence[Preset], start: Preset, trials: Sequence[Trial], progress: Progress) -> Preset:
    """Returns the first preset that beats the start and sounds no worse in pitch, or else the start."""
    old_score, old_pitch = mean_score(trials, start), rendered_pitch(trials, start, progress)
    for preset in found:
        score = mean_score(trials, preset)
        if score.distance >= old_score.distance or score.unclearness > old_score.unclearness:
            continue
        if score.distance < _POOR_START * old_score.distance:
            return preset
        pitch = rendered_pitch(trials, preset, progress)
        keeps_range = pitch.range_semitones >= _RANGE_KEPT * old_pitch.range_semitones
        if keeps_range and pitch.steps_per_minute <= old_pitch.steps_per_minute:
            return preset
    return start


def _free_weights(start: Preset, is_tonal: bool) -> Sequence[str]:
    """Those in use; and for half phones with exact joins, any of the default's that were left at zero."""
    default, target, join = builtin_preset("default"), dict(start.target), dict(start.join)
    if start.units.scheme == default.units.scheme and join.keys() <= default.join.keys():
        target, join = target | dict(default.target), dict(default.join)
    if not is_tonal:
        target.pop("tone", None)
    keys = [*(f"target.{name}" for name in target), *(f"join.{name}" for name in join)]
    if len(keys) < 2 or start.source is CandidateSource.DIPHONE_DICTIONARY:
        raise WorkbenchError(f"the preset {start.name} leaves no choice for weights to make")
    return keys
