"""Words from a word tier that stands beside phones with stress digits."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from workbench.formats.labels.roles import is_word
from workbench.speech.labels import Interval
from workbench.speech.phoneset import is_silence
from workbench.speech.reading import Break, Pronunciation, Syllable, Word

_PUNCTUATION = {"?": Break.QUESTION, ".": Break.SENTENCE, "!": Break.SENTENCE, ",": Break.PHRASE, ";": Break.PHRASE}
_LEAST_PAUSE_S = 0.05
# The consonants that can stand before each of these at the start of an English syllable.
_BEFORE = {"r": "p b t d k g f th sh", "l": "p b k g f s", "w": "t d k g th hh s", "y": "p b k g f v hh m"}
_AFTER_S = ("p", "t", "k", "f", "m", "n")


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
        syllables = _syllables([phone.label for phone in own])
        result.append(Word(text.rstrip("".join(_PUNCTUATION)) or text, (syllables,), break_after))
    return tuple(result)


def _syllables(phones: list[str]) -> Pronunciation:
    nuclei = [at for at, phone in enumerate(phones) if len(phone) > 1 and phone[-1] in "012"]
    starts = [0]
    for previous, start in pairwise(nuclei):
        nucleus = start
        while start - 1 > previous and _extends_onset(phones[start - 1], phones[start:nucleus]):
            start -= 1
        starts.append(start)
    stresses = [int(phones[at][-1]) for at in nuclei] or [0]
    spans = pairwise([*starts, len(phones)])
    return tuple(Syllable(tuple(phones[a:b]), stress) for (a, b), stress in zip(spans, stresses, strict=True))


def _extends_onset(phone: str, onset: list[str]) -> bool:
    if not onset:
        return phone.lower() != "ng"
    first = onset[0].lower()
    return phone.lower() in _BEFORE.get(first, "").split() or (phone.lower() == "s" and first in _AFTER_S)
