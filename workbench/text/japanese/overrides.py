"""Puts the user's lexicon in place of the analyser's readings."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from workbench.speech.reading import Pronunciation
from workbench.text.japanese.analyser import Morpheme, analyse


class Overrides:
    def __init__(self, lexicon: Mapping[str, Pronunciation]) -> None:
        self._entries = {_folded(unicodedata.normalize("NFKC", word)): entry for word, entry in lexicon.items() if word}
        self._lengths = sorted({len(word) for word in self._entries}, reverse=True)

    def analyse(self, sentence: str) -> list[Morpheme]:
        """The whole sentence is analysed first, so that the words around an entry are read in their context."""
        morphemes = analyse(sentence)
        for entry in list(self._matches(sentence, morphemes)):
            morphemes = _replaced(morphemes, entry, sentence)
        return morphemes

    def _matches(self, sentence: str, morphemes: Sequence[Morpheme]) -> Iterator[Morpheme]:
        folded, free = _folded(sentence), 0
        for start in range(len(sentence)):
            for end in (start + length for length in self._lengths if free <= start <= len(sentence) - length):
                entry = self._entries.get(folded[start:end])
                if entry and not _is_within_word(start, end, folded, morphemes):
                    accent = next((at + 1 for at, mora in enumerate(entry) if mora.stress == 1), 0)
                    yield Morpheme(sentence[start:end], start, end, tuple(m.phones for m in entry), accent=accent)
                    free = end


def _folded(text: str) -> str:
    """Without case or width, character for character."""
    forms = ((character, unicodedata.normalize("NFKC", character).casefold()) for character in text)
    return "".join(form if len(form) == 1 else character for character, form in forms)


def _is_within_word(start: int, end: int, folded: str, morphemes: Sequence[Morpheme]) -> bool:
    """A longer match wins even if it is the dictionary's: an entry for 日 leaves 日本 alone."""
    edges = (folded[at - 1 : at + 1] for at in (start, end) if 0 < at < len(folded))
    if any(edge.isascii() and (edge.isalpha() or edge.isdigit()) for edge in edges):
        return True
    known = (word for word in morphemes if word.morae and not word.guessed)
    return any(word.start <= start and end <= word.end and word.end - word.start > end - start for word in known)


def _replaced(morphemes: Sequence[Morpheme], entry: Morpheme, sentence: str) -> list[Morpheme]:
    """What the entry leaves of a word that it cuts through is analysed again."""
    before = [word for word in morphemes if word.end <= entry.start]
    after = [word for word in morphemes if word.start >= entry.end and word.end > entry.end]
    covered = [word for word in morphemes if word.end > entry.start and word.start < entry.end]
    head = _part(sentence, min((word.start for word in covered), default=entry.start), entry.start)
    tail = _part(sentence, entry.end, max((word.end for word in covered), default=entry.end))
    if len(covered) == 1 and covered[0].is_function and not (head or tail):
        entry = replace(entry, is_function=True, starts_group=covered[0].starts_group or entry.accent > 0)
    return [*before, *head, entry, *tail, *after]


def _part(sentence: str, start: int, end: int) -> list[Morpheme]:
    words = analyse(sentence[start:end]) if start < end else []
    return [replace(word, start=word.start + start, end=word.end + start) for word in words]
