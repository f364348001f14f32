"""Pronounces written words by the lexicon, then by the dictionary, and failing both by rule."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from workbench.speech.reading import Pronunciation, Reading, Word
from workbench.text.dictionary.contents import Dictionary
from workbench.text.dictionary.rules import without_stress_accents
from workbench.text.segmentation import WrittenWord, folded

UNSPACED = re.compile(
    "[\u0e00-\u109f\u1780-\u17ff\u1950-\u19df\u1a20-\u1aaf\u3005-\u30ff\u3400-\ua4cf\ua980-\ua9df\uf900-\ufaff"
    "\U00020000-\U0003ffff]"
)
"""The scripts that put no spaces between words: Thai, Lao, Tibetan, Burmese, Khmer, Chinese, kana and others."""
_LONGEST_MATCH = 30
_LONGEST_GUESS = 100
_HYPHENS = re.compile("[-‐‑־]")


@dataclass(frozen=True)
class Reader:
    dictionary: Dictionary
    lexicon: Mapping[str, Pronunciation]
    syllables: Callable[[str], Pronunciation]
    """Divides a transcription."""

    def pronounce(self, written: WrittenWord) -> Reading:
        """Returns the words that a written one is said as. A number or symbol is unspoken unless it is listed."""
        key = folded(written.text)
        if word := self._listed(key):
            return Reading((word,))
        if written.kind != "word":
            return Reading((), (written.text,))
        words, unspoken = [], []
        for part in self._parts(key):
            if word := self._listed(part):
                words.append(word)
                continue
            transcription, unknown = self.dictionary.rules.guess(part) if len(part) <= _LONGEST_GUESS else ("", "")
            if transcription:
                words.append(Word(part, (self.syllables(transcription),), guessed=True))
            if unknown or not transcription:
                unspoken.append(unknown if transcription else written.text if part == key else part)
        return Reading(tuple(words), tuple(unspoken))

    def _listed(self, key: str) -> Word | None:
        """Looks a word up. One with a stress mark is not taken for the bare word where the rules can obey the mark."""
        bare = without_stress_accents(key)
        if own := self.lexicon.get(key) or self.lexicon.get(bare):
            return Word(key, (own,))
        variants = self.dictionary.look_up(key)
        if not variants and bare != key and not self.dictionary.rules.has_word_stress:
            variants = self.dictionary.look_up(bare)
        return Word(key, tuple(map(self.syllables, variants))) if variants else None

    def _parts(self, key: str) -> Iterator[str]:
        """Splits a word at its hyphens, at an apostrophe if a side is listed with it, or by longest match."""
        for part in _HYPHENS.split(key):
            before, apostrophe, after = part.partition("'")
            if UNSPACED.search(part):
                yield from self._longest_matches(part)
            elif not apostrophe or self._listed(part):
                yield part
            elif self._listed(before + apostrophe) and not (self._listed(apostrophe + after) and self._listed(before)):
                yield from (before + apostrophe, after) if self._listed(after) or len(before) < len(after) else (part,)
            else:
                yield from (before, apostrophe + after) if self._listed(apostrophe + after) else (part,)

    def _longest_matches(self, text: str) -> Iterator[str]:
        """Yields the longest listed word from each place on, and the stretches between where none begins."""
        ends = {at for at, each in enumerate(text) if unicodedata.category(each)[0] != "M"} | {len(text)}
        unmatched = at = 0
        while at < len(text):
            # A word in another script, such as a Latin name, is kept whole.
            if not UNSPACED.match(text, at):
                following = UNSPACED.search(text, at)
                end = following.start() if following else len(text)
            else:
                places = range(min(at + _LONGEST_MATCH, len(text)), at, -1) if at in ends else ()
                end = next((end for end in places if end in ends and self._listed(text[at:end])), 0)
            if end:
                yield from filter(None, (text[unmatched:at], text[at:end]))
                unmatched = end
            at = end or at + 1
        if unmatched < len(text):
            yield text[unmatched:]
