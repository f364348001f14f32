"""Syllables and their stress. Each syllable gets the longest onset that the language allows."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

from workbench.speech.reading import Pronunciation, Syllable, respelled

_LOW, _NUCLEUS, _HIGH = 0, 1, 2
_ENGLISH_CLUSTERS = (
    "p r, p l, p y, b r, b l, b y, t r, t w, d r, d w, k r, k l, k w, k y, g r, g l, g w, g y, f r, f l, f y, v y, "
    "th r, th w, sh r, hh w, hh y, m y, s p, s t, s k, s f, s m, s n, s l, s w, "
    "s p r, s p l, s p y, s t r, s k r, s k l, s k w, s k y"
)
_ENGLISH_ONSETS = frozenset(tuple(cluster.split()) for cluster in _ENGLISH_CLUSTERS.split(","))


def is_english_onset(phones: Sequence[str]) -> bool:
    return phones[0] != "ng" if len(phones) == 1 else tuple(phones) in _ENGLISH_ONSETS


def syllable_spans(
    phones: Sequence[str], nuclei: Sequence[int], is_onset: Callable[[Sequence[str]], bool]
) -> list[tuple[int, int]]:
    """The start and end of each syllable, given where the nuclei are. Phones without one make one syllable."""
    starts = [0]
    for previous, nucleus in pairwise(nuclei):
        start = nucleus
        while start - 1 > previous and is_onset(phones[start - 1 : nucleus]):
            start -= 1
        starts.append(start)
    return list(pairwise([*starts, len(phones)]))


def stressed_syllables(phones: Sequence[str]) -> Pronunciation:
    """The syllables of English phones with a stress digit on every vowel. The phones keep their case and digits."""
    nuclei = [at for at, phone in enumerate(phones) if len(phone) > 1 and phone[-1] in "012"]
    stresses = [int(phones[at][-1]) for at in nuclei] or [0]
    spans = syllable_spans([phone.lower() for phone in phones], nuclei, is_english_onset)
    return tuple(Syllable(tuple(phones[a:b]), stress) for (a, b), stress in zip(spans, stresses, strict=True))


@lru_cache(maxsize=1 << 14)
def english_syllables(transcription: str) -> Pronunciation:
    """The syllables, in bare phones, of a transcription such as "hh ax0 l ow1"."""
    return respelled(stressed_syllables(transcription.split()), lambda phone: phone.rstrip("012"))


def mora_stress(number: int, accent: int) -> int:
    """For a mora, counted from 1, of an accent phrase whose pitch falls after mora `accent`, or never if that is 0."""
    return _NUCLEUS if number == accent else _LOW if number <= 1 or 0 < accent < number else _HIGH
