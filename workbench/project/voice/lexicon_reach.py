"""Tells which utterances a lexicon entry could affect, so that the others' transcripts need not be read again."""

import unicodedata
from collections.abc import Callable, Iterable

from workbench.project.recordings.utterance import Utterance


def wording_of(utterance: Utterance) -> str:
    """Returns an utterance's wording: its transcript and the words that it is read as, in bare letters and digits.

    A lexicon entry can apply to the utterance only if its word occurs in this string.
    """
    return _bare(" ".join([utterance.script.text, utterance.supplied.spoken, *(word.text for word in utterance.words)]))


def reach_of(entries: Iterable[str]) -> Callable[[str], bool]:
    """Returns a function that tells whether any of these words might apply in a wording from `wording_of`.

    The function may say yes wrongly, since it also finds a word inside a longer one.
    """
    bare = set(map(_bare, entries))
    return lambda wording: any(word in wording for word in bare)


def _bare(text: str) -> str:
    """Returns the text without what a front end may ignore: case, width, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
