"""Cuts an utterance into units. A full build and an edit both use this, so that they give the same units."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Ints
from workbench.engine.units.context import LAST_RESORT, Context
from workbench.engine.units.table import Units
from workbench.project.checks.evidence import Evidence
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.recordings.utterance import Utterance
from workbench.project.voice.lexicon_reach import wording_of

SPARE_ROWS = 20_000
"""The rows left free in the table of units, for utterances that are cut again after an edit."""
_JUDGED = [Context.DOUBT, Context.MISHEARD, Context.VAGUENESS]


@dataclass(frozen=True, eq=False)
class Cut:
    """What one utterance adds to the voice and to the review queue."""

    units: Units | None
    """This is None if the utterance is left out of the voice or holds no speech."""
    marks: Ints
    suspects: tuple[Suspect, ...] = ()
    wording: str = ""
    """The text from `wording_of`, which tells whether a change to the lexicon can affect the utterance."""


def cut(utterance: Utterance, recording: int, judge: Judge, evidence: Evidence | None = None) -> Cut:
    """Returns an utterance's units, with the findings of the checks written into their context.

    `recording` is the utterance's number in the voice. Pass `evidence` if the utterance has been measured already.
    """
    if utterance.review.left_out or not utterance.has_speech:
        return Cut(None, utterance.marks)
    findings, context = judge.examine(utterance, evidence), utterance.units.context.copy()
    judged = np.column_stack([255 * findings.doubt, findings.misheard, 255 * findings.vagueness]).round()
    context[utterance.speech().labelled_rows, _JUDGED] = np.repeat(judged, 2, axis=0)
    if findings.is_avoided:
        context[context[:, Context.USABLE] > 0, Context.USABLE] = LAST_RESORT
    units = replace(utterance.units, recording=np.full(len(context), recording, np.int32), context=context)
    return Cut(units, utterance.marks, findings.suspects, wording_of(utterance))
