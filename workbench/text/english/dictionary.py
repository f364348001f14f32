"""CMUdict as a hash table on disk, so that a look-up parses one line.

A transcription is a string of phones with stress digits on the vowels, such as "hh ax0 l ow1".
"""

import zlib
from array import array
from itertools import accumulate

from workbench.text.english.cache import CachedTable, cmudict_path

_BUCKETS = 1 << 14


def all_entries() -> dict[str, list[str]]:
    """Every word with its transcriptions. This is slow: it serves to build the caches."""
    entries: dict[str, list[str]] = {}
    for line in cmudict_path().read_text("utf-8").lower().replace(" ah0", " ax0").splitlines():
        word, _, transcription = line.partition("#")[0].strip().partition(" ")
        if transcription:
            entries.setdefault(word.partition("(")[0], []).append(transcription)
    return entries


def look_up(word: str) -> list[str]:
    """The transcriptions of a lower-case word; none if it is unknown."""
    offsets, data = TABLE.get()
    key = _key(word)
    bucket = zlib.crc32(key) % _BUCKETS
    start = data.find(key, offsets[bucket], offsets[bucket + 1])
    return data[start + len(key) : data.index(b"\n", start + 1)].decode().split("\t") if start >= 0 else []


def _key(word: str) -> bytes:
    return f"\n{word}=".encode(errors="replace")


def _build() -> bytes:
    buckets = [bytearray() for _ in range(_BUCKETS)]
    for word, transcriptions in all_entries().items():
        key = _key(word)
        buckets[zlib.crc32(key) % _BUCKETS] += key + "\t".join(transcriptions).encode()
    header_bytes = (_BUCKETS + 1) * array("I").itemsize
    offsets = array("I", accumulate(map(len, buckets), initial=header_bytes))
    return offsets.tobytes() + b"".join(buckets) + b"\n"


def _parse(data: bytes) -> tuple["array[int]", bytes]:
    offsets = array("I")
    offsets.frombytes(data[: (_BUCKETS + 1) * offsets.itemsize])
    return offsets, data


TABLE = CachedTable("dictionary-1", _build, _parse)
