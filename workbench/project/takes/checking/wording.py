"""Checks that a take says its prompt: by its length always, and word by word once the models are good enough."""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from workbench.align.matching.slip_limits import SlipFinder
from workbench.align.network import AlignmentFailed
from workbench.arrays import Floats
from workbench.project.takes.checking.drift import PACE, PITCH, UsualDelivery
from workbench.project.takes.checking.finding import Concern, Finding
from workbench.project.takes.checking.pace import phone_count
from workbench.speech.reading import Word

_REMEDY = "Record it again, or edit the text to what you said."
_ANY_PACE, _ANY_RANGE = float(np.log(13.0)), 0.5
"""The log of the phones a second that people read at, and how far to either side of it a sentence may lie."""
_LEAST_RANGE = 0.45
_OTHER_VOICE_SEMITONES = 5.0
_DOUBTFUL, _CERTAIN, _CERTAIN_IN_NAME = 0.9, 1.6, 3.0
"""The strengths from which a slip brings advice, and refuses the take. People say names in their own ways."""
_MANY_WORDS = 5
_RELIABLE = 0.75


def names_in(text: str) -> frozenset[str]:
    """Returns, in lower case, the words that have a capital although they do not begin a sentence."""
    inner = re.findall(r"(?<=[\w,;] )\w[\w'’]+", text)
    return frozenset(word.lower().replace("’", "'") for word in inner if word[0].isupper() and word[1].islower())


def _check_length(delivery: Floats, words: Sequence[Word], usual: UsualDelivery) -> Iterator[Finding]:
    """Finds a take with far too much or too little speech for its prompt. A short prompt is given more room."""
    middle, reach = usual.middles[PACE], max(_LEAST_RANGE, 4 * usual.spreads[PACE])
    if np.isnan(middle):
        middle, reach = _ANY_PACE, _ANY_RANGE
    gap = delivery[PACE] - middle
    if abs(gap) > reach + 2 / max(phone_count(words), 1):
        fault = "short for the text: words seem to be missing" if gap > 0 else "long for the text: it seems to say more"
        if gap < 0 and np.isnan(usual.middles[PACE]):
            # Some people speak very slowly, and nothing is known yet of this one.
            yield Finding(Concern.WORDS, "The take is long for its text. Hear it to be sure it says no more.", False)
        else:
            yield Finding(Concern.WORDS, f"The take is too {fault}. {_REMEDY}")


def check_words(
    frames: Floats,
    delivery: Floats,
    words: Sequence[Word],
    usual: UsualDelivery,
    finder: SlipFinder | None,
    names: Collection[str],
) -> tuple[list[Finding], str]:
    """Returns what differs from the prompt, and a sentence on what could not be checked, which is empty if all was."""
    if not words:
        return [], "The words are not checked, because this project cannot read the text."
    if found := list(_check_length(delivery, words, usual)):
        return found, "Only the length of the words was checked."
    if finder is None:
        return [], "The words are not checked yet, only their length: the voice must first learn from more takes."
    if abs(delivery[PITCH] - usual.middles[PITCH]) > max(_OTHER_VOICE_SEMITONES, 3 * usual.spreads[PITCH]):
        return [], "The words are not checked, because the pitch is so unlike that of the earlier recordings."
    try:
        found = list(_slips(frames, words, finder, names))
    except AlignmentFailed:
        return [], "The words are not checked, because the text could not be aligned with the take."
    if finder.reliability < _RELIABLE:
        return found, "The words are only roughly checked so far, so one wrong word may pass."
    doubtful = [f"“{word.text}”" for word in words if finder.models.is_doubtful(word)]
    named = ", ".join(doubtful[:3]) + (" and others" if doubtful[3:] else "")
    return found, f"Not checked, since the pronunciation is new to the voice: {named}." if doubtful else ""


def _slips(frames: Floats, words: Sequence[Word], finder: SlipFinder, names: Collection[str]) -> Iterator[Finding]:
    challenge = finder.models.challenge(frames, words)
    if (strength := finder.strength(challenge)) < _DOUBTFUL:
        return
    is_omission = challenge.omission > 0.33 * challenge.misfit
    word = words[challenge.omitted_word if is_omission else challenge.worst_word].text
    are_many = len(challenge.misfit_words) >= _MANY_WORDS
    if strength < (_CERTAIN_IN_NAME if word.lower() in names and not are_many else _CERTAIN):
        message = f"The take is accepted, but may differ from the text at “{word}”. Hear it to be sure."
        yield Finding(Concern.WORDS, message, False, word)
    elif are_many:
        message = f"Several words, among them “{word}”, do not sound like the text in this voice. {_REMEDY}"
        yield Finding(Concern.WORDS, message, word=word)
    elif is_omission:
        yield Finding(Concern.WORDS, f"The word “{word}” seems to be missing. {_REMEDY}", word=word)
    else:
        yield Finding(Concern.WORDS, f"A word seems to be changed or added at “{word}”. {_REMEDY}", word=word)
