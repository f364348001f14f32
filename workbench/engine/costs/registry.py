"""The table in which each sub-cost declares its name, its help text and the data that it reads."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from workbench.engine.units.needs import Needs

Given = TypeVar("Given")
Gives = TypeVar("Gives")


@dataclass(frozen=True)
class SubCost(Generic[Given, Gives]):
    """One term of the target cost or of the join cost. A preset gives it a weight."""

    title: str
    help: str
    compute: Callable[[Given], Gives]
    needs: Needs


class Registry(dict[str, SubCost[Given, Gives]]):
    """Holds sub-costs under the names that presets use. Each one gets a slider in the window."""

    def add(
        self, title: str, help: str, needs: Needs = Needs.NOTHING
    ) -> Callable[[Callable[[Given], Gives]], Callable[[Given], Gives]]:
        """Returns a decorator that registers a function as the sub-cost of the same name."""

        def register(compute: Callable[[Given], Gives]) -> Callable[[Given], Gives]:
            self[compute.__name__] = SubCost(title, help, compute, needs)
            return compute

        return register
