"""The words on either side of a place in a text. Each look is bounded, to keep reading linear."""

import re

from workbench.text.english.vocabulary import SENTENCE_OPENERS

_REACH = 40
_NEXT_WORD = re.compile(r"""\.?[\s"'“”‘’()]{0,20}(\w[\w'’]{0,30})""")
_INITIAL = re.compile(r"\.?\s{0,20}[A-Z]\.")


def words_before(text: str, at: int) -> list[str]:
    """The last few words, with their punctuation."""
    return text[max(at - _REACH, 0) : at].split()


def word_before(text: str, at: int) -> str:
    words = words_before(text, at)
    return words[-1] if words else ""


def word_after(text: str, at: int) -> str:
    """The next word, if nothing lies before it but a full stop, spaces, quotes and brackets."""
    match = _NEXT_WORD.match(text, at)
    return match[1] if match else ""


def opener_follows(text: str, at: int) -> bool:
    """Whether the next word has a capital that only the start of a sentence would explain."""
    word = word_after(text, at).replace("’", "'")
    return word[:1].isupper() and word.lower() in SENTENCE_OPENERS and not _INITIAL.match(text, at)


def name_follows(text: str, at: int) -> bool:
    return word_after(text, at)[:1].isupper() and not opener_follows(text, at)
