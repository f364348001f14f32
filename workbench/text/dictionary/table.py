"""A dictionary's words as sorted lines of text, which are searched where they lie and so need no time to load."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

import numpy as np


class WordTable:
    def __init__(self, data: bytes) -> None:
        """Each line of `data` holds a word and its transcriptions, with a tab before each of those."""
        self.data = data
        self._starts = np.concatenate([[0], np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1])

    @staticmethod
    def of(entries: Mapping[str, Sequence[str]]) -> "WordTable":
        lines = sorted("\t".join([word, *variants]).encode() + b"\n" for word, variants in entries.items())
        return WordTable(b"".join(lines))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def look_up(self, word: str) -> list[str]:
        """Returns a word's transcriptions, the likeliest first. There are none if the word is not listed."""
        key = word.encode(errors="replace") + b"\t"
        number = bisect_left(range(len(self)), key, key=self._line)
        line = self._line(number) if number < len(self) else b""
        return line[len(key) :].decode(errors="replace").split("\t") if line.startswith(key) else []

    def _line(self, number: int) -> bytes:
        return self.data[self._starts[number] : self._starts[number + 1] - 1]
