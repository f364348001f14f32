"""The result of speaking one sentence."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workbench.arrays import Floats, Ints
from workbench.engine import reshape
from workbench.engine.lattice import Lattice, Path
from workbench.engine.plan import Plan
from workbench.engine.pool import Pool
from workbench.engine.render import Spliced, concatenate
from workbench.engine.voice import Voice

_HIGHEST_PEAK = 0.99


@dataclass(frozen=True)
class Source:
    """Where a candidate is, in samples of its recording."""

    utterance: str
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Synthesis:
    lattice: Lattice
    path: Path
    """The lattice's best path, unless another was asked for."""
    samples: Floats
    bounds: Ints
    """(target rows + 1,): where each row begins in `samples`."""
    _spliced: Spliced
    _reshaped_marks: Ints | None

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
        """All that was left out, replaced or loosened on the way."""
        return tuple(dict.fromkeys(self.plan.notices + self.pool.notices + self.lattice.notices))

    @cached_property
    def marks(self) -> Ints:
        return self._spliced.marks(self.voice) if self._reshaped_marks is None else self._reshaped_marks

    @cached_property
    def unit_bounds_s(self) -> Floats:
        """(columns + 1,): where each unit begins in the output."""
        return self.bounds[self.pool.columns.bounds] / self.rate

    @cached_property
    def phone_bounds_s(self) -> Floats:
        first_rows = np.searchsorted(self.pool.targets.phone, np.arange(len(self.plan.context) + 1))
        return self.bounds[first_rows] / self.rate


def source_of(pool: Pool, candidate: int) -> Source:
    row = pool.rows[candidate]
    end = row + pool.columns.length[pool.column[candidate]]
    return Source(pool.voice.names[pool.units.recording[row]], int(pool.units.start[row]), int(pool.units.start[end]))


def render(lattice: Lattice, path: Path | None = None) -> Synthesis:
    path, settings = path or lattice.path, lattice.preset.render
    spliced = concatenate(path, settings)
    samples, bounds, marks = spliced.samples, spliced.bounds, None
    if reshape.is_wanted(lattice.pool.targets, settings):
        reshaped = reshape.reshape(spliced, path, settings)
        samples, bounds, marks = reshaped.samples, reshaped.bounds, reshaped.marks
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    if peak > _HIGHEST_PEAK:
        samples = samples * np.float32(_HIGHEST_PEAK / peak)
    return Synthesis(lattice, path, samples, bounds, spliced, marks)
