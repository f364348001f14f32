"""Runs every check on one utterance."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from workbench.align import Acoustics
from workbench.arrays import Bools, Floats
from workbench.engine.models.duration import DurationModel
from workbench.project.checks import labels, signal
from workbench.project.checks.evidence import Evidence, Norms
from workbench.project.checks.suspect import LISTED, Suspect, Topic
from workbench.project.recordings.utterance import Utterance

CHECKS = (
    labels.odd_duration,
    labels.poor_fit,
    labels.far_boundary,
    labels.unvoiced_vowel,
    labels.loud_pause,
    labels.transcript_mismatch,
    labels.wrong_text,
    labels.repaired_labels,
    signal.octave_errors,
    signal.gaps_in_marks,
    signal.clipping,
    signal.unlike_the_rest,
)
_CERTAIN = 5.0
_SAME_PLACE_S = 0.03


@dataclass(frozen=True, eq=False)
class Findings:
    suspects: tuple[Suspect, ...]
    doubt: Floats
    """How much the checks distrust each phone, from 0 to 1."""
    misheard: Bools
    """True for each spoken phone that the aligner's models take for another."""
    vagueness: Floats
    """How little each phone stands out from other phones under the aligner's models, from 0 to 1.

    It is 0.5 where the model fits as well as it usually does for that phone.
    """


@dataclass(frozen=True, eq=False)
class Judge:
    """The speaker's models and norms, against which utterances are checked."""

    acoustics: Acoustics
    durations: DurationModel
    norms: Norms

    def examine(self, utterance: Utterance, evidence: Evidence | None = None) -> Findings:
        """Runs every check, and returns the suspects and how far each phone can be trusted.

        A suspect that a person has accepted is not listed and adds no doubt. One in an excluded stretch is not listed.
        """
        evidence = evidence or Evidence(utterance, self.acoustics, self.durations)
        found = _merged(suspect for check in CHECKS for suspect in check(evidence, self.norms))
        slack, review = _SAME_PLACE_S * utterance.rate, utterance.review
        found = [
            suspect
            for suspect in found
            if not any(abs(start - suspect.start) <= slack >= abs(end - suspect.end) for start, end in review.accepted)
        ]
        doubt = np.zeros(len(utterance.labels))
        for suspect in found:
            within = slice(utterance.labels.index_at(suspect.start), utterance.labels.index_at(suspect.end - 1) + 1)
            weight = 0.25 if suspect.topic == Topic.RECORDING else 1.0
            doubt[within] = np.maximum(doubt[within], weight * min((suspect.score - LISTED / 2) / _CERTAIN, 1))
        listed = (
            each for each in found if not any(start <= each.start and each.end <= end for start, end in review.excluded)
        )
        assessment, phones = evidence.assessment, evidence.phones
        vagueness = 1 / (
            1 + np.exp(np.clip((assessment.fit - self.norms.fit[phones]) / self.norms.fit_spread[phones], -9, 9))
        )
        return Findings(tuple(listed), doubt, (assessment.heard != evidence.phones) & evidence.spoken, vagueness)


def _merged(suspects: Iterable[Suspect]) -> list[Suspect]:
    """Returns one suspect for each stretch. Its score is the worst one's, plus a part of each of the others'."""
    places: dict[tuple[int, int], list[Suspect]] = {}
    for suspect in sorted(suspects, key=lambda suspect: -suspect.score):
        places.setdefault((suspect.start, suspect.end), []).append(suspect)
    merged = []
    for _, (worst, *others) in sorted(places.items()):
        score = round(worst.score + 0.4 * sum(other.score for other in others), 2)
        merged.append(replace(worst, score=score, reason="; ".join(each.reason for each in (worst, *others[:2]))))
    return merged
