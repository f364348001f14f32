"""Sorts names as people number them."""

import re


def natural_key(name: str) -> list[str]:
    """Returns a key that puts take_9 before take_10."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
