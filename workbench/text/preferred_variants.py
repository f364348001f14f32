"""Which pronunciation of each function word a corpus's labels use.

Labels often spell "and" or "of" one way throughout. Asking for the same spelling finds those words whole. A preferred
variant is kept for each form that the front end chooses, so "the" before a vowel has its own.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from workbench.speech.reading import Pronunciation, Word, phones_of
from workbench.speech.transcription import Transcription

_FEWEST = 5
_USUAL_SHARE = 0.6


def learn_preferred_variants(transcriptions: Iterable[Transcription]) -> dict[str, str]:
    """Phones between spaces, for the forms that mostly have the same ones."""
    heard: dict[str, Counter[str]] = defaultdict(Counter)
    for transcription in transcriptions:
        for number, first, stop in transcription.word_spans():
            word = transcription.words[number]
            if word.is_function and len(word.pronunciations) > 1:
                heard[_form(word)][" ".join(token.phone for token in transcription.tokens[first:stop])] += 1
    preferred_variants = {}
    for form, counts in sorted(heard.items()):
        ((phones, count),) = counts.most_common(1)
        if count >= max(_FEWEST, _USUAL_SHARE * counts.total()):
            preferred_variants[form] = phones
    return preferred_variants


def with_preferred_variant(word: Word, preferred_variants: Mapping[str, str]) -> Word:
    """With the usual pronunciation first, if it is one of the word's."""
    usual = preferred_variants.get(_form(word)) if word.is_function else None
    if usual is None:
        return word
    return replace(word, pronunciations=tuple(sorted(word.pronunciations, key=lambda each: _spelled(each) != usual)))


def _form(word: Word) -> str:
    return f"{word.text}: {_spelled(word.pronunciations[0])}"


def _spelled(pronunciation: Pronunciation) -> str:
    return " ".join(phones_of(pronunciation))
