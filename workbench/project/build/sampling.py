"""Takes a part of the corpus that stands for the whole."""

from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


def spread_sample(items: Sequence[Item], count: int) -> Sequence[Item]:
    """Returns at most `count` of the items, evenly spaced through the sequence."""
    return items if len(items) <= count else [items[at * len(items) // count] for at in range(count)]
