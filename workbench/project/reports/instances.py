"""Measures every instance of a phone, and ranks them by how unusual they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.arrays import Floats
from workbench.dsp.framing import FRAMES_PER_S
from workbench.engine.units.features import CEPSTRA
from workbench.project.recordings.utterance import Utterance

_DEVIATIONS_PER_MAD = 1.4826


@dataclass(frozen=True, eq=False)
class Instance:
    utterance: str
    start: int
    end: int
    context: str
    """The phone in brackets, between its neighbours."""
    duration_ms: float
    cepstra: Floats
    """The mean over the middle half of the phone, where its neighbours colour it least."""
    is_excluded: bool

    @property
    def place(self) -> tuple[str, int, int]:
        return self.utterance, self.start, self.end


@dataclass(frozen=True, eq=False)
class RankedInstances:
    """The most unusual come first, and those that are excluded from the voice last."""

    instances: Sequence[Instance]
    durations_ms: Floats
    distances: Floats
    """How far each spectrum is from the phone's median, in standard deviations. About 1 is ordinary."""


def instances_in(utterance: Utterance, phone: str) -> list[Instance]:
    """Returns the instances of a phone in one utterance."""
    phones, review, frames, found = utterance.labels.phones, utterance.review, utterance.analysis.frames, []
    for at in (at for at, name in enumerate(phones) if name == phone):
        start, end = utterance.labels.span(at)
        first, last = (
            min(round((start + share * (end - start)) * FRAMES_PER_S / utterance.rate), len(frames) - 1)
            for share in (0.25, 0.75)
        )
        context = " ".join([*phones[max(at - 1, 0) : at], f"[{phone}]", *phones[at + 1 : at + 2]])
        is_excluded = review.left_out or any(low <= (start + end) // 2 < high for low, high in review.excluded)
        cepstra = np.asarray(frames[first : last + 1, CEPSTRA]).mean(axis=0)
        duration_ms = 1000 * (end - start) / utterance.rate
        found.append(Instance(utterance.name, start, end, context, duration_ms, cepstra, is_excluded))
    return found


def ranked(instances: Sequence[Instance]) -> RankedInstances:
    """Returns instances in the order of how far they lie from the rest, in duration and spectrum together."""
    if not instances:
        return RankedInstances((), np.zeros(0), np.zeros(0))
    durations_ms = np.array([each.duration_ms for each in instances])
    distances = np.sqrt(np.mean(_deviations(np.array([each.cepstra for each in instances]), 1e-3) ** 2, axis=1))
    oddness = np.hypot(
        _deviations(np.log(np.maximum(durations_ms, 1)), 0.15), np.maximum(_deviations(distances, 0.1), 0)
    )
    order = np.lexsort((-oddness, np.array([each.is_excluded for each in instances])))
    return RankedInstances([instances[at] for at in order], durations_ms[order], distances[order])


def _deviations(values: Floats, least_spread: float) -> Floats:
    """Returns standard scores by the median and the median deviation, which the outliers themselves do not sway."""
    centred = values - np.median(values, axis=0)
    return np.asarray(centred / np.maximum(_DEVIATIONS_PER_MAD * np.median(np.abs(centred), axis=0), least_spread))
