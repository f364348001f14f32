r"""Reads and writes names by HTK's rules, which the HTK Book gives under "Strings and Names".

A name may stand in single or double quotes. A backslash escapes the next character, or begins three octal digits.
Many programs, our first release among them, ignore this and write X-SAMPA symbols such as `r\` bare. The reader
therefore keeps a backslash that completes such a symbol, unless it is doubled.
"""

import re
from collections.abc import Iterable, Iterator

from workbench.formats.labels.quoting import OCTAL_BYTES, QUOTED, from_octal, one_line, quote, unquote

IN_QUOTES = rf"{QUOTED}|'(?:[^'\\]|\\.)*+'"
_TAKES_BACKSLASH = r"[BGHIJKLMNORUXhjlprsvxz3@?<>!|=:-]"
"""The characters that a backslash can follow in X-SAMPA."""
_SYMBOL = rf"(?:\S*[-+^_|\\])?[td]?{_TAKES_BACKSLASH}\\'?(?!\S)"
"""A field that ends in such a symbol, alone or as the last part of a triphone."""
_FIELD = re.compile(rf"(?P<quoted>{IN_QUOTES})(?!\S)|(?P<symbol>{_SYMBOL})|(?:\\.|\S)+")
_BARE_FIELD = re.compile(rf"(?P<quoted>{IN_QUOTES})(?!\S)|(?P<symbol>\S+)")
_ESCAPE = re.compile(rf"""{OCTAL_BYTES.pattern}|\\([01][0-7][0-7])|\\([\\'"\s])|(?<!{_TAKES_BACKSLASH})\\([^0-7])""")
_NEEDS_QUOTES = re.compile(r"""^["']| """)


def has_bare_backslashes(lines: Iterable[str]) -> bool:
    """Says whether a line ends in a backslash that escapes nothing, which shows that the writer did not escape."""
    return any((len(line) - len(line.rstrip("\\"))) % 2 for line in lines)


def read_fields(text: str, is_bare: bool = False) -> Iterator[tuple[str, str]]:
    """Yields each field of a line as it is written, with the name that it stands for.

    If `is_bare` is true, a backslash outside quotes is an ordinary character.
    """
    for found in (_BARE_FIELD if is_bare else _FIELD).finditer(text):
        field = found[0]
        if found["quoted"]:
            yield field, read_quoted(field)
        elif found["symbol"] and (is_bare or "\\\\" not in field):
            yield field, unquote(field)
        else:
            yield field, _ESCAPE.sub(_unescaped, field)


def read_quoted(field: str) -> str:
    """Returns the name that stands between a pair of quotes."""
    return re.sub(rf"{OCTAL_BYTES.pattern}|\\([01][0-7][0-7])|\\(.)", _unescaped, field[1:-1])


def write_field(name: str) -> str:
    name = one_line(name)
    return quote(name) if _NEEDS_QUOTES.search(name) else name.replace("\\", "\\\\")


def _unescaped(found: re.Match[str]) -> str:
    if found[1]:
        return chr(int(found[1], 8))
    return found[found.lastindex] if found.lastindex else from_octal(found)
