"""Gives a voice from a file of format 1 the models that the format lacks."""

from dataclasses import replace

import numpy as np

from workbench.arrays import Array
from workbench.engine.models.phrasing import PHRASING_RULE
from workbench.engine.models.questions import rule_rise
from workbench.engine.models.speaker import measure_f0_range
from workbench.engine.voice import Voice
from workbench.formats.bundle import flatten

STAND_INS: dict[str, Array] = {
    "models.f0_range": np.ones(2),
    "models.question_rise": rule_rise(0),
    **flatten(PHRASING_RULE, "models.phrasing"),
}
"""Takes the place of the missing arrays until the voice has been checked, and so can safely be measured."""
_MOST_ROWS = 20_000


def completed(voice: Voice) -> Voice:
    """Returns the voice with those models measured from the units that the file holds.

    The file does not hold the words of its recordings, so questions and pauses follow the rules.
    """
    f0_range = measure_f0_range(voice.units.rows(slice(0, _MOST_ROWS)), voice.models.intonation, voice.phoneset)
    return replace(voice, models=replace(voice.models, f0_range=f0_range, question_rise=rule_rise(f0_range[0])))
