"""The result of speaking one sentence."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine.search.candidates import Pool
from workbench.engine.search.lattice import Lattice, Path
from workbench.engine.targets.plan import Plan
from workbench.engine.voice import Voice
from workbench.engine.waveform.smoothing import Changes


@dataclass(frozen=True, eq=False)
class Synthesis:
    """The audio of one sentence, together with the candidates, costs and choices that led to it."""

    lattice: Lattice
    path: Path
    """The path that was rendered. It is the lattice's best path unless another was asked for."""
    samples: Floats
    bounds: Ints
    """The sample at which each target row begins, followed by the end of the last."""
    changes: Changes
    """Where and how much smoothing changed the sound."""
    _find_marks: Callable[[], Ints]
    _notices: tuple[str, ...] = ()

    @property
    def pool(self) -> Pool:
        return self.lattice.pool

    @property
    def voice(self) -> Voice:
        return self.pool.voice

    @property
    def plan(self) -> Plan:
        return self.pool.targets.plan

    @property
    def rate(self) -> int:
        return self.voice.rate

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate

    @property
    def notices(self) -> tuple[str, ...]:
        """Messages for the user about everything that was left out, replaced or loosened to speak the sentence."""
        return tuple(dict.fromkeys(self.plan.notices + self.pool.notices + self.lattice.notices + self._notices))

    @cached_property
    def marks(self) -> Ints:
        """The pitch marks of the output, in samples."""
        return self._find_marks()

    @cached_property
    def unit_bounds_s(self) -> Floats:
        """The time at which each unit begins in the output, followed by the end of the last."""
        return self.bounds[self.pool.columns.bounds] / self.rate

    @cached_property
    def phone_bounds_s(self) -> Floats:
        """The time at which each phone begins in the output, followed by the end of the last."""
        first_rows = np.searchsorted(self.pool.targets.phone, np.arange(len(self.plan.context) + 1))
        return self.bounds[first_rows] / self.rate
