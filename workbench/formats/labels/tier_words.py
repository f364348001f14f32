"""Words from a word tier that stands beside phones with stress digits."""

from bisect import bisect_right
from collections.abc import Sequence

from workbench.formats.labels.roles import is_word
from workbench.speech.labels import Interval
from workbench.speech.phoneset import is_silence
from workbench.speech.reading import Break, Word
from workbench.speech.syllables import stressed_syllables

_PUNCTUATION = {"?": Break.QUESTION, ".": Break.SENTENCE, "!": Break.SENTENCE, ",": Break.PHRASE, ";": Break.PHRASE}
_LEAST_PAUSE_S = 0.05


def words_from_tier(words: Sequence[Interval], phones: Sequence[Interval]) -> tuple[Word, ...]:
    """None at all unless the phones have stress digits. Digits above 2 are tones, not stress."""
    digits = {phone.label[-1] for phone in phones if len(phone.label) > 1 and phone.label[-1].isdigit()}
    if not digits or not digits <= set("012"):
        return ()
    spoken = sorted((word for word in words if is_word(word.label)), key=lambda word: word.start_s)
    starts_s = [word.start_s for word in spoken]
    members: list[list[Interval]] = [[] for _ in spoken]
    for phone in phones:
        middle_s = (phone.start_s + phone.end_s) / 2
        at = bisect_right(starts_s, middle_s) - 1
        if at >= 0 and middle_s <= spoken[at].end_s and not is_silence(phone.label):
            members[at].append(phone)
    filled = [(" ".join(word.label.split()), own) for word, own in zip(spoken, members, strict=True) if own]
    result = []
    for at, (text, own) in enumerate(filled):
        if at == len(filled) - 1:
            pause = Break.SENTENCE
        else:
            pause = Break.PHRASE if filled[at + 1][1][0].start_s - own[-1].end_s >= _LEAST_PAUSE_S else Break.NONE
        break_after = max(pause, _PUNCTUATION.get(text[-1], Break.NONE))
        syllables = stressed_syllables([phone.label for phone in own])
        result.append(Word(text.rstrip("".join(_PUNCTUATION)) or text, (syllables,), break_after))
    return tuple(result)
