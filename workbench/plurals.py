"""Counts in words."""


def count_of(count: int, noun: str) -> str:
    """Such as "1 phone" and "1,200 phones"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
