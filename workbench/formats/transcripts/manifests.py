"""Turns JSON and JSON Lines manifests, as NeMo, Hugging Face and other trainers keep them, into tables."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from workbench.errors import FileError
from workbench.formats.tables import Row
from workbench.formats.transcripts.script import IsRecording

MANIFEST_SUFFIXES = (".json", ".jsonl", ".ndjson", ".manifest")
MAX_RECORDS = 500_000

_MAX_FIELDS = 40
_MAX_DEPTH = 3
_PEEKED_CHARACTERS = 4000
_ASIDE = r"^[ \t]*+(?:```|//|#).*+"
_TYPED_BY_HAND = re.compile(rf'("(?:[^"\\\n]++|\\.)*+"?)|{_ASIDE}|,(?=\s*+[}}\]])', re.MULTILINE)
"""Matches a string, which is kept, or else a comment line or a comma before a closing bracket, which JSON forbids."""
_OPENING = re.compile(r'\s*+(\[\s*+)?\{\s*+"')
_BETWEEN_VALUES = re.compile(r"[\s,]*+")
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)


def is_manifest(path: Path, text: str) -> bool:
    """Says whether a file holds JSON. Its suffix alone does not show that, since some manifests end in `.txt`."""
    start = re.sub(_ASIDE, "", text[:_PEEKED_CHARACTERS], flags=re.MULTILINE).lstrip()
    return bool(_OPENING.match(start)) or (path.suffix.lower() == ".json" and start.startswith(("[", "{")))


def manifest_rows(path: Path, text: str, is_recording: IsRecording) -> tuple[list[str], list[Row]]:
    """Returns the names of the fields, and a row for each record. A nested field is named like `audio.path`.

    A file that is named after a recording speaks of that one, so its records need not name it.
    """
    text = _TYPED_BY_HAND.sub(r"\1", text)
    try:
        values = list(islice(_values(path, text), MAX_RECORDS + 1))
        if len(values) == 1:
            values = list(enumerate(_records(values[0][1], is_recording), 1))
    except RecursionError as error:
        raise FileError(path, "its JSON is nested too deeply") from error
    if len(values) > MAX_RECORDS:
        raise FileError(path, f"more than the limit of {MAX_RECORDS:,} records")
    records = [(line, dict(_fields(value))) for line, value in values]
    if is_recording(path.stem):
        for _, record in records:
            record.pop("id", None)  # This numbers the segments, and could be mistaken for a recording named 1.
            record["recording"] = path.name.rpartition(".")[0]
    titles = list(dict.fromkeys(title for _, record in records for title in record))[:_MAX_FIELDS]
    return titles, [Row(line, tuple(record.get(title, "") for title in titles), "") for line, record in records]


def _values(path: Path, text: str) -> Iterator[tuple[int, Any]]:
    """Yields each value at the top of the file with its line. A damaged line of JSON Lines is yielded as None."""
    at, line, counted = 0, 1, 0
    while (gap := _BETWEEN_VALUES.match(text, at)) and (at := gap.end()) < len(text):
        line, counted = line + text.count("\n", counted, at), at
        try:
            value, at = _DECODER.raw_decode(text, at)
        except json.JSONDecodeError as error:
            rest = [(number, each.strip()) for number, each in enumerate(text[at:].split("\n"), line) if each.strip()]
            values = [(number, _record_in(each)) for number, each in rest]
            if not text[:at].strip() and not any(value for _, value in values):
                raise FileError(path, f"not valid JSON at line {error.lineno}: {error.msg}") from error
            yield from values
            return
        yield line, value


def _record_in(line: str) -> Any:
    try:
        return _DECODER.decode(line.removesuffix(",")) if line.startswith("{") else None
    except json.JSONDecodeError:
        return None


def _records(value: Any, is_recording: IsRecording) -> list[Any]:
    """Returns the records in a whole JSON document, whether it lists them, keys them by id or wraps them."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else []
    if any(map(is_recording, value)):
        return [{"key": key, **(each if isinstance(each, dict) else {"text": each})} for key, each in value.items()]
    lists = {key: each for key, each in value.items() if isinstance(each, list) and each}
    if any(isinstance(each, str) and is_recording(each) for each in value.values()) and "segments" not in lists:
        return [value]
    shared = {key: each for key, each in value.items() if isinstance(each, str) and is_recording(each)}
    # Recognisers list every word beside the segments, and those are too short to be utterances.
    listed = [each for key, each in lists.items() if isinstance(each[0], dict) and "word" not in key]
    if listed:
        return [shared | record for each in listed for record in each if isinstance(record, dict)]
    if len(lists) > 1 and len({len(each) for each in lists.values()}) == 1:
        return [dict(zip(lists, cells, strict=True)) for cells in zip(*lists.values(), strict=True)]
    if all(isinstance(each, dict) for each in value.values()):
        return [record for each in value.values() for record in _records(each, is_recording)]
    return [value]


def _fields(value: Any, name: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield name, value.strip().encode(errors="replace").decode()  # JSON can spell half a surrogate pair.
    elif isinstance(value, dict) and depth < _MAX_DEPTH:
        for key, inner in value.items():
            yield from _fields(inner, f"{name}.{key}" if name else key, depth + 1)
    elif isinstance(value, list) and depth == 0:
        yield from _fields({str(number): inner for number, inner in enumerate(value, 1)})
    elif isinstance(value, list) and len(value) == 1 and depth < _MAX_DEPTH:
        yield from _fields(value[0], name, depth + 1)
