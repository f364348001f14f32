"""Measures how two sets of labels for one recording differ."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from statistics import median

from workbench.plurals import count_of
from workbench.speech.segmentation import Segmentation


def segments(labels: Segmentation) -> set[tuple[int, int, str]]:
    """Returns each phone as its start, its end and its name."""
    return set(zip(labels.bounds, labels.bounds[1:], labels.phones, strict=False))


@dataclass(frozen=True)
class LabelDifference:
    moves_ms: Sequence[float] = ()
    """How far each boundary that moved went, in either direction."""
    phones: int = 0
    """The number of phones that were renamed, added or deleted."""
    stretch: tuple[int, int] = (0, 0)
    """The samples within which all the differences lie."""

    @staticmethod
    def between(old: Segmentation, new: Segmentation, rate: int) -> "LabelDifference":
        """Pairs the phones by name and order, and compares the boundaries of those that have a partner."""
        differing = segments(old) ^ segments(new)
        if not differing:
            return LabelDifference()
        pairs, phones = {at: at for at in range(len(old))}, 0
        if old.phones != new.phones:
            pairs = {}
            matcher = SequenceMatcher(None, old.phones, new.phones, autojunk=False)
            for tag, first, stop, new_first, new_stop in matcher.get_opcodes():
                if stop - first == new_stop - new_first:
                    pairs.update(zip(range(first, stop), range(new_first, new_stop), strict=True))
                if tag != "equal":
                    phones += max(stop - first, new_stop - new_first)
        moves = (new.bounds[to] - old.bounds[at] for at, to in pairs.items() if pairs.get(at - 1) == to - 1)
        stretch = min(start for start, _, _ in differing), max(end for _, end, _ in differing)
        return LabelDifference([1000 * abs(move) / rate for move in moves if move], phones, stretch)

    def phrases(self) -> list[str]:
        """Returns the difference in words, such as "1 boundary by 12 ms" and "2 phones"."""
        return [
            *([describe_moves(self.moves_ms)] if self.moves_ms else []),
            *([count_of(self.phones, "phone")] if self.phones else []),
        ]


def describe_moves(moves_ms: Sequence[float]) -> str:
    """Returns how many boundaries moved and how far, in words."""

    def rounded(ms: float) -> str:
        return f"{ms:,.0f} ms" if ms >= 1 else f"{ms:.2f} ms"

    if len(moves_ms) == 1:
        return f"1 boundary by {rounded(moves_ms[0])}"
    return f"{len(moves_ms):,} boundaries by a median of {rounded(median(moves_ms))}, at most {rounded(max(moves_ms))}"
