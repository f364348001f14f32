"""The one way from an utterance to its units, for a full build and for an edit alike."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.arrays import Ints
from workbench.engine.units.context import Context
from workbench.engine.units.table import Units
from workbench.project.checks.evidence import Evidence
from workbench.project.checks.judging import Judge
from workbench.project.checks.suspect import Suspect
from workbench.project.recordings.utterance import Utterance
from workbench.project.voice.lexicon_reach import wording_of

SPARE_ROWS = 20_000
"""Room in the table of units for utterances that are cut again."""
_JUDGED = [Context.DOUBT, Context.MISHEARD, Context.VAGUENESS]


@dataclass(frozen=True, eq=False)
class Cut:
    units: Units | None
    marks: Ints
    suspects: tuple[Suspect, ...] = ()
    wording: str = ""


def cut(utterance: Utterance, recording: int, judge: Judge, evidence: Evidence | None = None) -> Cut:
    """`evidence` is what has been measured in the utterance already."""
    if utterance.review.left_out or not utterance.has_speech:
        return Cut(None, utterance.marks)
    findings, context = judge.examine(utterance, evidence), utterance.units.context.copy()
    judged = np.column_stack([255 * findings.doubt, findings.misheard, 255 * findings.vagueness]).round()
    context[utterance.speech().labelled_rows, _JUDGED] = np.repeat(judged, 2, axis=0)
    units = replace(utterance.units, recording=np.full(len(context), recording, np.int32), context=context)
    return Cut(units, utterance.marks, findings.suspects, wording_of(utterance))
