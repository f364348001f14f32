"""Checks that a take says its prompt: by its length always, and word by word once the models are good enough."""

from collections.abc import Iterator, Sequence

import numpy as np

from workbench.arrays import Floats
from workbench.project.takes.checking.drift import PACE, UsualDelivery
from workbench.project.takes.checking.finding import Concern, Finding
from workbench.speech.reading import Word, phones_of

_REMEDY = "Record it again, or edit the text to what you said."
_ANY_PACE, _ANY_RANGE = float(np.log(12.5)), 0.8
"""The log of the phones a second that people read at, and how far to either side of it a sentence may lie."""
_LEAST_RANGE = 0.45


def phone_count(words: Sequence[Word]) -> int:
    return sum(len(phones_of(word.pronunciations[0])) for word in words)


def check_length(delivery: Floats, words: Sequence[Word], usual: UsualDelivery) -> Iterator[Finding]:
    """Finds a take with far too much or too little speech for its prompt. A short prompt is given more room."""
    middle, reach = usual.middles[PACE], max(_LEAST_RANGE, 4 * usual.spreads[PACE])
    if np.isnan(middle):
        middle, reach = _ANY_PACE, _ANY_RANGE
    gap = delivery[PACE] - middle
    if abs(gap) > reach + 2 / max(phone_count(words), 1):
        fault = "too short for the text, so words seem" if gap > 0 else "too long for the text, so other words seem"
        yield Finding(Concern.WORDS, f"The take is {fault} to be {'missing' if gap > 0 else 'in it'}. {_REMEDY}")
