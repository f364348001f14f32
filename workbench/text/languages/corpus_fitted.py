"""What the languages share that have no word lists of their own, and so learn from the corpus's transcripts."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import Any, Self

from workbench.errors import WorkbenchError
from workbench.speech.phoneset import PhoneSet
from workbench.speech.reading import Break, Pronunciation, Reading, Word
from workbench.text.languages.base import Language
from workbench.text.segmentation import folded, sentences, written_words

_KEY = "language_habits"
_MOST_FUNCTION_WORDS, _LONGEST_FUNCTION_WORD = 60, 5
_FEWEST_USES, _LEAST_SHARE = 5, 0.002
_GREETING_LENGTH = 40


class CorpusFitted(Language):
    """A language whose function words and first sentence come from the corpus.

    A subclass gives `code`, `name` and `_read`, for which `segmentation.read_words` does most of the work. If it stores
    more, it extends `to_stored`, and `restored` too. A value never changes: learning returns a copy.
    """

    function_words: frozenset[str] = frozenset()
    """The corpus's commonest short words, as `folded` gives them."""

    def learned_from(self, transcripts: Sequence[str]) -> Self:
        learned = copy(self)
        learned.function_words, learned.greeting = frequent_short_words(transcripts), _greeting(transcripts)
        return learned

    def to_stored(self) -> dict[str, Any]:
        return super().to_stored() | {_KEY: {"function_words": sorted(self.function_words), "greeting": self.greeting}}

    def restored(self, item: Callable[[str], Any]) -> Self:
        restored = copy(self)
        match item(_KEY):
            case {"function_words": list(words), "greeting": str(greeting)}:
                restored.function_words, restored.greeting = frozenset(map(str, words)), greeting
            case _:
                raise WorkbenchError("what was learned of its language is damaged")
        return restored

    @property
    def fingerprint(self) -> str:
        stored = json.dumps(self.to_stored(), sort_keys=True)
        return f"{self.code}-{hashlib.sha256(stored.encode()).hexdigest()[:16]}"

    def read_text(self, text: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]) -> Reading:
        reading = super().read_text(text, phoneset, lexicon)
        return replace(reading, words=self._grouped(reading.words))

    def read_transcript(
        self, text: str, spoken: str, phoneset: PhoneSet, lexicon: Mapping[str, Pronunciation]
    ) -> tuple[Word, ...]:
        return self._grouped(super().read_transcript(text, spoken, phoneset, lexicon))

    def _sentences(self, text: str) -> Iterator[str]:
        return sentences(text)

    def _grouped(self, words: Sequence[Word]) -> tuple[Word, ...]:
        """Marks the function words. Each joins the stress group of the content word that follows it."""
        marked = [
            replace(word, is_function=word.is_function or folded(word.text) in self.function_words) for word in words
        ]
        later = (
            replace(word, starts_group=before.break_after != Break.NONE or not before.is_function)
            for before, word in pairwise(marked)
        )
        return (*marked[:1], *later)


def frequent_short_words(transcripts: Sequence[str]) -> frozenset[str]:
    """Returns the likely function words: those that are short and frequent, and seldom stand before a pause."""
    words = [word for text in transcripts for word in written_words(text) if word.kind == "word"]
    uses = Counter(folded(word.text) for word in words)
    final_uses = Counter(folded(word.text) for word in words if word.break_after)
    fewest = max(_FEWEST_USES, _LEAST_SHARE * len(words))
    likely = [
        word
        for word, count in uses.most_common()
        if count >= fewest and len(word) <= _LONGEST_FUNCTION_WORD and 3 * final_uses[word] < count
    ]
    return frozenset(likely[:_MOST_FUNCTION_WORDS])


def _greeting(transcripts: Sequence[str]) -> str:
    """Returns a short sentence of the corpus, if possible one without digits or symbols."""

    def unfitness(sentence: str) -> tuple[bool, int]:
        return {word.kind for word in written_words(sentence)} != {"word"}, abs(len(sentence) - _GREETING_LENGTH)

    return min((each for text in transcripts[:300] for each in sentences(text)), key=unfitness, default="")
