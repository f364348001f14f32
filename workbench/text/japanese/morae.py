"""Morae: their phones, devoicing and pitch."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from workbench.speech.phoneset import is_silence
from workbench.speech.syllables import mora_stress

Mora: TypeAlias = tuple[str, ...]
VOWELS = frozenset("aiueoIU")
_VOICELESS = frozenset({"k", "ky", "kw", "s", "sh", "t", "ty", "ch", "ts", "h", "hy", "f", "fy", "p", "py"})


def morae_of(phones: Iterable[str]) -> tuple[Mora, ...]:
    morae, onset = [], list[str]()
    for phone in phones:
        onset.append(phone)
        if phone in VOWELS or phone in ("N", "cl"):
            morae.append(tuple(onset))
            onset = []
    return (*morae, tuple(onset)) if onset else tuple(morae)


def voiced(mora: Mora) -> Mora:
    return (*mora[:-1], mora[-1].lower()) if mora[-1] in ("I", "U") else mora


def devoiced(mora: Mora) -> Mora:
    return (*mora[:-1], mora[-1].upper()) if mora[-1] in ("i", "u") else mora


def may_devoice(mora: Mora, following: Mora | None) -> bool:
    """Whether it has a high vowel after a voiceless consonant, and before another or a pause."""
    before_voiceless = following is None or following[0] in _VOICELESS or following[0] == "cl"
    return mora[0] in _VOICELESS and mora[-1] in ("i", "u", "I", "U") and before_voiceless


def with_devoicing(morae: Sequence[Mora], accent: int) -> tuple[Mora, ...]:
    """As Tokyo speakers mostly have it: not at the end, not in the accented mora, and never twice running."""
    result = list(morae)
    for at in range(len(morae) - 1):
        follows_devoiced = at > 0 and result[at - 1][-1] in ("I", "U")
        if may_devoice(morae[at], morae[at + 1]) and at + 1 != accent and not follows_devoiced:
            result[at] = devoiced(morae[at])
    return tuple(result)


def stresses(count: int, accent: int) -> list[int]:
    """For each mora of an accent phrase whose pitch falls after mora number `accent`, or never if that is 0."""
    return [mora_stress(number, min(accent, count)) for number in range(1, count + 1)]


def restore_case(labels: Sequence[str]) -> list[str]:
    """Labels that are all in capitals say nothing by their case: I and U are plain, and N before a vowel is n."""
    if any(label != label.upper() and not is_silence(label) for label in labels):
        return list(labels)
    lowered = [label.lower() for label in labels]
    return [
        "N" if label == "n" and following[:1] not in VOWELS else label
        for label, following in zip(lowered, [*lowered[1:], ""], strict=False)
    ]


def is_long_vowel(label: str) -> bool:
    """Julius writes the two morae of a long vowel as one label, such as "a:"."""
    return len(label) == 2 and label[0].lower() in VOWELS and label[1] == ":"
