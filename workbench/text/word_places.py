"""Finds where in a sentence each spoken word was written, in any language.

Readers do not say so. But each stretch between spaces can be read alone, and comparing those words with the words of
the whole sentence shows which stretch gave which.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, groupby, pairwise
from typing import TypeAlias

from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Reading, Word, split_tone

Place: TypeAlias = tuple[int, int]
"""The first character of a stretch of text, and the one after its last."""
_SPOKEN_SIGNS = "%‰&#@§/"


def word_places(
    text: str, words: Sequence[Word], read: Callable[[str], Reading], cuts: Collection[int] = ()
) -> tuple[Place, ...]:
    """Returns the place of each of the `words` that `read` made of a text. None reaches across one of the `cuts`."""
    said = [_letters(word.text) for word in words]
    chunks = [
        place
        for chunk in re.finditer(r"\S+", text)
        for place in pairwise(
            [chunk.start(), *sorted(at for at in cuts if chunk.start() < at < chunk.end()), chunk.end()]
        )
    ]
    known, alone, owners = set(said), [], []
    for chunk in chunks:
        written = text[slice(*chunk)]
        letters = _letters(written)
        if letters:
            own = [letters] if letters in known else [_letters(word.text) for word in read(written).words] or [letters]
            alone += own
            owners += [chunk] * len(own)
    if not owners:
        return ((0, len(text)),) * len(words)
    sources: list[Place] = []
    for _, first, stop, start, end in SequenceMatcher(None, alone, said, autojunk=False).get_opcodes():
        # A word that only the whole sentence has goes with the one before it.
        first = first if stop > first else max(first - 1, 0)
        sources += [owners[first + step * max(stop - first, 1) // (end - start)] for step in range(end - start)]
    places: list[Place] = []
    following, used = dict(pairwise(chunks)), set(sources)
    for chunk, group in groupby(zip(sources, said, strict=True), lambda pair: pair[0]):
        own, after = [letters for _, letters in group], following.get(chunk, chunk)
        # A reader may change the order, as in “five million dollars” for “$5 million”.
        takes_next = (
            after not in used and after[0] not in cuts and chunk[1] not in cuts and _letters(text[slice(*after)]) in own
        )
        places += _within(text, (chunk[0], after[1]) if takes_next else chunk, own)
    return tuple(places)


def phone_places(text: str, phoneset: PhoneSet) -> tuple[Place, ...]:
    """Returns the place of each phone but the pauses, in a text of phone symbols."""
    return tuple(
        symbol.span()
        for symbol in re.finditer(r"\S+", text)
        if phoneset.resolve(symbol[0] if symbol[0] in phoneset else split_tone(symbol[0])[0]) != SILENCE
    )


def _within(text: str, chunk: Place, said: Sequence[str]) -> list[Place]:
    """Shares a stretch among its words. Those spelled in it take their letters, and the rest what is between."""
    origins = [at for at in range(*chunk) for _ in _letters(text[at])]
    written = "".join(_letters(letter) for letter in text[slice(*chunk)])
    found: list[Place | None] = [None] * len(said)
    if len(said) > 1:
        blocks = SequenceMatcher(None, "".join(said), written, autojunk=False).get_matching_blocks()
        for number, (start, end) in enumerate(pairwise(accumulate(map(len, said), initial=0))):
            for first, there, size in blocks:
                if first <= start < end <= first + size:
                    found[number] = there + start - first, there + end - first
    places: list[Place] = []
    for number, place in enumerate(found):
        start, end = place or (
            next((each[1] for each in reversed(found[:number]) if each), 0),
            next((each[0] for each in found[number:] if each), len(written)),
        )
        if start >= end and places:
            places.append(places[-1])
            continue
        stop = origins[max(end - 1, start)] + 1
        while stop < chunk[1] and unicodedata.category(text[stop])[0] == "M":
            stop += 1
        places.append((origins[start], stop))
    return places


def _letters(text: str) -> str:
    """Returns the letters, digits and symbols of a text, without case or accents."""
    plain = unicodedata.normalize("NFKD", text).casefold()
    return "".join(each for each in plain if unicodedata.category(each)[0] in "LNS" or each in _SPOKEN_SIGNS)
