"""Rules out the utterances that some lexicon entries cannot change, without reading their transcripts again."""

import unicodedata
from collections.abc import Callable, Iterable

from workbench.project.recordings.utterance import Utterance


def wording_of(utterance: Utterance) -> str:
    """An entry applies only to what is written in the transcript, or to a word that it is read as."""
    return _bare(" ".join([utterance.script.text, utterance.supplied.spoken, *(word.text for word in utterance.words)]))


def reach_of(entries: Iterable[str]) -> Callable[[str], bool]:
    """Tells of a wording whether any of these words might apply in it."""
    bare = set(map(_bare, entries))
    return lambda wording: any(word in wording for word in bare)


def _bare(text: str) -> str:
    """Without all that a front end may fold or pass over: case, width, accents and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
