"""The papers' measures of a preset, over a list of sentences."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.pipeline import NothingToSay, Request, narrate
from workbench.engine.preset import Preset
from workbench.engine.units.context import Context
from workbench.engine.voice import Voice
from workbench.engine.waveform.synthesis import Synthesis
from workbench.errors import WorkbenchError
from workbench.formats.ssml_text import SsmlError
from workbench.progress import Progress, counted, silent
from workbench.speech.phoneset import SILENCE_NUMBER
from workbench.tuning.distortion import phone_distortions
from workbench.tuning.pitch_measures import PitchMeasures
from workbench.tuning.tracked_pitch import pitch_of

JOIN_TYPES = ("pause", "voiced_boundary", "unvoiced_boundary", "voiced_centre", "unvoiced_centre")
"""A boundary is voiced if both of its phones are."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """How one line was spoken. Arrays have a value for each unit."""

    text: str
    runs: int
    local_costs: Floats
    target_costs: Floats
    real_join_costs: Floats
    """Of the real joins only."""
    sub_costs: dict[str, Floats]
    join_types: Counter[str]
    evaluations: int
    speech_s: float
    compute_s: float
    sources: Ints
    distortion: float
    """How unlike the speaker it sounds, as the mean over its phones. Unlike a cost, it does not depend on weights."""
    pitch: PitchMeasures

    @property
    def largest_cost(self) -> float:
        return float(self.local_costs.max())


def outcome_of(text: str, sentences: Sequence[Synthesis], compute_s: float = 0.0) -> Outcome:
    paths = [sentence.path for sentence in sentences]
    return Outcome(
        text=text,
        runs=sum(path.runs for path in paths),
        local_costs=np.concatenate([path.local_costs for path in paths]),
        target_costs=np.concatenate([path.target_costs for path in paths]),
        real_join_costs=np.concatenate([path.join_costs[path.joined] for path in paths]),
        sub_costs={key: np.concatenate([path.sub_costs[key] for path in paths]) for key in paths[0].sub_costs},
        join_types=Counter(JOIN_TYPES[kind] for sentence in sentences for kind in _join_types(sentence)),
        evaluations=sum(sentence.lattice.solution.evaluations for sentence in sentences),
        speech_s=sum(sentence.duration_s for sentence in sentences),
        compute_s=compute_s,
        distortion=_distortion(sentences),
        pitch=sum((pitch_of(sentence.voice, sentence.samples) for sentence in sentences), PitchMeasures()),
        sources=np.concatenate([path.sources for path in paths]),
    )


def speak_all(voice: Voice, requests: Sequence[Request], preset: Preset, progress: Progress = silent) -> list[Outcome]:
    """Lines with nothing to say are passed over."""
    outcomes: list[Outcome] = []
    for number, request in enumerate(counted(requests, f"Speaking with {preset.name}", progress), 1):
        try:
            # The first line is spoken twice, so that what is made on first use is not timed.
            for _ in range(1 if outcomes else 2):
                start = time.perf_counter()
                sentences = list(narrate(voice, request, preset, lambda notice: None, progress))
        except NothingToSay:
            continue
        except SsmlError as error:
            raise WorkbenchError(f"sentence {number}: {error}") from error
        outcomes.append(outcome_of(request.text, sentences, time.perf_counter() - start))
    if not outcomes:
        raise WorkbenchError("none of the sentences can be spoken")
    return outcomes


def tabulate(outcomes: Sequence[Outcome]) -> dict[str, float]:
    """Counts and the largest cost are means over the lines. Spreads are standard deviations."""
    local = np.concatenate([outcome.local_costs for outcome in outcomes])
    joins = np.concatenate([outcome.real_join_costs for outcome in outcomes])
    joins, count = joins if len(joins) else np.zeros(1), len(outcomes)
    runs, compute_s = sum(outcome.runs for outcome in outcomes), sum(outcome.compute_s for outcome in outcomes)
    table = {
        "ndss": runs / count,
        "alss": len(local) / runs,
        "mean_cost": local.mean(),
        "rms_cost": np.sqrt(np.mean(local**2)),
        "largest_cost": np.mean([outcome.largest_cost for outcome in outcomes]),
        "target_cost": np.concatenate([outcome.target_costs for outcome in outcomes]).mean(),
        "join_cost": joins.mean(),
        "join_cost_spread": joins.std(),
        **{f"joins_{kind}": sum(outcome.join_types[kind] for outcome in outcomes) / count for kind in JOIN_TYPES},
        "join_evaluations": sum(outcome.evaluations for outcome in outcomes) / count,
        "milliseconds": 1000 * compute_s / count,
        "times_real_time": sum(outcome.speech_s for outcome in outcomes) / max(compute_s, 1e-9),
    }
    for key in outcomes[0].sub_costs:
        costs = np.concatenate([outcome.sub_costs[key] for outcome in outcomes])
        table |= {f"{key}_mean": costs.mean(), f"{key}_spread": costs.std()}
    return {name: float(value) for name, value in table.items()}


def tabulate_pitch(outcomes: Sequence[Outcome], speaker: PitchMeasures | None) -> dict[str, float]:
    """Returns the pitch steps per minute and the pitch range in semitones, each followed by the speaker's own.

    Figures are left out where there is no steadily voiced speech to take them from.
    """
    sides = {"": sum((outcome.pitch for outcome in outcomes), PitchMeasures()), "speaker_": speaker}
    measured = {side: pitch for side, pitch in sides.items() if pitch and pitch.frames}
    steps = {f"{side}pitch_steps": pitch.steps_per_minute for side, pitch in measured.items()}
    return steps | {f"{side}pitch_range": pitch.range_semitones for side, pitch in measured.items()}


def _distortion(sentences: Sequence[Synthesis]) -> float:
    phones = np.concatenate([phone_distortions(sentence) for sentence in sentences])
    return float(phones.mean()) if len(phones) else 0.0


def _join_types(sentence: Synthesis) -> list[int]:
    pool, voiced = sentence.pool, sentence.voice.phoneset.voiced
    context = pool.targets.context[pool.columns.first[sentence.path.joined]]
    phone, left, at_centre = context[:, Context.PHONE], context[:, Context.LEFT], context[:, Context.HALF] == 1
    at_centre = at_centre | pool.targets.are_frames
    is_voiced = voiced[phone] & (at_centre | voiced[left])
    return list(
        np.where(
            (phone == SILENCE_NUMBER) | (~at_centre & (left == SILENCE_NUMBER)), 0, 1 + 2 * at_centre + ~is_voiced
        ).tolist()
    )
