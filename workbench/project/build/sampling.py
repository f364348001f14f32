"""Takes a part of the corpus that stands for the whole."""

from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


def spread_sample(items: Sequence[Item], count: int) -> Sequence[Item]:
    """At most `count` items, evenly spaced."""
    return items if len(items) <= count else [items[at * len(items) // count] for at in range(count)]
