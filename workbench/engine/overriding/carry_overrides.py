"""Carries overrides from the sentences of a text to those of an edited version of it.

The words of the two versions are aligned, as a file comparison aligns lines. Pins, pronunciations and drawn prosody
follow their words, even into another sentence. A ban has no place in its sentence, so it goes to every sentence that
was made from that one. In a line of phone symbols, each phone takes the part of a word.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from typing import TypeAlias

from workbench.engine.overrides import Overrides, Spot, sentence_key, spots_of
from workbench.speech.transcription import NO_WORD, Transcription

Reader: TypeAlias = Callable[[str, Overrides], Transcription | None]
"""Gives the phones of a sentence under some overrides, or None if it cannot be spoken."""
_Place: TypeAlias = tuple[int, int]
"""The number of a sentence, and that of a word within it."""

_FIRST_PAUSE: Spot = (NO_WORD, 0)
_MOST_SENTENCES = 100
"""If more sentences than this differ in a row, the text has been replaced rather than edited."""
_SHARE_OF_LETTERS, _SHARE_OF_PHONES = 0.5, 0.7
"""How much of the shorter of two sentences must be in both. There are few phones, so more of them agree by chance."""


@dataclass
class Carried:
    overrides: dict[str, Overrides] = field(default_factory=dict)
    """What to store for the new sentences, by their `sentence_key`."""
    notices: list[str] = field(default_factory=list)
    """These name whatever could not follow."""


@dataclass(frozen=True)
class _Word:
    text: str
    phones: dict[Spot, str]
    """Its phones, and the pause after it if there is one."""


def carry_overrides(old: Sequence[str], new: Sequence[str], stored: Mapping[str, Overrides], read: Reader) -> Carried:
    """Returns the overrides that the sentences `new` inherit from the sentences `old`.

    Nothing is carried to an unrelated sentence, nor to one that already has overrides in `stored`.
    """
    old, new, carried = list(map(sentence_key, old)), list(map(sentence_key, new)), Carried()
    in_old, in_new = set(old), set(new)
    for _, old_start, old_stop, new_start, new_stop in SequenceMatcher(None, old, new).get_opcodes():
        gone = [text for text in old[old_start:old_stop] if text not in in_new]
        fresh = [text for text in new[new_start:new_stop] if text not in in_old]
        if not fresh or not any(text in stored for text in gone):
            continue
        if max(len(gone), len(fresh)) <= _MOST_SENTENCES:
            _carry_between(gone, fresh, stored, read, carried)
        else:
            carried.notices.append(f"Over {_MOST_SENTENCES} sentences in a row changed, so no overrides followed them.")
    return carried


def _carry_between(
    old: list[str], new: list[str], stored: Mapping[str, Overrides], read: Reader, carried: Carried
) -> None:
    """Adds to `carried` what follows from one stretch of edited sentences."""
    had = [stored.get(text, Overrides()) for text in old]
    old_words = [_words_of(read(text, overrides)) for text, overrides in zip(old, had, strict=True)]
    readings = [read(text, Overrides()) for text in new]
    links = _linked_words(old_words, list(map(_words_of, readings)))
    heirs, placed = [], set()
    for number, (text, plain) in enumerate(zip(new, readings, strict=True)):
        sources = {place: word for place, (sentence, word) in links.items() if sentence == number}
        said = {
            word: had[at].pronunciations[was] for (at, was), word in sources.items() if was in had[at].pronunciations
        }
        # A pronunciation decides which phones its word has, so the phones are matched only now.
        heir = Overrides(pronunciations=said, words=tuple(word.text for word in plain.words) if plain else ())
        words = _words_of(read(text, heir))
        for parent in sorted({at for at, _ in sources}):
            pairs = {was: word for (at, was), word in sources.items() if at == parent}
            spots = _linked_spots(old_words[parent], words, pairs)
            heir = _inherit(heir, had[parent], spots)
            placed |= {(parent, spot) for spot in spots}
        heirs.append(heir)
    for text, heir in zip(new, heirs, strict=True):
        if text in stored and not _includes(stored[text], heir):
            carried.notices.append(f"“{text[:40]}” has overrides of its own, which it keeps instead.")
        elif text not in stored and heir != Overrides():
            carried.overrides[text] = heir
    lost = [
        what
        for at in sorted({at for at, _ in links})
        for what in _left_behind(
            had[at],
            old_words[at],
            {word for sentence, word in links if sentence == at},
            {spot for sentence, spot in placed if sentence == at},
        )
    ]
    if lost:
        carried.notices.append(f"Could not follow the edit: {'; '.join(dict.fromkeys(lost))}.")


def _words_of(transcription: Transcription | None) -> list[_Word]:
    if transcription is None:
        return []
    phones = list(zip(spots_of(transcription), transcription.phones, strict=True))
    if transcription.words:
        return [
            _Word(word.text.casefold(), {spot: phone for spot, phone in phones if spot[0] == number})
            for number, word in enumerate(transcription.words)
        ]
    # Every line begins and ends with a pause, which must not count as a likeness between two lines.
    *inner, last, pause = phones[1:]
    return [*(_Word(phone, {spot: phone}) for spot, phone in inner), _Word(last[1], dict([last, pause]))]


def _matches(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[int, int]]:
    for block in SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks():
        yield from ((block.a + step, block.b + step) for step in range(block.size))


def _linked_words(old: list[list[_Word]], new: list[list[_Word]]) -> dict[_Place, _Place]:
    """Returns where each word that remains has gone."""
    before, after = (
        [((at, number), word.text) for at, words in enumerate(side) for number, word in enumerate(words)]
        for side in (old, new)
    )
    links = {before[a][0]: after[b][0] for a, b in _matches([text for _, text in before], [text for _, text in after])}
    # A word that is out of order has been moved, provided that there is no doubt which word it is.
    taken = set(links.values())
    left = [(place, text) for place, text in before if place not in links]
    arrived = [(place, text) for place, text in after if place not in taken]
    counts, places = Counter(text for _, text in left + arrived), {text: place for place, text in arrived}
    links |= {place: places[text] for place, text in left if text in places and counts[text] == 2}
    shared: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    for (source, was), (target, word) in links.items():
        shared[source, target][was] = word
    related = {pair for pair, words in shared.items() if _are_related(old[pair[0]], new[pair[1]], words)}
    return {place: target for place, target in links.items() if (place[0], target[0]) in related}


def _are_related(old: list[_Word], new: list[_Word], shared: Mapping[int, int]) -> bool:
    """Says whether one sentence was made from the other. Letters are counted, so that “the” and “is” weigh little."""
    shares_an_end = shared.get(0) == 0 or shared.get(len(old) - 1) == len(new) - 1
    if len(shared) == 1 and not shares_an_end:
        return False
    if len(shared) >= max(len(old), len(new)) - 1:
        return True
    is_phones = any(word == NO_WORD for word, _ in old[0].phones)
    letters = min(sum(len(word.text) for word in words) for words in (old, new))
    return sum(len(old[was].text) for was in shared) >= letters * (_SHARE_OF_PHONES if is_phones else _SHARE_OF_LETTERS)


def _linked_spots(old: list[_Word], new: list[_Word], pairs: Mapping[int, int]) -> dict[Spot, Spot]:
    """Returns where each phone has gone. A word that remains may lose phones, as “the” does before a vowel."""
    spots = {_FIRST_PAUSE: _FIRST_PAUSE} if pairs.get(0) == 0 else {}
    for was, word in pairs.items():
        before, after = old[was].phones, new[word].phones if word < len(new) else {}
        spots |= {[*before][a]: [*after][b] for a, b in _matches([*before.values()], [*after.values()])}
    return spots


def _inherit(heir: Overrides, parent: Overrides, spots: Mapping[Spot, Spot]) -> Overrides:
    pins = [replace(pin, word=to[0], phone=to[1]) for pin in parent.pins if (to := spots.get((pin.word, pin.phone)))]
    shapes = {spots[spot]: shape for spot, shape in parent.shapes.items() if spot in spots}
    bans = tuple(dict.fromkeys((*heir.bans, *parent.bans)))
    return replace(heir, pins=(*heir.pins, *pins), bans=bans, shapes={**heir.shapes, **shapes})


def _includes(whole: Overrides, part: Overrides) -> bool:
    return (
        {*part.pins, *part.bans} <= {*whole.pins, *whole.bans}
        and part.pronunciations.items() <= whole.pronunciations.items()
        and part.shapes.items() <= whole.shapes.items()
    )


def _left_behind(overrides: Overrides, words: list[_Word], kept_words: set[int], kept: set[Spot]) -> Iterator[str]:
    """Describes each override whose word or phone is gone."""
    names = {spot: f"“{word.text}”" for word in words for spot in word.phones}
    for pin in overrides.pins:
        if (spot := (pin.word, pin.phone)) not in kept:
            yield f"the pin of {pin.name} in {names.get(spot, 'a pause')}"
    for number, word in enumerate(words):
        if number in overrides.pronunciations and number not in kept_words:
            yield f"the pronunciation of “{word.text}”"
    for spot in sorted(overrides.shapes.keys() - kept):
        yield f"the prosody of {names.get(spot, 'a pause')}"
