"""Unknown words from the parts of them that are known."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from workbench.text.english.vocabulary import word_set, word_table

LookUp: TypeAlias = Callable[[str], str | None]

CLITICS = ("'s", "'d", "'ll", "'ve", "'re")
_SIBILANTS = word_set("s z sh zh ch jh")
_VOICELESS = word_set("p t k f th s sh ch")
# Other affixes, such as -er and -y, so often occur by chance that the learned rules do better with them.
_SUFFIXES = word_table(
    "ing ih0 ng, in' ih0 n, ness n ax0 s, less l ax0 s, ment m ax0 n t, able ax0 b ax0 l, ful f ax0 l, "
    "ish ih0 sh, ism ih2 z ax0 m, hood hh uh2 d, ship sh ih2 p, like l ay2 k"
)
_PREFIXES = word_table(
    "un- ah2 n, re- r iy0, de- d iy0, un ax0 n, pre p r iy0, non n aa2 n, mis m ih0 s, anti ae2 n t iy0, "
    "multi m ah2 l t iy0, semi s eh2 m iy0, hyper hh ay2 p er0, cyber s ay2 b er0"
)
_AMERICAN_SPELLINGS = (("our", "or"), ("isation", "ization"), ("ise", "ize"), ("yse", "yze"), ("tre", "ter"))
_SHORTEST_STEM = 4
"""The dictionary has so many short names that a shorter stem is mostly a coincidence."""


def derive(word: str, look_up: LookUp) -> str | None:
    """A transcription from a known stem and its affixes, or from two known words."""

    def stem(part: str) -> str | None:
        return look_up(part) or _respelled(part, look_up) or _prefixed(part, look_up)

    return _suffixed(word, look_up) or stem(word) or _suffixed(word, stem) or _compound(word, look_up)


def inflect(transcription: str, ending: str) -> str:
    """Add a plural, possessive, past or contracted ending, which follows the sound before it."""
    last = transcription.rpartition(" ")[2]
    if ending in ("s", "es", "'s"):
        return transcription + (" ih0 z" if last in _SIBILANTS else " s" if last in _VOICELESS else " z")
    if ending in ("ed", "'d"):
        return transcription + (" ih0 d" if last in ("t", "d") else " t" if last in _VOICELESS else " d")
    after_vowel, after_consonant = {"'ll": ("l", "ax0 l"), "'ve": ("v", "ax0 v"), "'re": ("r", "er0")}[ending]
    return f"{transcription} {after_vowel if last[-1:].isdecimal() else after_consonant}"


def _respelled(word: str, known: LookUp) -> str | None:
    for british, american in _AMERICAN_SPELLINGS:
        if british in word[2:] and len(word) > 5 and (found := known(word[:2] + word[2:].replace(british, american))):
            return found
    return None


def _suffixed(word: str, known: LookUp) -> str | None:
    for suffix in ("s", "es", "ed", *_SUFFIXES):
        if not word.endswith(suffix) or (suffix == "s" and word.endswith("ss")):
            continue
        for stem in _stems(word.removesuffix(suffix), suffix):
            if len(stem) >= _SHORTEST_STEM and (found := known(stem)):
                if suffix not in _SUFFIXES:
                    return inflect(found, suffix)
                return f"{found} {_SUFFIXES[suffix]}"
    return None


def _stems(base: str, suffix: str) -> Iterator[str]:
    """The spellings that a stem may have had before the suffix: hop(e)-ing, hop(p)-ing, happ(y)-ness."""
    if base.endswith("i") and suffix != "s":
        yield base[:-1] + "y"
    if suffix[0] in "aei":
        if base[-1:] == base[-2:-1]:
            yield from (base, base[:-1])
        yield base + "e"
    if suffix != "es" or base.endswith(("s", "x", "z", "ch", "sh", "o")):
        yield base


def _prefixed(word: str, known: LookUp) -> str | None:
    for prefix, transcription in _PREFIXES.items():
        stem = word.removeprefix(prefix)
        if stem != word and (len(stem) > _SHORTEST_STEM or "-" in prefix) and (found := known(stem)):
            return f"{transcription} {found}"
    return None


def _compound(word: str, known: LookUp) -> str | None:
    cuts = range(_SHORTEST_STEM, len(word) - _SHORTEST_STEM + 1)
    for cut in sorted(cuts, key=lambda cut: abs(2 * cut - len(word))):
        head, tail = word[:cut], word[cut:]
        if (first := known(head)) and (second := known(tail)) and _inflects(head, known) and _inflects(tail, known):
            return f"{first} {second.replace('1', '2')}"
    return None


def _inflects(word: str, known: LookUp) -> bool:
    """Tells an ordinary word from a name or a fragment."""
    return any(known(word + ending) for ending in ("s", "es")) and any(known(word + ending) for ending in ("ed", "ing"))
