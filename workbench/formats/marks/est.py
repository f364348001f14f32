"""Tracks of the Edinburgh Speech Tools, in which Festival keeps pitch marks."""

import re

import numpy as np

from workbench.arrays import Floats
from workbench.formats.labels.label_file import MAX_LINES, Malformed, quoted
from workbench.formats.labels.times import parse_number

MAGIC = "EST_File"
_HEADER_END = "EST_Header_End"
_BINARY = re.compile(rb"EST_File\s.{0,4000}?DataType\s+binary", re.S)


def is_binary_track(data: bytes) -> bool:
    return _BINARY.match(data) is not None


def parse_text_track(text: str) -> Floats:
    """A frame that is flagged as a break is no mark."""
    head, found, body = text.partition(_HEADER_END)
    header = _header(head, bool(found))
    rows = [row for line in body.split("\n") if (row := line.split()) and row[0][0] not in ";#"]
    if len(rows) < _count(header, "NumFrames"):
        raise Malformed(f"the file is cut short: it declares {header['NumFrames']} marks but holds {len(rows)}")
    if _has_breaks(header):
        rows = [row for row in rows if row[1:2] != ["0"]]
    return np.array([parse_number(row[0]) for row in rows], np.float64)


def parse_binary_track(data: bytes) -> Floats:
    head, found, body = data.partition(f"{_HEADER_END}\n".encode())
    header = _header(head.decode("latin-1"), bool(found))
    count, width = _count(header, "NumFrames"), 1 + _has_breaks(header) + _count(header, "NumChannels")
    if len(body) < 4 * count * width:
        raise Malformed(f"the file is cut short: it declares {count} marks but holds {len(body) // (4 * width)}")
    frames = np.frombuffer(body, ">f4" if header.get("ByteOrder") == "10" else "<f4", count * width)
    frames = frames.reshape(count, width)
    if not np.isfinite(frames[:, : 1 + _has_breaks(header)]).all():
        raise Malformed("a mark's time is not a finite number")
    return (frames[frames[:, 1] != 0, 0] if _has_breaks(header) else frames[:, 0]).astype(np.float64)


def _header(text: str, is_ended: bool) -> dict[str, str]:
    if not is_ended:
        raise Malformed(f"the header has no {_HEADER_END} line")
    header = {fields[0]: fields[1] for line in text.split("\n") if len(fields := line.split()) > 1}
    if header.get(MAGIC, "").lower() != "track":
        raise Malformed(f"holds no pitch marks: it is an EST file of the kind {quoted(header.get(MAGIC, ''))}")
    return header


def _has_breaks(header: dict[str, str]) -> bool:
    return header.get("BreaksPresent", "false").lower() not in ("false", "0")


def _count(header: dict[str, str], key: str) -> int:
    value = header.get(key, "0")
    if not re.fullmatch(r"[0-9]{1,9}", value) or int(value) > MAX_LINES:
        raise Malformed(f"{key} is {quoted(value)}, not a count of at most {MAX_LINES:,}")
    return int(value)


def format_track(times_s: Floats, is_binary: bool) -> bytes:
    kind = "binary\nByteOrder 01" if is_binary else "ascii"
    header = (
        f"{MAGIC} Track\nDataType {kind}\nNumFrames {len(times_s)}\nNumChannels 0\nNumAuxChannels 0\n"
        f"EqualSpace 0\nBreaksPresent true\n{_HEADER_END}\n"
    )
    if is_binary:
        return header.encode() + np.column_stack([times_s, np.ones(len(times_s))]).astype("<f4").tobytes()
    return (header + "".join(f"{time_s:.6f}\t1\n" for time_s in times_s)).encode()
