"""Runs every check on one utterance."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from workbench.align import Acoustics
from workbench.arrays import Bools, Floats
from workbench.engine.models.duration import DurationModel
from workbench.project.checks import labels, signal
from workbench.project.checks.evidence import Evidence, Norms
from workbench.project.checks.sound import SoundFaults
from workbench.project.checks.suggesting import suggested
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
_BAD_SOUND = 8.0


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
    is_avoided: bool
    """True if the recording sounds bad and nobody has accepted that."""


@dataclass(frozen=True, eq=False)
class Judge:
    """The speaker's models and norms, against which utterances are checked."""

    acoustics: Acoustics
    durations: DurationModel
    norms: Norms
    sound_faults: SoundFaults

    def examine(self, utterance: Utterance, evidence: Evidence | None = None) -> Findings:
        """Runs every check, and returns the suspects and how far each phone can be trusted.

        A suspect that a person has accepted is not listed and adds no doubt. One in an excluded stretch is not listed.
        """
        evidence = evidence or Evidence(utterance, self.acoustics, self.durations)
        found, review = [suspect for check in CHECKS for suspect in check(evidence, self.norms)], utterance.review
        if utterance.is_approved:
            found = [suspect for suspect in found if suspect.topic != Topic.LABELS]
        is_avoided = False
        if reasons := self.sound_faults.reasons(utterance.record.digest):
            fault = evidence.whole(Topic.RECORDING, _BAD_SOUND, "; ".join(reasons))
            is_avoided = not is_accepted(utterance, fault.start, fault.end)
            # Bad sound misleads the other checks. Those of labels and marks matter again once the voice uses it.
            misled = (Topic.TEXT, Topic.LABELS, Topic.MARKS) if is_avoided else (Topic.TEXT,)
            found = [fault, *(suspect for suspect in found if suspect.topic not in misled)]
        found = [each for each in _merged(found) if not is_accepted(utterance, each.start, each.end)]
        doubt = np.zeros(len(utterance.labels))
        for suspect in found:
            within = slice(utterance.labels.index_at(suspect.start), utterance.labels.index_at(suspect.end - 1) + 1)
            weight = 0.25 if suspect.topic == Topic.RECORDING and not is_avoided else 1.0
            doubt[within] = np.maximum(doubt[within], weight * min((suspect.score - LISTED / 2) / _CERTAIN, 1))
        listed = [
            each for each in found if not any(start <= each.start and each.end <= end for start, end in review.excluded)
        ]
        assessment, phones = evidence.assessment, evidence.phones
        vagueness = 1 / (
            1 + np.exp(np.clip((assessment.fit - self.norms.fit[phones]) / self.norms.fit_spread[phones], -9, 9))
        )
        misheard = (assessment.heard != evidence.phones) & evidence.spoken
        return Findings(suggested(listed, evidence, self.norms), doubt, misheard, vagueness, is_avoided)


def is_accepted(utterance: Utterance, start: int, end: int) -> bool:
    """Says whether a person has accepted this stretch, give or take a small move of its ends."""
    slack, accepted = _SAME_PLACE_S * utterance.rate, utterance.review.accepted
    return any(abs(first - start) <= slack >= abs(last - end) for first, last in accepted)


def reasons_to_avoid(utterance: Utterance, faults: SoundFaults) -> list[str]:
    """Returns the faults of sound for which the voice avoids an utterance. There are none once a person accepts it."""
    reasons = faults.reasons(utterance.record.digest)
    return [] if reasons and is_accepted(utterance, 0, utterance.sample_count) else reasons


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
