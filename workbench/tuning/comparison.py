"""Which sentences differ between two runs over the same list."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.tuning.measures import Outcome


@dataclass(frozen=True)
class Change:
    text: str
    changed_share: float
    """Of the units in the second run."""
    before: float
    """Its distortion in the first run."""
    after: float

    @property
    def worse_by(self) -> float:
        return self.after - self.before


def changes(before: Sequence[Outcome], after: Sequence[Outcome]) -> list[Change]:
    """The sentences that changed, the one that got worse by most first; then those that did not."""
    old = {outcome.text: outcome for outcome in before}
    found = [
        Change(
            new.text,
            1 - float(np.isin(new.sources, old[new.text].sources).mean()),
            old[new.text].distortion,
            new.distortion,
        )
        for new in after
        if new.text in old
    ]
    return sorted(
        found,
        key=lambda change: (not change.changed_share and change.before == change.after, -change.worse_by),
    )
