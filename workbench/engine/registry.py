"""How a sub-cost declares itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

Given = TypeVar("Given")
Gives = TypeVar("Gives")


@dataclass(frozen=True)
class SubCost(Generic[Given, Gives]):
    title: str
    help: str
    compute: Callable[[Given], Gives]


class Registry(dict[str, SubCost[Given, Gives]]):
    """Sub-costs by the name that presets use. Whatever is here gets a slider."""

    def add(self, title: str, help: str) -> Callable[[Callable[[Given], Gives]], Callable[[Given], Gives]]:
        """Register the decorated function under its own name."""

        def register(compute: Callable[[Given], Gives]) -> Callable[[Given], Gives]:
            self[compute.__name__] = SubCost(title, help, compute)
            return compute

        return register
