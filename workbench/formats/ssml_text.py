"""Tells SSML from plain text. The package `text.ssml` reads it."""

import html
import re
from collections.abc import Iterable, Iterator

from workbench.errors import WorkbenchError

_OPENING = re.compile(r"[\s\ufeff]*<(?:speak(?![\w-])|\?xml|!DOCTYPE\s+speak)")
_NO_CHARACTER = re.compile(r"&(?=#\d{20})")
_CLOSING = re.compile(r"</speak\s*>|<speak[^<>]{0,500}/>")


class SsmlError(WorkbenchError):
    """SSML that cannot be read. Lines and columns count from 1."""

    def __init__(self, source: str, at: int, cause: str) -> None:
        lines = re.split(r"\r\n?|\n", source[:at])
        self.line, self.column = len(lines), len(lines[-1]) + 1
        super().__init__(f"SSML, line {self.line}, column {self.column}: {cause}")


def is_ssml(text: str) -> bool:
    """Says whether a text begins with `<speak`, or with what may stand before that in XML."""
    return _OPENING.match(text) is not None


def unescaped(text: str) -> str:
    """Resolves references such as `&amp;`. One with far too many digits stays as it is, as Python may refuse it."""
    return html.unescape(_NO_CHARACTER.sub("&amp;", text))


def with_whole_documents(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yields numbered lines, but makes one of all those that belong to one SSML document."""
    first = 0
    held: list[str] = []
    for number, line in lines:
        # A document that is never closed must not swallow the next one.
        if held and is_ssml(line) and any("<speak" in each for each in held):
            yield first, "\n".join(held)
            held = []
        first = first if held else number
        held.append(line)
        if not is_ssml(held[0]) or _CLOSING.search(line):
            yield first, "\n".join(held)
            held = []
    if held:
        yield first, "\n".join(held)
