"""Long text into sentences, one at a time."""

import re
from collections.abc import Iterator

MAX_CHARACTERS = 120
_SHORTEST_PART = 30
_VISIBLE = re.compile(r"\S")
# A quotation that a particle follows, as in 「なぜ？」と聞いた, is part of its sentence.
_END = re.compile(
    r"(?:[。｡！？!?]|[.．](?!\d)(?<![A-Za-z0-9０-９].))[。｡！？!?.．]*+[」』）)”’\"】]*+(?!(?<=[」』])[とっ])|[\n\u2029]"
)
# Where to cut a run-on, best first: at a comma, at a space, and where a word is likely to begin.
_CUTS = tuple(map(re.compile, (r"[、，；;]|,(?!\d)|\.\s", r"\s", r"[ぁ-ん](?=[^ぁ-んー])")))


def sentences(text: str) -> Iterator[str]:
    """Sentences as they are written. A line break ends one too, and run-ons are cut."""
    at = 0
    while visible := _VISIBLE.search(text, at):
        window = text[visible.start() : visible.start() + MAX_CHARACTERS + 1]
        end = _END.search(window)
        length = min(end.end(), MAX_CHARACTERS) if end else _cut(window)
        yield window[:length].rstrip()
        at = visible.start() + length


def _cut(window: str) -> int:
    if len(window) <= MAX_CHARACTERS:
        return len(window)
    for pattern in _CUTS:
        if cuts := [cut.end() for cut in pattern.finditer(window, _SHORTEST_PART, MAX_CHARACTERS)]:
            return cuts[-1]
    return MAX_CHARACTERS
