"""Labels as files hold them: tiers of intervals in seconds, which may overlap or run backwards."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Interval:
    start_s: float
    end_s: float
    label: str


@dataclass(frozen=True, slots=True)
class Tier:
    name: str
    intervals: tuple[Interval, ...]
    is_points: bool = False
    """A tier of instants, each an interval that ends where it starts."""
