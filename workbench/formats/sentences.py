"""Lists of sentences, one on a line."""

import re
from pathlib import Path

from workbench.errors import FileError
from workbench.formats.textfile import read_text

_FESTVOX = re.compile(r'\(\s*\S+\s+"(?P<text>.*)"\s*\)')
_NUMBERED = re.compile(r"[A-Za-z][\w-]{0,60}\d[:|\t]\s*(?P<text>\S.*)")
_KANA_READING = re.compile(r",[\u3000-\u30ff！？]+$")


def read_sentences(path: Path) -> list[str]:
    """The lines that are not blank. If all begin with an identifier, as in a recording script, that is dropped."""
    lines = [line.strip() for line in read_text(path).split("\n") if line.strip()]
    if not lines:
        raise FileError(path, "holds no sentences")
    for pattern in (_FESTVOX, _NUMBERED):
        if all(map(pattern.fullmatch, lines)):
            return [_KANA_READING.sub("", pattern.sub(r"\g<text>", line)).replace('\\"', '"') for line in lines]
    return lines
