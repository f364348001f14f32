"""The terms in which every language says where a speaker may pause, and what a question consists of."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from workbench.speech.reading import Break, Word


class Juncture(IntEnum):
    """How loosely two neighbouring words belong together. Voice files store a weight for each, in this order."""

    BOUND = 0
    """They are never parted, as an article is not from its noun."""
    WORD = 1
    """They are two content words, or are otherwise likely to be in one phrase."""
    PHRASE = 2
    """A phrase begins, such as one with a preposition."""
    LINK = 3
    """A larger part of the sentence may begin, as at “and”."""
    CLAUSE = 4
    """A clause begins, as at “because”."""


def split_after(words: Sequence[Word], least: Break) -> Iterator[range]:
    """Returns the numbers of the words in each stretch that ends with a break of at least this strength."""
    first = 0
    for at, word in enumerate(words):
        if word.break_after >= least or at == len(words) - 1:
            yield range(first, at + 1)
            first = at + 1
