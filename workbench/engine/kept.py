"""Kept renderings: words or phrases that are said in one chosen way wherever they occur in a voice's text."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from workbench.engine.overrides import Overrides


@dataclass(frozen=True)
class Kept:
    """One way to say a word or a run of words."""

    overrides: Overrides
    """Each word's pronunciation, any drawn prosody, and a pin for each half phone. Words are numbered from 0."""
    neighbours: tuple[tuple[str, str], ...]
    """For each word, the phones that stood before and after it when it was kept."""
    sentence: str
    """The sentence that it was kept from."""

    def to_json(self) -> dict[str, Any]:
        return {**(self.overrides.to_json() or {}), "neighbours": self.neighbours, "sentence": self.sentence}


@dataclass(frozen=True)
class Occurrence:
    """A place in a sentence where a kept rendering applies."""

    phrase: str
    words: range
    """The numbers of its words in the sentence."""
    kept: Kept


@dataclass(frozen=True)
class KeptRenderings:
    """All the kept renderings of a voice. Each is parsed only when it is needed, so thousands cost little."""

    texts: Mapping[str, str] = field(default_factory=dict)
    """The JSON text of each rendering, by its `phrase_key`."""

    @cached_property
    def lengths(self) -> list[int]:
        """The numbers of words that the phrases have, longest first."""
        return sorted({phrase.count(" ") + 1 for phrase in self.texts}, reverse=True)

    def get(self, phrase: str) -> Kept | None:
        """Returns the rendering of one of the phrases in `texts`, or None if its text is damaged."""
        return _parsed(self.texts[phrase], phrase.count(" ") + 1)

    def without_units(self) -> "KeptRenderings":
        """Returns the renderings with only their pronunciations and prosody."""
        texts = dict(self.texts)
        for phrase in texts:
            if kept := self.get(phrase):
                texts[phrase] = json.dumps(replace(kept, overrides=replace(kept.overrides, pins=())).to_json())
        return KeptRenderings(texts)


def phrase_key(words: Sequence[str]) -> str:
    """Returns the key under which a rendering of these spoken words is stored. It is the same in any case."""
    return " ".join(word.casefold().replace(" ", "_") for word in words)


@lru_cache(maxsize=1024)
def _parsed(text: str, word_count: int) -> Kept | None:
    try:
        stored = json.loads(text)
        neighbours = tuple((str(before), str(after)) for before, after in stored["neighbours"])
        kept = Kept(Overrides.from_json(stored), neighbours, str(stored["sentence"]))
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        return None
    words, overrides = set(range(word_count)), kept.overrides
    named = {pin.word for pin in overrides.pins} | {word for word, _ in overrides.shapes}
    return kept if len(neighbours) == word_count and overrides.pronunciations.keys() == words >= named else None
