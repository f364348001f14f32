"""Long text into sentences, one at a time."""

import re
from collections.abc import Iterator

from workbench.text.english.abbreviations import stop_ends_sentence
from workbench.text.english.context import word_after
from workbench.text.english.notation.markdown import ends_block

MAX_WORDS = 60
_SHORTEST_PART = 15
_CHUNK = re.compile(r"(\S{1,200})(\s*)")
_CLOSERS = "\"'”’»)]}*_"


def sentences(text: str) -> Iterator[str]:
    """Yields the sentences as they are written.

    A blank line ends one, and so does the end of a heading or a list item. Run-ons are cut, at a comma if there is one.
    """
    pending: list[re.Match[str]] = []
    for chunk in _CHUNK.finditer(text):
        pending.append(chunk)
        if _ends_sentence(chunk, is_first=len(pending) == 1):
            count = len(pending)
        elif len(pending) > MAX_WORDS:
            pauses = (at + 1 for at in range(_SHORTEST_PART, MAX_WORDS) if pending[at][1][-1] in ",;:—–")
            count = max(pauses, default=MAX_WORDS)
        else:
            continue
        yield text[pending[0].start() : pending[count - 1].end(1)]
        del pending[:count]
    if pending:
        yield text[pending[0].start() : pending[-1].end(1)]


def _ends_sentence(chunk: re.Match[str], is_first: bool) -> bool:
    if chunk[2].count("\n") > 1 or "\u2029" in chunk[2]:
        return True
    if "\n" in chunk[2] and ends_block(chunk.string, chunk.end(1), chunk.end()):
        return True
    word = chunk[1].rstrip(_CLOSERS)
    if not word.endswith((".", "?", "!", "…", "。")) or (is_first and re.fullmatch(r"\d\d?\.|\.+", word)):
        return False
    following = word_after(chunk.string, chunk.end(1))
    if word.endswith(("..", "…")) or word == ".":
        return following[:1].isupper()
    if word != chunk[1] and following[:1].islower():
        return False  # "Why?" she asked.
    return not word.endswith(".") or stop_ends_sentence(chunk.string, chunk.start() + len(word) - 1)
