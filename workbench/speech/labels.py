"""Labels as files hold them: tiers of intervals in seconds, which may overlap or run backwards."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Interval:
    start_s: float
    end_s: float
    label: str

    def __reduce__(self) -> tuple[type["Interval"], tuple[float, float, str]]:
        """Workers send these by the thousand, and a frozen dataclass's own way of pickling is slow."""
        return Interval, (self.start_s, self.end_s, self.label)


@dataclass(frozen=True, slots=True)
class Tier:
    name: str
    intervals: tuple[Interval, ...]
    is_points: bool = False
    """A tier of instants, each an interval that ends where it starts."""
