"""Which pronunciation of each function word a corpus's labels use.

Labels often spell "and" or "of" one way throughout. Asking for the same spelling finds those words whole.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from workbench.speech.reading import Word, phones_of
from workbench.speech.transcription import Transcription

_FEWEST = 5
_USUAL_SHARE = 0.8


def learn_habits(transcriptions: Iterable[Transcription]) -> dict[str, str]:
    """Phones between spaces, for the words that nearly always have the same ones."""
    heard: dict[str, Counter[str]] = defaultdict(Counter)
    for transcription in transcriptions:
        for number, first, stop in transcription.word_spans():
            word = transcription.words[number]
            if word.is_function and len(word.pronunciations) > 1:
                heard[word.text][" ".join(token.phone for token in transcription.tokens[first:stop])] += 1
    usual = {word: counts.most_common(1)[0] for word, counts in sorted(heard.items())}
    return {
        word: phones
        for word, (phones, count) in usual.items()
        if count >= max(_FEWEST, _USUAL_SHARE * heard[word].total())
    }


def as_usual(word: Word, habits: Mapping[str, str]) -> Word:
    """With the usual pronunciation first, if it is one of the word's."""
    usual = habits.get(word.text) if word.is_function else None
    if usual is None:
        return word
    return replace(
        word, pronunciations=tuple(sorted(word.pronunciations, key=lambda each: " ".join(phones_of(each)) != usual))
    )
