"""Praat's text files. The long and the short form are the same run of numbers and strings, with or without captions."""

import re
from collections import deque

from workbench.formats.labels.label_file import Malformed, quoted
from workbench.formats.labels.times import NUMBER, checked_time, parse_number

_HEADER = re.compile(
    r'\s*(?:[#!].*\n\s*)*+(?:File\s+type\s*=\s*)?"ooTextFile[^"\n]*"\s*(?:Object\s+class\s*=\s*)?"(\w+)[^"\n]*"'
)
_TOKEN = re.compile(rf'("[^"]*+(?:""[^"]*+)*+"?)|({NUMBER})(?![^\s"!])|!.*|\[[\d\s]{{0,20}}\]|[^\s"=\[]++')


def object_class(text: str) -> str:
    """Such as "TextGrid"; empty if this is not one of Praat's text files."""
    header = _HEADER.match(text)
    return header[1] if header else ""


def refuse_unsupported(data: bytes) -> None:
    if data.startswith((b"ooBinaryFile", b'"Praat chronological')):
        raise Malformed('a binary or chronological Praat file; save it in Praat with "Save as text file"')


def header(class_name: str) -> list[str]:
    return ['File type = "ooTextFile"', f'Object class = "{class_name}"', ""]


def string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


class Tokens:
    """The values after the header, to be taken in order."""

    def __init__(self, text: str) -> None:
        start = _HEADER.match(text)
        self._left: deque[str] = deque(a or b for a, b in _TOKEN.findall(text, start.end() if start else 0) if a or b)

    def __bool__(self) -> bool:
        return bool(self._left)

    @property
    def at_number(self) -> bool:
        return bool(self._left) and self._left[0][0] != '"'

    def number(self) -> float:
        token = self._take()
        if token[0] == '"':
            raise Malformed(f"a number is missing or misspelled before {quoted(token)}")
        return parse_number(token)

    def time_s(self) -> float:
        return checked_time(self.number())

    def string(self) -> str:
        token = self._take()
        if token[0] != '"':
            raise Malformed(f"a label in quotes is missing before {quoted(token)}")
        if token.count('"') % 2:
            raise Malformed(f"the label {quoted(token)} lacks its closing quote")
        return token[1:-1].replace('""', '"')

    def _take(self) -> str:
        if not self._left:
            raise Malformed("the file is cut short")
        return self._left.popleft()
