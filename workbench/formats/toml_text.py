"""TOML as users write it, for presets and phone sets."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from workbench.errors import FileError, WorkbenchError
from workbench.formats.textfile import decode, read_bytes

Parsed = TypeVar("Parsed")
_MAX_BYTES = 2**20
_MAX_LINE = 3000
_MAX_DOTS = 100


def parse_toml(text: str) -> dict[str, Any]:
    for number, line in enumerate(text.split("\n"), 1):
        # The parser takes quadratic time over a key of many parts, and Python cannot print an endless number.
        if len(line) > _MAX_LINE or line.count(".") > _MAX_DOTS:
            raise WorkbenchError(f"line {number} is past the limit of {_MAX_LINE:,} characters or {_MAX_DOTS} dots")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise WorkbenchError(f"not valid TOML: {error}") from error


def read_toml(path: Path, parse: Callable[[str], Parsed]) -> Parsed:
    """What `parse` makes of a file's text, with the file named in any error."""
    text = decode(read_bytes(path, _MAX_BYTES), path)
    try:
        return parse(text)
    except WorkbenchError as error:
        raise FileError(path, str(error)) from error
