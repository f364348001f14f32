"""Gives a plan the intonation of its yes-or-no questions."""

from collections.abc import Sequence

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.models.intonation import POINTS
from workbench.engine.models.questions import Tail
from workbench.engine.units.context import Context
from workbench.engine.voice import Voice


def with_rises(
    voice: Voice, tails: Sequence[Tail], context: Ints, durations_s: Floats, statement: Floats
) -> tuple[Floats, Floats | None]:
    """Returns a statement's log F0 with a rise at the end of each yes-or-no question, and the `Plan.forced_f0` for it.

    Few recorded units rise, so the search alone cannot be relied on and the renderer is told to make the rise.
    """
    if not tails:
        return statement, None
    log_f0, forced = statement.copy(), np.zeros(statement.shape)
    is_voiced = voice.phoneset.voiced[context[:, Context.PHONE]]
    for tail in tails:
        rising = slice(tail.first, tail.stop)
        heights = np.interp(tail.progress(durations_s, is_voiced), POINTS, voice.models.question_rise)
        log_f0[rising], forced[rising] = tail.level(statement) + heights, 1
        if tail.first > tail.start:
            lead_in = tail.first - 1
            log_f0[lead_in] += POINTS * (log_f0[tail.first, 0] - log_f0[lead_in, -1])
            forced[lead_in] = POINTS
        # Voicing often runs on into the last consonants and the pause, and must not drop back there.
        top = log_f0[tail.stop - 1, -1]
        log_f0[tail.stop : tail.pause], forced[tail.stop : tail.pause] = top, 1
        log_f0[tail.pause : tail.pause + 1, :3], forced[tail.pause : tail.pause + 1, :3] = top, 1
    return log_f0, forced
