"""Searches for the weights that best reproduce the corpus's own utterances."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Floats
from workbench.engine.preset import Preset, builtin_preset
from workbench.engine.targets.schemes import CandidateSource
from workbench.errors import WorkbenchError
from workbench.progress import Progress, counted, in_parallel, silent
from workbench.project.project import Project
from workbench.tuning.trials import Trial, make_trial, mean_distance

_LONGEST_S = 15
_FEWEST = 4
_LIGHTEST, _LIGHTEST_START = 0.004, 0.1
"""As multiples of the mean weight. The start is kept off the floor, where a weight would have no effect to climb."""
_FRAME_TRIALS = 8


@dataclass(frozen=True)
class Fit:
    preset: Preset
    before: float
    """The distance on utterances that were not fitted on, as is `after`."""
    after: float
    fitted_on: int
    held_out: int
    tried: int

    def as_text(self) -> str:
        return (
            f"{self.tried:,} sets of weights were tried on {self.fitted_on} utterances. On {self.held_out} others, the "
            f"distance from the recordings went from {self.before:.4f} to {self.after:.4f} "
            f"({self.after / self.before - 1:+.1%}); lower is better."
        )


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
    """CMA-ES on the logarithms of the weights, until `seconds` or `generations` run out."""
    deadline = time.monotonic() + seconds
    with warnings.catch_warnings(action="ignore"):
        import cma
    keys = _free_weights(start)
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
    strategy = cma.CMAEvolutionStrategy(origin, 0.8, options)

    def report(stage: str, done: int, count: int) -> None:
        progress("Fitting weights", min(int(100 * (1 - (deadline - time.monotonic()) / seconds)), 99), 100)

    while not strategy.countiter or (
        time.monotonic() < deadline and strategy.countiter < generations and not strategy.stop()
    ):
        points = strategy.ask()
        distances = list(in_parallel(lambda point: mean_distance(fitting, preset_at(point)), points, "", report))
        strategy.tell(points, distances)
    # The mean of the search is steadier on new utterances than the luckiest point was.
    best = min((start, preset_at(strategy.mean)), key=lambda preset: mean_distance(fitting, preset))
    best = replace(best, description=f"Weights fitted to the corpus, starting from {start.name}.")
    before, after = mean_distance(held_out, start), mean_distance(held_out, best)
    return Fit(best, before, after, len(fitting), len(held_out), strategy.countevals)


def _free_weights(start: Preset) -> Sequence[str]:
    """Those in use; and for half phones with exact joins, any of the default's that were left at zero."""
    default, target, join = builtin_preset("default"), dict(start.target), dict(start.join)
    if start.units.scheme == default.units.scheme and join.keys() <= default.join.keys():
        target, join = target | dict(default.target), dict(default.join)
    keys = [*(f"target.{name}" for name in target), *(f"join.{name}" for name in join)]
    if len(keys) < 2 or start.source is CandidateSource.DIPHONE_DICTIONARY:
        raise WorkbenchError(f"the preset {start.name} leaves no choice for weights to make")
    return keys
