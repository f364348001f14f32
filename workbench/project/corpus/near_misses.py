"""Suggests the recording that an id was meant to name, when it names none."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

_MAX_ID_CHARACTERS = 200
_SUFFIX = re.compile(r"\.[a-z][a-z\d]{1,4}$")
_PART = re.compile(r"\d+|[^\W\d_]+")


class NearMisses:
    """Matches ids that differ from a recording's name in case, zeros, punctuation, suffix, or a part at either end.

    A near miss is only ever suggested. To use it could put text on the wrong recording.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)

    def meant_by(self, reference: str) -> str:
        """Returns the one recording that the id resembles most, or an empty string if there is no such one."""
        if len(reference) > _MAX_ID_CHARACTERS or len(reference.split()) > 2:
            return ""
        whole, pieces = self._index
        parts = _parts(reference)
        found = whole.get(parts) or pieces.get(parts)
        found = found or next((whole[piece] for piece in _pieces(parts) if piece in whole), None)
        if not found and parts and parts[-1].isdigit():
            # The prefix may be another one. If it begins alike, as `arctic_b1` and `arctic_a1` do, it is another set.
            others = pieces.get(parts[-1:], [])
            found = [name for name in others if _parts(name)[0] != parts[0]]
        return found[0] if found and len(found) == 1 else ""

    @cached_property
    def _index(self) -> tuple[dict[tuple[str, ...], list[str]], dict[tuple[str, ...], list[str]]]:
        whole, pieces = defaultdict(list), defaultdict(list)
        for name in self._names:
            whole[parts := _parts(name)].append(name)
            for piece in _pieces(parts):
                pieces[piece].append(name)
        return whole, pieces


def _parts(reference: str) -> tuple[str, ...]:
    stem = _SUFFIX.sub("", unicodedata.normalize("NFKC", re.split(r"[/\\]", reference)[-1]).casefold())
    return tuple(part.lstrip("0") or "0" for part in _PART.findall(stem))


def _pieces(parts: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Returns what is left of an id without its beginning or without its end, longest first, if it has a number."""
    pieces = (piece for cut in range(1, min(len(parts), 8)) for piece in (parts[cut:], parts[:-cut]))
    return [piece for piece in dict.fromkeys(pieces) if any(map(str.isdigit, piece))]
