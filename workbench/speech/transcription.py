"""A string of phones that knows its syllables and words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from workbench.speech.phoneset import SILENCE, PhoneSet
from workbench.speech.reading import Break, Pronunciation, Word

UNKNOWN_STRESS = 3
NO_WORD = -1


class Token(NamedTuple):
    """One phone in its place. Phones in a row with the same `syllable` make one syllable."""

    phone: str
    word: int = NO_WORD
    syllable: int = -1
    stress: int = UNKNOWN_STRESS
    tone: int = 0


@dataclass(frozen=True)
class Transcription:
    tokens: tuple[Token, ...]
    words: tuple[Word, ...] = ()

    @property
    def phones(self) -> list[str]:
        return [token.phone for token in self.tokens]

    def word_spans(self) -> list[tuple[int, int, int]]:
        """For each word that has phones: its number, its first phone, and the phone after its last."""
        spans: dict[int, tuple[int, int, int]] = {}
        for at, token in enumerate(self.tokens):
            if token.word != NO_WORD:
                spans[token.word] = (token.word, spans[token.word][1] if token.word in spans else at, at + 1)
        return list(spans.values())

    def word_tier(self) -> tuple[list[int], list[str]]:
        """The phone boundaries that part words, and the text between them, which is empty for a pause."""
        numbers = [token.word for token in self.tokens]
        starts = [at for at, number in enumerate(numbers) if not at or number != numbers[at - 1]]
        texts = [self.words[numbers[at]].text if numbers[at] != NO_WORD else "" for at in starts]
        return [*starts, len(numbers)], texts


PAUSE = Token(SILENCE)


def append_word(tokens: list[Token], number: int, pronunciation: Pronunciation) -> None:
    """Each syllable is numbered by the place of its first phone."""
    for syllable in pronunciation:
        first = len(tokens)
        tokens += [Token(phone, number, first, syllable.stress, syllable.tone) for phone in syllable.phones]


def transcribe(words: Sequence[Word]) -> Transcription:
    """The words in their first pronunciation, with a pause at both ends and at each break."""
    tokens = [PAUSE]
    for number, word in enumerate(words):
        append_word(tokens, number, word.pronunciations[0])
        if word.break_after != Break.NONE or number == len(words) - 1:
            tokens.append(PAUSE)
    return Transcription(tuple(tokens), tuple(words))


def without_words(
    phones: Sequence[str], phoneset: PhoneSet, stresses: Sequence[int] = (), tones: Sequence[int] = ()
) -> Transcription:
    """Bare phones. Each nucleus makes a syllable with the consonant before it and the rest after it."""
    is_nucleus = phoneset.nuclei[phoneset.encode(phones)].tolist()
    tokens, nucleus = [], -1
    for at, phone in enumerate(phones):
        if phone == SILENCE:
            tokens.append(PAUSE)
            nucleus = -1
            continue
        if is_nucleus[at]:
            nucleus = at
        elif at + 1 < len(phones) and is_nucleus[at + 1]:
            nucleus = at + 1
        elif nucleus < 0:
            nucleus = at
            while not is_nucleus[nucleus] and nucleus + 1 < len(phones) and phones[nucleus + 1] != SILENCE:
                nucleus += 1
        stress = stresses[nucleus] if stresses else UNKNOWN_STRESS
        tokens.append(Token(phone, NO_WORD, nucleus, stress, tones[nucleus] if tones else 0))
    return Transcription(tuple(tokens))
